/* JSON text, parsed by jansson a value at a time, so that a long list never has to be one tree.
 * An error has the file's name, its line and its column. After the first, every call does nothing. */
#ifndef IO_JOB_JSON_H
#define IO_JOB_JSON_H

#include <jansson.h>

#include "io/handle.h"

/* The most text that may become one tree, which takes many times as much memory. */
#define IO_JSON_TREE_LIMIT ((size_t)64 << 20)

/* A file to read, or the bytes of one. */
typedef struct io_source {
    const char *name;
    const void *bytes; /* NULL: read the file `name` */
    size_t size;
} io_source;

typedef struct io_json {
    spk_io *io;
    const char *name;
    spk_status status;
    io_buffer text;
    io_buffer masked;      /* see io/job/mask.h */
    size_t offset;         /* of the first byte that is not parsed yet */
    const char *next_real; /* where to seek it in `text` */
} io_json;

/* Loads a text of up to `limit` bytes. It needs io_json_close after a failure too. */
io_json io_json_open(spk_io *io, io_source source, size_t limit);

/* Demands that nothing is left, frees the text and gives the first error. */
spk_status io_json_close(io_json *json);

/* Whether `sign` comes next. */
bool io_json_is_at(io_json *json, char sign);

/* Parses the next value, which the caller frees with json_decref; NULL after an error. */
json_t *io_json_take_value(io_json *json);

/* Parses a key and its colon into a JSON string, and refuses one that `seen` holds already. */
json_t *io_json_take_key(io_json *json, const json_t *seen);

/* Steps to item `index` of the list or object that starts next and ends with `closer`. False at its end:
 *
 *     for (size_t i = 0; io_json_next_item(json, i, ']'); i++) { ... io_json_take_value(json) ... }
 */
bool io_json_next_item(io_json *json, size_t index, char closer);

#endif
