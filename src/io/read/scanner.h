/* What the two text formats share: words, vertices, polygons, and errors that give the line. */
#ifndef IO_READ_SCANNER_H
#define IO_READ_SCANNER_H

#include "io/read/draft.h"

typedef struct text_scanner {
    mesh_draft *draft;
    const char *word; /* the current word; of length 0 at the end of a line or of the text */
    size_t length;
    size_t line;
    bool has_comments;  /* # starts a comment, and a backslash at the end of a line continues it */
    bool has_met_comma; /* the warning about decimal commas has been given */
    io_buffer corners;  /* of uint32_t: the polygon that is being read */
} text_scanner;

/* Goes to the first word of the first line. */
void scanner_start(text_scanner *scanner, const char *text);

/* Goes to the next word of this line, or to its end. */
void scanner_next_word(text_scanner *scanner);

/* Goes to the next word of any line, or to the end of the text. */
void scanner_advance(text_scanner *scanner);

/* Goes to the first word of a later line, or to the end of the text. */
void scanner_next_line(text_scanner *scanner);

bool scanner_is_at_end(const text_scanner *scanner);

/* Whether the current word is `keyword`, in any letter case. */
bool scanner_is(const text_scanner *scanner, const char *keyword);

/* The error for a current word that is not what was `expected`. */
spk_status scanner_fail(const text_scanner *scanner, const char *expected);

/* Adds a vertex from the next three words, which `step` goes to, and stays on the last. */
spk_status scanner_read_vertex(text_scanner *scanner, void (*step)(text_scanner *));

spk_status scanner_add_corner(text_scanner *scanner, uint32_t vertex);

/* Adds the corners so far as a face. With fewer than three, `corner_name` is what was expected. */
spk_status scanner_close_polygon(text_scanner *scanner, const char *corner_name);

#endif
