#include "io/job/json.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "io/input.h"
#include "io/job/mask.h"
#include "io/text.h"

enum {
    LONGEST_QUOTE = 40
};

static const char blanks[] = " \t\n";

static spk_status load(spk_io *io, io_source source, size_t limit, io_buffer *text) {
    if (!source.bytes) {
        return io_read_file(io, source.name, limit, text);
    }
    return source.size > limit ? io_refuse_size(io, source.name, limit)
                               : io_buffer_append(io, text, source.bytes, source.size);
}

io_json io_json_open(spk_io *io, io_source source, size_t limit) {
    io_json json = {.io = io, .name = source.name};
    json.status = load(io, source, limit, &json.text);
    if (json.status == SPK_OK) {
        json.status = io_decode_text(io, json.name, &json.text);
    }
    if (json.status == SPK_OK && strspn(json.text.bytes, blanks) == json.text.size) {
        json.status = IO_FAIL(io, SPK_ERROR_FILE, "%s is empty", json.name);
    }
    if (json.status == SPK_OK) {
        json.status = io_buffer_append(io, &json.masked, json.text.bytes, json.text.size);
    }
    if (json.status == SPK_OK) {
        io_mask_reals(json.masked.bytes);
        json.next_real = json.text.bytes;
    }
    return json;
}

static bool follows_comma(const char *text, size_t offset) {
    while (offset > 0 && strchr(blanks, text[offset - 1])) {
        offset--;
    }
    return offset > 0 && text[offset - 1] == ',';
}

static bool ends_at(const char *text, size_t offset, const char *ending) {
    size_t length = strlen(ending);
    return length <= offset + 1 && memcmp(text + offset + 1 - length, ending, length) == 0;
}

static bool is_after_decimal_comma(const char *text, size_t offset) {
    size_t start = offset + 1;
    while (start > 0 && isdigit((unsigned char)text[start - 1])) {
        start--;
    }
    return start <= offset && start >= 2 && text[start - 1] == ',' && isdigit((unsigned char)text[start - 2]);
}

/* Advice on the usual slips of a hand-written file, for a wrong token that ends at `offset`. */
static const char *advice_at(const char *text, size_t offset) {
    static const char *const by_ending[][2] = {
        {"/", " (JSON has no comments)"},
        {"#", " (JSON has no comments)"},
        {"`", " (remove the Markdown around the JSON)"},
        {"'", " (JSON needs double quotes)"},
        {"\xE2\x80\x9C", " (JSON needs straight quotes)"},
        {"\xC2\xA0", " (a no-break space; use a plain one)"},
        {"NaN", " (numbers must be finite)"},
        {"Infinity", " (numbers must be finite)"},
    };
    if (text[offset] == '\0') {
        return " (the file is cut short, or a bracket is missing)";
    }
    if ((text[offset] == '}' || text[offset] == ']') && follows_comma(text, offset)) {
        return " (JSON allows no comma after the last item)";
    }
    if (offset > 0 && text[offset - 1] == '\\') {
        return " (write a backslash twice, or use / in a path)";
    }
    for (size_t i = 0; i < sizeof by_ending / sizeof *by_ending; i++) {
        if (ends_at(text, offset, by_ending[i][0])) {
            return by_ending[i][1];
        }
    }
    return is_after_decimal_comma(text, offset) ? " (a number needs a decimal point, not a comma)" : "";
}

static void fail_at(io_json *json, size_t offset, const char *reason, const char *advice) {
    size_t line = 1;
    size_t column = 1;
    for (size_t i = 1; i <= offset; i++) {
        bool starts_line = json->text.bytes[i - 1] == '\n';
        bool continues_character = (json->text.bytes[i] & 0xC0) == 0x80;
        line += starts_line;
        column = starts_line ? 1 : column + !continues_character;
    }
    json->status = IO_FAIL(json->io, SPK_ERROR_FILE, "%s: line %zu, column %zu: %s%s", json->name, line,
                           column, reason, advice);
}

static void fail_to_find(io_json *json, const char *reason) {
    fail_at(json, json->offset, reason, advice_at(json->text.bytes, json->offset));
}

