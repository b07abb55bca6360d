#include "io/job/node.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "io/job/spelling.h"
#include "io/number.h"
#include "io/text.h"

typedef struct phrase {
    char text[160];
} phrase;

io_node io_member(const io_node *parent, const char *key) {
    return (io_node){parent->document, json_object_get(parent->value, key), parent, key, 0};
}

io_node io_item(const io_node *parent, size_t index) {
    return (io_node){parent->document, json_array_get(parent->value, index), parent, NULL, index};
}

bool io_node_ok(io_node node) {
    return node.document->status == SPK_OK;
}

bool io_node_is_given(io_node node) {
    return io_node_ok(node) && node.value && !json_is_null(node.value);
}

__attribute__((format(printf, 1, 2))) static phrase say(const char *format, ...) {
    phrase said;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(said.text, sizeof said.text, format, arguments);
    va_end(arguments);
    return said;
}

static phrase key_path(const io_node *node) {
    phrase path = {""};
    for (; node->parent; node = node->parent) {
        path = node->key ? say("%s%.60s%s", node->parent->parent ? "." : "", node->key, path.text)
                         : say("[%zu]%s", node->index, path.text);
    }
    return path;
}

void io_node_fail(io_node node, spk_status status, const char *format, ...) {
    if (!io_node_ok(node)) {
        return;
    }
    io_message reason;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason.text, sizeof reason.text, format, arguments);
    va_end(arguments);
    io_document *document = node.document;
    document->status = IO_FAIL(document->io, status, "%s: %s%s%s", document->name, key_path(&node).text,
                               node.parent ? ": " : "", reason.text);
}

static phrase describe(const json_t *value) {
    switch (json_typeof(value)) {
    case JSON_OBJECT:
        return say("an object");
    case JSON_ARRAY:
        return say("a list of %zu", json_array_size(value));
    case JSON_STRING:
        return say("the text \"%.60s\"", json_string_value(value));
    case JSON_INTEGER:
        return say("%" JSON_INTEGER_FORMAT, json_integer_value(value));
    case JSON_REAL:
        return say("%s", IO_EXACT(json_real_value(value)));
    default:
        return say("%s", json_is_null(value) ? "null" : json_is_true(value) ? "true" : "false");
    }
}

void io_node_refuse(io_node node, const char *wanted) {
    if (node.value) {
        io_node_fail(node, SPK_ERROR_FILE, "must be %s, not %s", wanted, describe(node.value).text);
    } else {
        io_node_fail(node, SPK_ERROR_FILE, "is missing; it must be %s", wanted);
    }
}

void io_node_relay(io_node node, spk_status status, const char *reason) {
    if (status != SPK_OK) {
        /* The bad argument came from the file, not from our caller. */
        io_node_fail(node, status == SPK_ERROR_ARGUMENT ? SPK_ERROR_FILE : status, "%s",
                     reason[0] != '\0' ? reason : spk_status_string(status));
    }
}

static bool is_among(const char *key, const char *const *known) {
    while (*known && strcmp(key, *known) != 0) {
        known++;
    }
    return *known != NULL;
}

bool io_node_require_object(io_node node, const char *const *known) {
    if (!json_is_object(node.value)) {
        io_node_refuse(node, "an object");
    }
    for (void *member = json_object_iter(node.value); member && io_node_ok(node);
         member = json_object_iter_next(node.value, member)) {
        const char *key = json_object_iter_key(member);
        if (!is_among(key, known)) {
            io_node_fail(io_member(&node, key), SPK_ERROR_FILE,
                         "unknown key; did you mean \"%s\"? The keys here are %s",
                         io_nearest_word(key, known), io_list_words(known).text);
        }
    }
    return io_node_ok(node);
}

size_t io_node_length(io_node node) {
    if (!json_is_array(node.value)) {
        io_node_refuse(node, "a list");
    }
    return io_node_ok(node) ? json_array_size(node.value) : 0;
}

double io_node_number(io_node node, io_range range) {
    static const char *const wanted[] = {
        [IO_ANY] = "a number", [IO_NOT_NEGATIVE] = "a number, 0 or more", [IO_POSITIVE] = "a number above 0"};
    double number = json_number_value(node.value);
    bool is_in_range = range == IO_ANY || number > 0 || (range == IO_NOT_NEGATIVE && number == 0);
    if (!json_is_number(node.value) || !is_in_range) {
        io_node_refuse(node, wanted[range]);
    }
    return io_node_ok(node) ? number : 0;
}

double io_node_number_or(io_node node, io_range range, double fallback) {
    return node.value ? io_node_number(node, range) : fallback;
}

int64_t io_node_integer(io_node node, int64_t least, int64_t greatest) {
    const double last_exact = 0x1p53;
    double real = json_real_value(node.value);
    bool is_whole_real = json_is_real(node.value) && fabs(real) < last_exact && real == floor(real);
    int64_t integer = is_whole_real ? (int64_t)real : json_integer_value(node.value);
    if (!(is_whole_real || json_is_integer(node.value)) || integer < least || integer > greatest) {
        io_node_refuse(node, say("a whole number from %" PRId64 " to %" PRId64, least, greatest).text);
    }
    return io_node_ok(node) ? integer : 0;
}

void io_node_vector(io_node node, io_range range, double vector[3]) {
    if (json_array_size(node.value) != 3) {
        io_node_refuse(node, "a list of 3 numbers");
    }
    for (size_t axis = 0; axis < 3; axis++) {
        vector[axis] = io_node_number(io_item(&node, axis), range);
    }
}

const char *io_node_text(io_node node) {
    if (json_string_length(node.value) == 0) {
        io_node_refuse(node, "a text that is not empty");
    }
    return io_node_ok(node) ? json_string_value(node.value) : "";
}

int io_node_choice(io_node node, const char *const *words) {
    const char *typed = json_string_value(node.value);
    if (!typed) {
        io_node_refuse(node, say("one of %s", io_list_words(words).text).text);
        return 0;
    }
    for (int i = 0; words[i]; i++) {
        if (io_is_word(typed, words[i])) {
            return i;
        }
    }
    io_node_fail(node, SPK_ERROR_FILE, "\"%.60s\" is unknown; did you mean \"%s\"? The choices are %s", typed,
                 io_nearest_word(typed, words), io_list_words(words).text);
    return 0;
}

bool io_node_path(io_node node, io_buffer *path) {
    const char *file = io_node_text(node);
    const char *own_path = node.document->name;
    const char *slash = file[0] == '/' ? NULL : strrchr(own_path, '/');
    spk_io *io = node.document->io;
    if (io_node_ok(node) &&
        (io_buffer_append(io, path, own_path, slash ? (size_t)(slash + 1 - own_path) : 0) != SPK_OK ||
         io_buffer_append(io, path, file, strlen(file)) != SPK_OK)) {
        io_node_relay(node, SPK_ERROR_MEMORY, "");
    }
    return io_node_ok(node);
}
