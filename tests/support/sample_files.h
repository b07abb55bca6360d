/* Small mesh files, made in memory. Each holds the tetrahedron from the origin to 1, 2 and 3 along the axes,
 * whose volume is 1 and whose centroid is 0.25, 0.5, 0.75. */
#ifndef SUPPORT_SAMPLE_FILES_H
#define SUPPORT_SAMPLE_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct sample_file {
    char bytes[1 << 15];
    size_t size;
} sample_file;

#define STL_FACET(a, b, c)                                                                                   \
    "facet normal 0 0 0\n outer loop\n  vertex " a "\n  vertex " b "\n  vertex " c "\n endloop\nendfacet\n"
#define STL_FACETS                                                                                           \
    STL_FACET("0 0 0", "0 2 0", "1.0 0 0")                                                                   \
    STL_FACET("0 0 0", "1.0 0 0", "0 0 3")                                                                   \
    STL_FACET("0 0 0", "0 0 3", "0 2 0") STL_FACET("1.0 0 0", "0 2 0", "0 0 3")
#define STL_TEXT "solid part\n" STL_FACETS "endsolid part\n"

#define OBJ_VERTICES "v 0 0 0\nv 1.0 0 0\nv 0 2 0\nv 0 0 3\n"
#define OBJ_FACES "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"

#define XML_VERTEX(x, y, z) "<vertex x='" #x "' y='" #y "' z='" #z "'/>"
#define XML_TRIANGLE(a, b, c) "<triangle v1='" #a "' v2='" #b "' v3='" #c "'/>"
#define XML_VERTICES XML_VERTEX(0, 0, 0) XML_VERTEX(1.0, 0, 0) XML_VERTEX(0, 2, 0) XML_VERTEX(0, 0, 3)
#define XML_TRIANGLES XML_TRIANGLE(0, 2, 1) XML_TRIANGLE(0, 1, 3) XML_TRIANGLE(0, 3, 2) XML_TRIANGLE(1, 2, 3)
#define XML_MESH(vertices, triangles)                                                                        \
    "<mesh><vertices>" vertices "</vertices><triangles>" triangles "</triangles></mesh>"
#define XML_OBJECT(id, attributes)                                                                           \
    "<object id='" #id "' " attributes ">" XML_MESH(XML_VERTICES, XML_TRIANGLES) "</object>"
#define XML_GROUP(id, components) "<object id='" #id "'><components>" components "</components></object>"
#define XML_COMPONENT(id, attributes) "<component objectid='" #id "' " attributes "/>"
#define XML_ITEM(id, attributes) "<item objectid='" #id "' " attributes "/>"
#define XML_MODEL(attributes, objects, items)                                                                \
    "<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' "                              \
    "xmlns:p='http://schemas.microsoft.com/3dmanufacturing/production/2015/06' " attributes                  \
    "><resources>" objects "</resources><build>" items "</build></model>"
#define XML_PLAIN_MODEL XML_MODEL("", XML_OBJECT(1, ""), XML_ITEM(1, ""))

#define ROOT_MODEL "3D/3dmodel.model"
#define PRUSA_SETTINGS "Metadata/Slic3r_PE_model.config"
#define BAMBU_SETTINGS "Metadata/model_settings.config"

sample_file sample_text(const char *text);

/* ASCII text as UTF-16 or UTF-32. */
sample_file sample_wide_text(const char *text, size_t width, bool is_big_endian, bool has_mark);

/* Its four triangles, under any header and count. */
sample_file sample_binary_stl(const char *header, uint32_t stated_count);

typedef struct sample_zip_options {
    bool is_zip64;
    uint64_t stated_size; /* the unpacked size that each entry claims; 0 for the true one */
} sample_zip_options;

/* A ZIP archive, made without libzip, of `entries`: name, text, name, text, NULL. */
sample_file sample_zip(const char *const *entries, sample_zip_options options);

#define SAMPLE_ZIP(...) sample_zip((const char *[]){__VA_ARGS__, NULL}, (sample_zip_options){0})

/* A project with two model parts, components, transforms and a modifier. Its volume is 2. */
#define PROJECT_ROOT                                                                                         \
    XML_MODEL(                                                                                               \
        "requiredextensions='p'",                                                                            \
        XML_GROUP(5, XML_COMPONENT(1, "p:path='/part.model'") XML_COMPONENT(2, "p:path='/part.model'")),     \
        XML_ITEM(5, "transform='-2 0 0 0 1 0 0 0 1 4 5 6'"))
#define PROJECT_PART XML_MODEL("unit='millimeter'", XML_OBJECT(1, "type='model'") XML_OBJECT(2, ""), "")
#define PROJECT_SETTINGS                                                                                     \
    "<config><object id='5'><part id='1' subtype='normal_part'/><part id='2' "                               \
    "subtype='modifier_part'/></object></config>"
sample_file sample_project(void);

#endif