/* An error that quotes the word around `offset`. */
static void fail_at_number(io_json *json, size_t offset, const char *complaint) {
    const char *text = json->text.bytes;
    while (offset > 0 && io_is_word_character(text[offset - 1])) {
        offset--;
    }
    int length = 0;
    while (length < LONGEST_QUOTE && io_is_word_character(text[offset + length])) {
        length++;
    }
    char quote[LONGEST_QUOTE + 3];
    (void)snprintf(quote, sizeof quote, "'%.*s'", length, text + offset);
    fail_at(json, offset, quote, complaint);
}

static void fail_to_parse(io_json *json, const json_error_t *error) {
    enum json_error_code code = json_error_code(error);
    size_t end = json->offset + (size_t)error->position;
    size_t last = end > json->offset ? end - 1 : end;
    const char *text = json->text.bytes;
    if (error->text[0] == '\0' || code == json_error_out_of_memory) {
        json->status = IO_FAIL_MEMORY(json->io);
    } else if ((size_t)error->position >= IO_JSON_TREE_LIMIT && end < json->text.size) {
        json->status = IO_FAIL(json->io, SPK_ERROR_LIMIT, "%s holds a value of more than %zu MiB", json->name,
                               IO_JSON_TREE_LIMIT >> 20);
    } else if (code == json_error_invalid_utf8) {
        fail_at(json, end, "this is not UTF-8", " (save the file as UTF-8)");
    } else if (code == json_error_premature_end_of_input) {
        fail_at(json, end, error->text, advice_at(text, end));
    } else if (json->masked.bytes[last] == IO_MASK_MALFORMED && text[last] != IO_MASK_MALFORMED) {
        fail_at_number(json, last, " is not a JSON number");
    } else if (strstr(error->text, "near '0e0'")) {
        fail_at_number(json, last, " is out of place (is a comma or a colon missing?)");
    } else {
        fail_at(json, last, error->text, advice_at(text, last));
    }
}

bool io_json_is_at(io_json *json, char sign) {
    if (json->status != SPK_OK) {
        return false;
    }
    json->offset += strspn(json->masked.bytes + json->offset, blanks);
    return json->masked.bytes[json->offset] == sign;
}

static bool take_sign(io_json *json, char sign) {
    bool is_next = io_json_is_at(json, sign);
    json->offset += is_next;
    return is_next;
}

json_t *io_json_take_value(io_json *json) {
    if (json->status != SPK_OK) {
        return NULL;
    }
    size_t left = json->masked.size - json->offset;
    json_error_t error = {0};
    json_t *value =
        json_loadb(json->masked.bytes + json->offset, left < IO_JSON_TREE_LIMIT ? left : IO_JSON_TREE_LIMIT,
                   JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, &error);
    if (!value) {
        fail_to_parse(json, &error);
        return NULL;
    }
    if (!io_unmask_reals(value, &json->next_real)) {
        fail_at_number(json, (size_t)(json->next_real - json->text.bytes), " is too large a number");
        json_decref(value);
        return NULL;
    }
    json->offset += (size_t)error.position;
    return value;
}

json_t *io_json_take_key(io_json *json, const json_t *seen) {
    if (!io_json_is_at(json, '"') && json->status == SPK_OK) {
        fail_to_find(json, "a key in double quotes expected");
    }
    size_t start = json->offset;
    json_t *key = io_json_take_value(json);
    if (key && json_object_get(seen, json_string_value(key))) {
        fail_at(json, start, "duplicate object key ", json_string_value(key));
    } else if (key && !take_sign(json, ':')) {
        fail_to_find(json, "':' expected");
    }
    if (json->status != SPK_OK) {
        json_decref(key);
        return NULL;
    }
    return key;
}

bool io_json_next_item(io_json *json, size_t index, char closer) {
    json->offset += index == 0; /* the opening bracket, which the caller has seen */
    if (json->status != SPK_OK || take_sign(json, closer)) {
        return false;
    }
    if (index > 0 && !take_sign(json, ',')) {
        fail_to_find(json, closer == ']' ? "',' or ']' expected" : "',' or '}' expected");
    }
    return json->status == SPK_OK;
}

spk_status io_json_close(io_json *json) {
    if (!io_json_is_at(json, '\0') && json->status == SPK_OK) {
        fail_to_find(json, "end of file expected");
    }
    io_buffer_clear(json->io, &json->text);
    io_buffer_clear(json->io, &json->masked);
    return json->status;
}
