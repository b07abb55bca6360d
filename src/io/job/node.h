/* A value of a parsed file together with its key path, such as domain.bodies[0].radius, and the checks that
 * turn it into C's types. The first error of a file stays; later reads give zeros and report nothing. */
#ifndef IO_JOB_NODE_H
#define IO_JOB_NODE_H

#include <jansson.h>

#include "io/handle.h"

typedef struct io_document {
    spk_io *io;
    const char *name;
    spk_status status;
} io_document;

typedef struct io_node {
    io_document *document;
    json_t *value;                /* NULL if the file lacks it */
    const struct io_node *parent; /* NULL at the top */
    const char *key;              /* NULL for an item of a list */
    size_t index;
} io_node;

typedef enum io_range {
    IO_ANY,
    IO_NOT_NEGATIVE,
    IO_POSITIVE
} io_range;

/* These point to `parent`, which must outlive them. */
io_node io_member(const io_node *parent, const char *key);
io_node io_item(const io_node *parent, size_t index);

/* Whether the file has had no error so far. */
bool io_node_ok(io_node node);

/* Whether the value is there and is not null, with no error so far. */
bool io_node_is_given(io_node node);

/* Reports "FILE: PATH: text". */
__attribute__((format(printf, 3, 4))) void io_node_fail(io_node node, spk_status status, const char *format,
                                                        ...);

/* Reports that the value is missing, or is not `wanted`, such as "a number". */
void io_node_refuse(io_node node, const char *wanted);

/* Reports the failure, if any, of a call that was given this value. `reason` is that call's message. */
void io_node_relay(io_node node, spk_status status, const char *reason);

/* Demands an object with no keys but `known`. Such lists of words end with NULL. */
bool io_node_require_object(io_node node, const char *const *known);

/* Demands a list, and gives its length. */
size_t io_node_length(io_node node);

double io_node_number(io_node node, io_range range);
double io_node_number_or(io_node node, io_range range, double fallback);

/* Takes 10.0 and 1e1 for 10. */
int64_t io_node_integer(io_node node, int64_t least, int64_t greatest);

void io_node_vector(io_node node, io_range range, double vector[3]);

const char *io_node_text(io_node node);

/* Which of `words` the value is, in any letter case. */
int io_node_choice(io_node node, const char *const *words);

/* Appends to the empty `path` the file that the value names, relative to the document's folder. */
bool io_node_path(io_node node, io_buffer *path);

#endif
