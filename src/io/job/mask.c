#include "io/job/mask.h"

#include <string.h>

#include "io/number.h"

typedef enum number_kind {
    MALFORMED,
    INTEGER,
    REAL
} number_kind;

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

bool io_is_word_character(char character) {
    return is_digit(character) || character == '.' || character == '-' || character == '+' ||
           (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

static size_t count_digits(const char *text) {
    size_t count = 0;
    while (is_digit(text[count])) {
        count++;
    }
    return count;
}

static const char *skip_string(const char *quote) {
    const char *at = quote + 1;
    while (*at != '\0' && *at != '"') {
        at += at[0] == '\\' && at[1] != '\0' ? 2 : 1;
    }
    return *at == '"' ? at + 1 : at;
}

/* Finds the next word outside strings that starts as a number does. At the end of the text its length is 0.
 */
static const char *find_number(const char *at, size_t *length) {
    while (*at != '\0' && *at != '-' && !is_digit(*at)) {
        at = *at == '"' ? skip_string(at) : at + 1;
    }
    *length = 0;
    while (io_is_word_character(at[*length])) {
        ++*length;
    }
    return at;
}

static bool fits_integer(const char *digits, size_t count) {
    static const char greatest[] = "9223372036854775807";
    return count < strlen(greatest) || (count == strlen(greatest) && memcmp(digits, greatest, count) <= 0);
}

/* By the grammar of RFC 8259, section 6. */
static number_kind classify(const char *word, size_t length) {
    const char *whole = word + (word[0] == '-');
    size_t digits = count_digits(whole);
    if (digits == 0 || (digits > 1 && whole[0] == '0')) {
        return MALFORMED;
    }
    const char *at = whole + digits;
    if (at == word + length) {
        return fits_integer(whole, digits) ? INTEGER : REAL;
    }
    if (at[0] == '.' && is_digit(at[1])) {
        at += 1 + count_digits(at + 1);
    }
    if (at[0] == 'e' || at[0] == 'E') {
        const char *exponent = at + 1 + (at[1] == '+' || at[1] == '-');
        at = is_digit(exponent[0]) ? exponent + count_digits(exponent) : at;
    }
    return at == word + length ? REAL : MALFORMED;
}

void io_mask_reals(char *text) {
    static const char stand_in[3] = {'0', 'e', '0'}; /* no real is shorter */
    size_t length = 0;
    for (char *word = text; *word != '\0'; word += length) {
        word += find_number(word, &length) - word;
        number_kind kind = classify(word, length);
        if (kind == MALFORMED) {
            memset(word, IO_MASK_MALFORMED, length);
        } else if (kind == REAL) {
            memset(word, ' ', length);
            memcpy(word, stand_in, sizeof stand_in);
        }
    }
}

static bool unmask_real(json_t *real, const char **cursor) {
    size_t length = 0;
    do {
        *cursor = find_number(*cursor + length, &length);
    } while (classify(*cursor, length) == INTEGER);
    double value = 0;
    if (!io_parse_number(*cursor, &value) || json_real_set(real, value) != 0) {
        return false;
    }
    *cursor += length;
    return true;
}

/* jansson keeps members in the order of the text, and its limit on nesting bounds this recursion. */
bool io_unmask_reals(json_t *value, const char **cursor) {
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (!io_unmask_reals(json_array_get(value, i), cursor)) {
            return false;
        }
    }
    for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member)) {
        if (!io_unmask_reals(json_object_iter_value(member), cursor)) {
            return false;
        }
    }
    return !json_is_real(value) || unmask_real(value, cursor);
}
