/* The edit distance is that of Wagner and Fischer, "The string-to-string correction problem" (1974). */
#include "io/job/spelling.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST_WORD = 32 /* letters past these are not compared */
};

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool is_same_letter(char typed, char lower_case) {
    return typed == lower_case || (typed >= 'A' && typed <= 'Z' && typed - 'A' + 'a' == lower_case);
}

/* A changed letter costs as much as one dropped and one added. That favours the word that shares the most
 * letters, so "pos" finds "position" and not "size". */
static size_t edit_distance(const char *typed, const char *word) {
    size_t length = strnlen(word, LONGEST_WORD);
    size_t row[LONGEST_WORD + 1];
    for (size_t j = 0; j <= LONGEST_WORD; j++) {
        row[j] = j;
    }
    for (size_t i = 0; i < LONGEST_WORD && typed[i] != '\0'; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t above = row[j];
            row[j] = is_same_letter(typed[i], word[j - 1]) ? diagonal : least(above, row[j - 1]) + 1;
            diagonal = above;
        }
    }
    return row[length];
}

static double unlikeness(const char *typed, const char *word) {
    size_t letters = strnlen(typed, LONGEST_WORD) + strnlen(word, LONGEST_WORD);
    return (double)edit_distance(typed, word) / (double)letters;
}

const char *io_nearest_word(const char *typed, const char *const *words) {
    const char *nearest = words[0];
    for (size_t i = 1; words[i]; i++) {
        if (unlikeness(typed, words[i]) < unlikeness(typed, nearest)) {
            nearest = words[i];
        }
    }
    return nearest;
}

io_message io_list_words(const char *const *words) {
    io_message list = {{0}};
    for (size_t i = 0; words[i]; i++) {
        size_t used = strlen(list.text);
        (void)snprintf(list.text + used, sizeof list.text - used, "%s%s", i > 0 ? ", " : "", words[i]);
    }
    return list;
}
