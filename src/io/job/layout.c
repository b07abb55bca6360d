/* Reading a result file. Its voids are parsed one at a time: as one tree, each would take about 700 bytes. */
#include <math.h>
#include <string.h>

#include "io/job/format.h"
#include "io/job/json.h"
#include "sparsepack/job.h"

static const size_t largest_file = (size_t)2000 << 20;

struct spk_layout {
    spk_host host;
    io_buffer centers, radii; /* of double */
    spk_claims claims;
};

static void read_void(io_node node, spk_layout *layout) {
    if (node.index == IO_MOST_VOIDS) {
        io_node_fail(*node.parent, SPK_ERROR_LIMIT, "has more than the limit of %d", IO_MOST_VOIDS);
    }
    if (!json_is_object(node.value)) {
        io_node_refuse(node, "an object");
    }
    double center[3];
    io_node_vector(io_member(&node, "center"), IO_ANY, center);
    double radius = io_node_number(io_member(&node, "radius"), IO_POSITIVE);
    spk_io *io = node.document->io;
    if (io_node_ok(node) && (io_buffer_append(io, &layout->centers, center, sizeof center) != SPK_OK ||
                             io_buffer_append(io, &layout->radii, &radius, sizeof radius) != SPK_OK)) {
        io_node_relay(node, SPK_ERROR_MEMORY, "");
    }
}

/* Goes on past a wrong void, since a later key may tell that the file is of another kind or format.
 * Gives an empty list to stand for the voids in the tree. */
static json_t *stream_voids(io_json *json, io_node list, spk_layout *layout) {
    for (size_t i = 0; io_json_next_item(json, i, ']'); i++) {
        io_node item = io_item(&list, i);
        item.value = io_json_take_value(json);
        if (item.value && io_node_ok(item)) {
            read_void(item, layout);
        }
        json_decref(item.value);
        if (!io_node_ok(list) && list.document->status != SPK_ERROR_FILE && json->status == SPK_OK) {
            json->status = list.document->status;
        }
    }
    return json_array();
}

static void stream_member(io_json *json, io_node top, spk_layout *layout) {
    json_t *key = io_json_take_key(json, top.value);
    if (!key) {
        return;
    }
    const char *name = json_string_value(key);
    json_t *value = strcmp(name, "voids") == 0 && io_json_is_at(json, '[')
                        ? stream_voids(json, io_member(&top, name), layout)
                        : io_json_take_value(json);
    if (json_object_set_new(top.value, name, value) != 0 && json->status == SPK_OK) {
        json->status = IO_FAIL_MEMORY(json->io);
    }
    json_decref(key);
}

/* Puts the voids into `layout`, with their errors in `voids`, and gives the tree of all else. */
static json_t *stream_file(io_json *json, io_document *voids, spk_layout *layout) {
    if (!io_json_is_at(json, '{')) {
        return io_json_take_value(json);
    }
    io_node top = {.document = voids, .value = json_object()};
    if (!top.value) {
        json->status = IO_FAIL_MEMORY(json->io);
    }
    for (size_t i = 0; io_json_next_item(json, i, '}'); i++) {
        stream_member(json, top, layout);
    }
    return top.value;
}

static double read_claim(const io_node *top, const char *key) {
    io_node claim = io_member(top, key);
    return io_node_is_given(claim) ? io_node_number(claim, IO_ANY) : NAN;
}

static spk_claims read_claims(io_node top) {
    spk_claims claims = {.size = sizeof claims, .center_of_mass = {NAN, NAN, NAN}};
    io_node status = io_member(&top, "status");
    io_node stopped_by = io_member(&top, "stopped_by");
    io_node center_of_mass = io_member(&top, "center_of_mass");
    if (io_node_is_given(status)) {
        claims.outcome = SPK_SOLVED + io_node_choice(status, io_outcome_words());
    }
    if (io_node_is_given(stopped_by)) {
        claims.stopped_by = io_node_choice(stopped_by, io_stop_reason_words());
    }
    if (io_node_is_given(center_of_mass)) {
        io_node_vector(center_of_mass, IO_ANY, claims.center_of_mass);
    }
    claims.seconds = read_claim(&top, "seconds");
    claims.clearance = read_claim(&top, "clearance");
    claims.part_volume = read_claim(&top, "part_volume");
    claims.removed_fraction = read_claim(&top, "removed_fraction");
    return claims;
}

static spk_status parse_layout(spk_io *io, io_source source, spk_layout *layout) {
    io_json json = io_json_open(io, source, largest_file);
    io_document voids = {io, source.name, SPK_OK};
    json_t *tree = stream_file(&json, &voids, layout);
    io_document rest = {io, source.name, io_json_close(&json)};
    io_node top = {.document = &rest, .value = tree};
    if (io_require_format(top) && io_member(&top, "domain").value && IO_COUNT(layout->radii, double) == 0) {
        io_node_fail(top, SPK_ERROR_FILE, "this is a job, where a result is needed");
    }
    (void)io_node_length(io_member(&top, "voids"));
    layout->claims = read_claims(top);
    json_decref(tree);
    return rest.status != SPK_OK ? rest.status : voids.status;
}

static spk_status read_layout(spk_io *io, io_source source, spk_layout **layout) {
    spk_layout *made = io_allocate(io, 1, sizeof *made);
    if (!made) {
        return SPK_ERROR_MEMORY;
    }
    made->host = io->host;
    spk_status status = parse_layout(io, source, made);
    if (status == SPK_OK) {
        *layout = made;
    } else {
        spk_layout_free(made);
    }
    return status;
}

static bool begin(spk_io *io, spk_layout **layout) {
    if (layout) {
        *layout = NULL;
    }
    return io_begin(io) && io_require(io, "layout", layout) && layout;
}

spk_status spk_io_read_layout(spk_io *io, const char *path, spk_layout **layout) {
    bool is_valid = begin(io, layout) && io_require(io, "path", path);
    return is_valid ? read_layout(io, (io_source){.name = path}, layout) : SPK_ERROR_ARGUMENT;
}

spk_status spk_io_read_layout_memory(spk_io *io, const char *name, const void *bytes, size_t size,
                                     spk_layout **layout) {
    bool is_valid = begin(io, layout) && io_require(io, "name", name) && io_require(io, "bytes", bytes);
    return is_valid ? read_layout(io, (io_source){name, bytes, size}, layout) : SPK_ERROR_ARGUMENT;
}

void spk_layout_free(spk_layout *layout) {
    if (layout) {
        io_release_to_host(layout->host, layout->centers.bytes);
        io_release_to_host(layout->host, layout->radii.bytes);
        io_release_to_host(layout->host, layout);
    }
}

size_t spk_layout_count(const spk_layout *layout) {
    return layout ? IO_COUNT(layout->radii, double) : 0;
}

const double *spk_layout_centers(const spk_layout *layout) {
    return layout ? IO_ITEMS(layout->centers, double) : NULL;
}

const double *spk_layout_radii(const spk_layout *layout) {
    return layout ? IO_ITEMS(layout->radii, double) : NULL;
}

spk_status spk_layout_get_claims(const spk_layout *layout, spk_claims *claims) {
    return layout && io_copy_sized(claims, &layout->claims) ? SPK_OK : SPK_ERROR_ARGUMENT;
}
