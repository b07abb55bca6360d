/* STL of both kinds, after the StereoLithography Interface Specification (3D Systems, 1988).
 * Normals are ignored: they are often wrong, and the order of the corners says the same. */
#include <string.h>

#include "io/read/formats.h"
#include "io/read/scanner.h"
#include "io/stl_layout.h"
#include "io/text.h"

enum {
    SAMPLE_SIZE = 4096
};

static uint32_t load_integer(const char *from) {
    const unsigned char *bytes = (const unsigned char *)from;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static bool load_corner(const char *from, vec3 *corner) {
    for (size_t axis = 0; axis < 3; axis++) {
        uint32_t bits = load_integer(from + axis * sizeof bits);
        float value = 0;
        memcpy(&value, &bits, sizeof value);
        corner->at[axis] = value;
    }
    return is_coordinate(corner->x) && is_coordinate(corner->y) && is_coordinate(corner->z);
}

/* Reads up to `count` records, and stops before one whose corners are not numbers. */
static spk_status read_records(mesh_draft *draft, const char *records, size_t count) {
    spk_status status = io_buffer_reserve(draft->io, &draft->vertices, 3 * count * sizeof(vec3));
    for (uint32_t i = 0; status == SPK_OK && i < count; i++) {
        for (size_t k = 1; status == SPK_OK && k <= 3; k++) {
            vec3 corner;
            if (!load_corner(records + (size_t)i * STL_RECORD_SIZE + k * STL_VECTOR_SIZE, &corner)) {
                return SPK_OK;
            }
            status = draft_add_vertex(draft, corner);
        }
        if (status == SPK_OK) {
            status = draft_add_face(draft, (draft_face){{3 * i, 3 * i + 1, 3 * i + 2}});
        }
    }
    return status;
}

/* Where the header and the file's length disagree, whichever count gives a closed surface is right. */
static bool is_count_wrong(const mesh_draft *draft, size_t stated, size_t body_size) {
    size_t present = body_size / STL_RECORD_SIZE;
    bool is_whole = body_size % STL_RECORD_SIZE == 0;
    if (stated == present || draft_face_count(draft) < present || (stated > present && !is_whole)) {
        return false;
    }
    return draft_is_closed(draft, present) ||
           (is_whole && stated < present && !draft_is_closed(draft, stated));
}

static spk_status settle_count(mesh_draft *draft, size_t stated, size_t body_size) {
    size_t present = body_size / STL_RECORD_SIZE;
    if (is_count_wrong(draft, stated, body_size)) {
        return io_warn(draft->io,
                       "%s: the header's triangle count is %zu, but the file holds %zu, which were read",
                       draft->name, stated, present);
    }
    if (stated > present || (stated == 0 && body_size > 0)) {
        return IO_FAIL(draft->io, SPK_ERROR_FILE,
                       "%s is cut short, or is not an STL file: the header's triangle count is %zu, but the "
                       "file holds %zu",
                       draft->name, stated, present);
    }
    if (draft_face_count(draft) < stated) {
        return IO_FAIL(
            draft->io, SPK_ERROR_FILE,
            "%s is corrupt: a coordinate of triangle %zu is not a finite number from -1e20 to 1e20",
            draft->name, draft_face_count(draft) + 1);
    }
    draft->faces.size = stated * sizeof(draft_face);
    size_t surplus = body_size - stated * STL_RECORD_SIZE;
    return surplus == 0 ? SPK_OK
                        : io_warn(draft->io, "%s: bytes after the last triangle were skipped: %zu",
                                  draft->name, surplus);
}

static spk_status read_binary(mesh_draft *draft, const io_buffer *content) {
    if (content->size < STL_FIRST_RECORD) {
        return IO_FAIL(draft->io, SPK_ERROR_FILE, "%s is cut short within its header", draft->name);
    }
    size_t body_size = content->size - STL_FIRST_RECORD;
    size_t present = body_size / STL_RECORD_SIZE;
    spk_status status = draft_check_counts(draft, 0, (double)present);
    if (status == SPK_OK) {
        status = read_records(draft, content->bytes + STL_FIRST_RECORD, present);
    }
    return status == SPK_OK ? settle_count(draft, load_integer(content->bytes + STL_HEADER_SIZE), body_size)
                            : status;
}

/* Whether a keyword of two words stands here, with or without the blank. If so, it goes to the last word. */
static bool match_pair(text_scanner *scanner, const char *first, const char *second) {
    size_t split = strlen(first);
    if (!io_starts_with(scanner->word, first)) {
        return false;
    }
    text_scanner ahead = *scanner;
    ahead.length = split;
    scanner_advance(&ahead);
    if (!scanner_is(&ahead, second)) {
        return false;
    }
    *scanner = ahead;
    return true;
}

static bool skip_pair(text_scanner *scanner, const char *first, const char *second) {
    bool is_there = match_pair(scanner, first, second);
    if (is_there) {
        scanner_advance(scanner);
    }
    return is_there;
}

/* A name runs to the end of its line, unless the whole file is on one line. */
static void skip_name(text_scanner *scanner) {
    for (scanner_next_word(scanner); scanner->length > 0; scanner_next_word(scanner)) {
        text_scanner ahead = *scanner;
        if (match_pair(&ahead, "facet", "normal")) {
            return;
        }
    }
    scanner_advance(scanner);
}

/* A normal may be missing, or be anything that printf makes of NaN. */
static spk_status skip_to_loop(text_scanner *scanner) {
    for (int words = 0; words <= 4; words++) {
        scanner_advance(scanner);
        if (skip_pair(scanner, "outer", "loop")) {
            return SPK_OK;
        }
    }
    return scanner_fail(scanner, "\"outer loop\"");
}

static spk_status read_facet(text_scanner *scanner) {
    spk_status status = skip_to_loop(scanner);
    for (; status == SPK_OK && scanner_is(scanner, "vertex"); scanner_advance(scanner)) {
        status = scanner_add_corner(scanner, (uint32_t)draft_vertex_count(scanner->draft));
        if (status == SPK_OK) {
            status = scanner_read_vertex(scanner, scanner_advance);
        }
    }
    if (status == SPK_OK) {
        status = scanner_close_polygon(scanner, "\"vertex\"");
    }
    if (status == SPK_OK && !skip_pair(scanner, "end", "loop")) {
        return scanner_fail(scanner, "\"endloop\"");
    }
    if (status == SPK_OK && !skip_pair(scanner, "end", "facet")) {
        return scanner_fail(scanner, "\"endfacet\"");
    }
    return status;
}

static spk_status read_solids(text_scanner *scanner) {
    bool is_in_solid = false;
    spk_status status = SPK_OK;
    while (status == SPK_OK && !scanner_is_at_end(scanner)) {
        if (scanner_is(scanner, "facet")) {
            is_in_solid = true;
            status = read_facet(scanner);
        } else if (io_starts_with(scanner->word, "solid")) {
            is_in_solid = true;
            skip_name(scanner);
        } else if (io_starts_with(scanner->word, "endsolid") || match_pair(scanner, "end", "solid")) {
            is_in_solid = false;
            skip_name(scanner);
        } else if (is_in_solid && scanner_is(scanner, "color")) {
            scanner_next_line(scanner);
        } else {
            status = scanner_fail(scanner, is_in_solid ? "\"facet\" or \"endsolid\"" : "\"solid\"");
        }
    }
    if (status != SPK_OK || !is_in_solid) {
        return status;
    }
    const mesh_draft *draft = scanner->draft;
    return draft_is_closed(draft, draft_face_count(draft))
               ? io_warn(draft->io,
                         "%s may be cut short: it has no \"endsolid\", though its surface is closed",
                         draft->name)
               : scanner_fail(scanner, "\"facet\" or \"endsolid\"");
}

static spk_status read_text(mesh_draft *draft, io_buffer *content) {
    text_scanner scanner = {.draft = draft};
    spk_status status = io_decode_text(draft->io, draft->name, content);
    if (status == SPK_OK) {
        scanner_start(&scanner, content->bytes);
        status = read_solids(&scanner);
    }
    io_buffer_clear(draft->io, &scanner.corners);
    return status;
}

/* The first word tells nothing: many binary headers start with "solid". But binary files have NUL bytes, and
 * text that has them, as UTF-16 does, still spells "vertex" where the records would be. */
static bool is_text(const io_buffer *content) {
    size_t size = content->size < SAMPLE_SIZE ? content->size : SAMPLE_SIZE;
    char letters[SAMPLE_SIZE + 1] = {0};
    size_t count = 0;
    for (size_t i = STL_FIRST_RECORD; i < size; i++) {
        letters[count] = content->bytes[i];
        count += content->bytes[i] != '\0';
    }
    for (size_t i = 0; i < count; i++) {
        if (io_starts_with(letters + i, "vertex")) {
            return true;
        }
    }
    return !memchr(content->bytes, '\0', size);
}

spk_status read_stl(mesh_draft *draft, io_buffer *content) {
    return is_text(content) ? read_text(draft, content) : read_binary(draft, content);
}

spk_status check_stl_length(const mesh_draft *draft, const char *start, uint64_t length) {
    uint64_t stated = load_integer(start + STL_HEADER_SIZE);
    return length == STL_FIRST_RECORD + stated * STL_RECORD_SIZE
               ? draft_check_counts(draft, 0, (double)stated)
               : SPK_OK;
}
