/* An OpenSCAD script that needs no other file. OpenSCAD puts the corners of a round solid on its surface,
 * which only thickens the walls at holes and voids. Round bodies are widened until their facets enclose them.
 */
#include "io/mesh_view.h"
#include "io/number.h"
#include "io/write/formats.h"
#include "sparsepack/domain.h"
#include "sparsepack/solve.h"

static const char parameters[] =
    "// Segments in a circle of the part, and of a void; even numbers. Fewer render sooner.\n"
    "part_segments = 180;\n"
    "void_segments = 48;\n"
    "show_voids_only = false;\n"
    "\n"
    "// A round body is widened by this, so that its facets never thin a wall.\n"
    "widen = 1 / cos(180 / part_segments);\n"
    "\n"
    "if (show_voids_only) {\n"
    "    voids();\n"
    "} else {\n"
    "    difference() {\n"
    "        bodies($fn = part_segments);\n"
    "        holes($fn = part_segments);\n"
    "        voids();\n"
    "    }\n"
    "    %kept_zones($fn = part_segments);\n"
    "}\n";

static void print_vector(io_output *out, const char *before, const double vector[3], const char *after) {
    io_output_print(out, "%s[%s, %s, %s]%s", before, IO_EXACT(vector[0]), IO_EXACT(vector[1]),
                    IO_EXACT(vector[2]), after);
}

/* OpenSCAD wants the corners clockwise, seen from outside. */
static void print_polyhedron(io_output *out, const spk_mesh *mesh) {
    io_output_print(out, "    polyhedron(convexity = 10, points = [");
    for (size_t i = 0; i < spk_mesh_vertex_count(mesh); i++) {
        print_vector(out, i == 0 ? "\n        " : ",\n        ", mesh_vertex(mesh, i).at, "");
    }
    io_output_print(out, "\n    ], faces = [");
    for (size_t face = 0; face < spk_mesh_triangle_count(mesh); face++) {
        const uint32_t *corner = spk_mesh_indices(mesh) + 3 * face;
        io_output_print(out, "%s\n        [%u, %u, %u]", face == 0 ? "" : ",", corner[0], corner[2],
                        corner[1]);
    }
    io_output_print(out, "\n    ]);\n");
}

static void print_primitive(io_output *out, const spk_solid_info *solid) {
    const char *widen = solid->role == SPK_BODY ? " * widen" : "";
    print_vector(out, "    translate(", solid->position, ") ");
    print_vector(out, "rotate(", solid->rotation, ")\n        ");
    if (solid->shape == SPK_BOX) {
        print_vector(out, "cube(", solid->edges, ", center = true);\n");
    } else if (solid->shape == SPK_SPHERE) {
        io_output_print(out, "sphere(r = %s%s%s);\n", IO_EXACT(solid->radius), widen, widen);
    } else {
        io_output_print(out, "cylinder(h = %s, r1 = %s%s, r2 = %s%s, center = true);\n",
                        IO_EXACT(solid->height), IO_EXACT(solid->radius), widen, IO_EXACT(solid->top_radius),
                        widen);
    }
}

static spk_status print_solid(io_output *out, const spk_domain *domain, size_t index, spk_role role,
                              spk_mesh *scratch) {
    spk_solid_info solid = {.size = sizeof solid};
    spk_status status = spk_domain_get_solid(domain, index, &solid);
    if (status != SPK_OK || solid.role != role) {
        return status;
    }
    if (solid.shape != SPK_POLYHEDRON && solid.shape != SPK_MESH) {
        print_primitive(out, &solid);
        return SPK_OK;
    }
    status = spk_mesh_copy_solid(scratch, domain, index);
    if (status != SPK_OK) {
        return IO_FAIL(out->io, status, "cannot write %s: %s", out->path, spk_mesh_message(scratch));
    }
    print_polyhedron(out, scratch);
    return SPK_OK;
}

static void print_voids(io_output *out, const spk_result *result) {
    io_output_print(out, "\nmodule voids() {\n    // centre, radius\n    layout = [");
    for (size_t i = 0; i < spk_result_count(result); i++) {
        print_vector(out, i == 0 ? "\n        [" : ",\n        [", spk_result_centers(result) + 3 * i, ", ");
        io_output_print(out, "%s]", IO_EXACT(spk_result_radii(result)[i]));
    }
    io_output_print(out,
                    "\n    ];\n"
                    "    for (ball = layout) translate(ball[0]) sphere(r = ball[1], $fn = void_segments);\n"
                    "}\n");
}

spk_status write_scad(io_output *out, const spk_domain *domain, const spk_result *result, spk_mesh *scratch) {
    static const char *const modules[] = {
        [SPK_BODY] = "bodies", [SPK_HOLE] = "holes", [SPK_KEEP_SOLID] = "kept_zones"};
    if (spk_domain_solid_count(domain) == 0) {
        return IO_FAIL(out->io, SPK_ERROR_GEOMETRY, "cannot write %s: domain has no body", out->path);
    }
    io_output_print(out, "// A part hollowed by libsparsepack. Voids: %zu. Thinnest wall: %s.\n\n%s",
                    spk_result_count(result), IO_EXACT(spk_result_clearance(result)), parameters);
    spk_status status = SPK_OK;
    for (spk_role role = SPK_BODY; role <= SPK_KEEP_SOLID; role++) {
        io_output_print(out, "\nmodule %s() {\n", modules[role]);
        for (size_t i = 0; status == SPK_OK && i < spk_domain_solid_count(domain); i++) {
            status = print_solid(out, domain, i, role, scratch);
        }
        io_output_print(out, "}\n");
    }
    print_voids(out, result);
    return status;
}
