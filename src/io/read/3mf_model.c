/* The model parts of a 3MF file, after the 3MF Core Specification and its Production Extension. */
#include <stdlib.h>
#include <string.h>

#include "io/read/scene.h"
#include "io/text.h"

#define SCHEMAS "http://schemas.microsoft.com/3dmanufacturing/"

enum {
    MAX_PREFIX = 64
};

/* Where the parser is, which says what an element means. */
typedef enum model_section {
    IN_OTHER,
    IN_RESOURCES,
    IN_OBJECT,
    IN_BUILD
} model_section;

typedef struct model_reader {
    model_scene *scene;
    spk_io *io;
    package_part *part;
    double unit;                  /* in millimetres */
    char core_prefix[MAX_PREFIX]; /* with its colon; nearly always empty */
    model_section section;
    bool is_in_modifier_setting;
} model_reader;

static scene_object *latest_object(const model_reader *reader) {
    return &IO_ITEMS(reader->scene->objects,
                     scene_object)[IO_COUNT(reader->scene->objects, scene_object) - 1];
}

static spk_status read_unit(model_reader *reader, const char *name) {
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"micron", 0.001}, {"millimeter", 1}, {"centimeter", 10},
                 {"inch", 25.4},    {"foot", 304.8},   {"meter", 1000}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (io_is_word(name, units[i].name)) {
            reader->unit = units[i].millimetres;
            return SPK_OK;
        }
    }
    return IO_FAIL(reader->io, SPK_ERROR_FILE,
                   "the unit \"%.40s\" is none of micron, millimeter, centimeter, inch, foot and meter",
                   name);
}

static bool has_word(const char *list, const char *word) {
    size_t length = strlen(word);
    for (; *list != '\0'; list += strspn(list, " ")) {
        size_t found = strcspn(list, " ");
        if (found == length && memcmp(list, word, length) == 0) {
            return true;
        }
        list += found;
    }
    return false;
}

/* The last two add only colours and groups of triangles, which leave the shape as it is. */
static bool is_understood(const char *namespace) {
    return io_starts_with(namespace, SCHEMAS "core/") || io_starts_with(namespace, SCHEMAS "production/") ||
           io_starts_with(namespace, SCHEMAS "material/") ||
           io_starts_with(namespace, SCHEMAS "trianglesets/");
}

static spk_status check_extensions(const model_reader *reader, const xml_element *model) {
    const char *required = xml_attribute(model, "requiredextensions");
    if (required && strlen(required) > 16 * MAX_PREFIX) {
        return IO_FAIL(reader->io, SPK_ERROR_UNSUPPORTED, "it requires more extensions than 3MF has");
    }
    for (const char **attribute = model->attributes; required && *attribute; attribute += 2) {
        if (io_starts_with(attribute[0], "xmlns:") && has_word(required, attribute[0] + strlen("xmlns:")) &&
            !is_understood(attribute[1])) {
            return IO_FAIL(
                reader->io, SPK_ERROR_UNSUPPORTED,
                "it requires the extension %.200s, which is not read; export the part as a plain mesh",
                attribute[1]);
        }
    }
    return SPK_OK;
}

static spk_status read_root(model_reader *reader, const xml_element *model) {
    const char *colon = strchr(model->name, ':');
    size_t prefix_length = colon ? (size_t)(colon + 1 - model->name) : 0;
    if (prefix_length >= MAX_PREFIX || strcmp(model->name + prefix_length, "model") != 0) {
        return IO_FAIL(reader->io, SPK_ERROR_FILE, "expected <model>, but found <%.40s>", model->name);
    }
    memcpy(reader->core_prefix, model->name, prefix_length);
    const char *unit = xml_attribute(model, "unit");
    spk_status status = read_unit(reader, unit ? unit : "millimeter");
    return status == SPK_OK ? check_extensions(reader, model) : status;
}

static spk_status check_count(const model_reader *reader, size_t count, const char *what) {
    return count < MAX_PLACEMENTS ? SPK_OK
                                  : IO_FAIL(reader->io, SPK_ERROR_LIMIT,
                                            "there are more than the limit of %d %s", MAX_PLACEMENTS, what);
}

static spk_status read_object(model_reader *reader, const xml_element *element) {
    model_scene *scene = reader->scene;
    const char *type = xml_attribute(element, "type");
    scene_object object = {.key.part = reader->part,
                           .kind = !type || io_is_word(type, "model") ? VOLUME_MATERIAL : VOLUME_IGNORED,
                           .vertices.first = draft_vertex_count(&scene->pool),
                           .faces.first = draft_face_count(&scene->pool),
                           .components.first = IO_COUNT(scene->components, scene_placement)};
    spk_status status = check_count(reader, IO_COUNT(scene->objects, scene_object), "objects");
    if (status == SPK_OK) {
        status = xml_read_index(reader->io, element, "id", &object.key.id);
    }
    return status == SPK_OK ? io_buffer_append(reader->io, &scene->objects, &object, sizeof object) : status;
}

static spk_status read_vertex(model_reader *reader, const xml_element *element) {
    static const char *const names[] = {"x", "y", "z"};
    vec3 vertex = vec3_make(0, 0, 0);
    for (int axis = 0; axis < 3; axis++) {
        spk_status status = xml_read_numbers(reader->io, element, names[axis], &vertex.at[axis], 1);
        if (status != SPK_OK) {
            return status;
        }
    }
    latest_object(reader)->vertices.count++;
    return draft_add_vertex(&reader->scene->pool, vec3_scale(vertex, reader->unit));
}

static spk_status read_triangle(model_reader *reader, const xml_element *element) {
    static const char *const names[] = {"v1", "v2", "v3"};
    scene_object *object = latest_object(reader);
    draft_face face = {{0}};
    for (int k = 0; k < 3; k++) {
        spk_status status = xml_read_index(reader->io, element, names[k], &face.corner[k]);
        if (status != SPK_OK) {
            return status;
        }
        if (face.corner[k] >= object->vertices.count) {
            return IO_FAIL(reader->io, SPK_ERROR_FILE,
                           "a triangle uses vertex %u, but its object has %zu vertices", face.corner[k],
                           object->vertices.count);
        }
    }
    object->faces.count++;
    return draft_add_face(&reader->scene->pool, face);
}

static spk_status read_transform(const model_reader *reader, const xml_element *element,
                                 affine_map *transform) {
    double entries[12] = {1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0};
    const char *text = xml_attribute(element, "transform");
    spk_status status =
        text && *text != '\0' ? xml_read_numbers(reader->io, element, "transform", entries, 12) : SPK_OK;
    for (size_t i = 0; i < 4; i++) {
        transform->row[i] = vec3_scale(vec3_load(entries + 3 * i), i == 3 ? reader->unit : 1);
    }
    return status;
}

/* Only the production extension gives an item or a component a path, under whatever prefix. */
static spk_status read_path(const model_reader *reader, const xml_element *element, package_part **part) {
    *part = reader->part;
    for (const char **attribute = element->attributes; *attribute; attribute += 2) {
        const char *colon = strchr(attribute[0], ':');
        if (colon && strcmp(colon, ":path") == 0 && attribute[1][0] != '\0') {
            *part = package_find(&reader->scene->package, attribute[1]);
            return *part ? SPK_OK
                         : IO_FAIL(reader->io, SPK_ERROR_FILE, "the model %.200s is missing from the archive",
                                   attribute[1]);
        }
    }
    return SPK_OK;
}

static spk_status read_placement(const model_reader *reader, const xml_element *element, io_buffer *list) {
    const char *printable = xml_attribute(element, "printable");
    bool is_left_out = printable && (io_is_word(printable, "0") || io_is_word(printable, "false"));
    scene_placement placement = {.kind = is_left_out ? VOLUME_IGNORED : VOLUME_MATERIAL};
    spk_status status = check_count(reader, IO_COUNT(*list, scene_placement), "items or components");
    if (status == SPK_OK) {
        status = xml_read_index(reader->io, element, "objectid", &placement.key.id);
    }
    if (status == SPK_OK) {
        status = read_path(reader, element, &placement.key.part);
    }
    if (status == SPK_OK) {
        status = read_transform(reader, element, &placement.transform);
    }
    return status == SPK_OK ? io_buffer_append(reader->io, list, &placement, sizeof placement) : status;
}

/* Cura marks an object that is not material with a setting in the model itself. */
static bool is_modifier_setting(const char *name) {
    return name && (io_is_word(name, "cura:infill_mesh") || io_is_word(name, "cura:cutting_mesh") ||
                    io_is_word(name, "cura:support_mesh") || io_is_word(name, "cura:anti_overhang_mesh"));
}

static void on_model_text(void *user, const char *text, size_t length) {
    model_reader *reader = user;
    if (reader->is_in_modifier_setting && length > 0 && (*text == 'T' || *text == 't')) {
        latest_object(reader)->kind = VOLUME_IGNORED;
    }
}

static spk_status read_within_object(model_reader *reader, const xml_element *element, const char *name) {
    if (strcmp(name, "triangle") == 0) {
        return read_triangle(reader, element);
    }
    if (strcmp(name, "vertex") == 0) {
        return read_vertex(reader, element);
    }
    if (strcmp(name, "component") == 0) {
        latest_object(reader)->components.count++;
        return read_placement(reader, element, &reader->scene->components);
    }
    reader->is_in_modifier_setting =
        strcmp(name, "metadata") == 0 && is_modifier_setting(xml_attribute(element, "name"));
    return SPK_OK;
}

static spk_status on_model_element(void *user, const xml_element *element) {
    model_reader *reader = user;
    bool is_core = io_starts_with(element->name, reader->core_prefix);
    const char *name = is_core ? element->name + strlen(reader->core_prefix) : "";
    reader->is_in_modifier_setting = false;
    if (element->depth == 0) {
        return read_root(reader, element);
    }
    if (element->depth == 1) {
        bool is_build = strcmp(name, "build") == 0 && reader->part == reader->scene->root;
        reader->section = is_build ? IN_BUILD : strcmp(name, "resources") == 0 ? IN_RESOURCES : IN_OTHER;
        return SPK_OK;
    }
    if (element->depth > 2) {
        return reader->section == IN_OBJECT ? read_within_object(reader, element, name) : SPK_OK;
    }
    if (reader->section == IN_RESOURCES || reader->section == IN_OBJECT) {
        reader->section = strcmp(name, "object") == 0 ? IN_OBJECT : IN_RESOURCES;
        return reader->section == IN_OBJECT ? read_object(reader, element) : SPK_OK;
    }
    bool is_item = reader->section == IN_BUILD && strcmp(name, "item") == 0;
    return is_item ? read_placement(reader, element, &reader->scene->items) : SPK_OK;
}

static spk_status read_model(model_scene *scene, package_part *part) {
    model_reader reader = {.scene = scene, .io = scene->pool.io, .part = part};
    return package_parse(&scene->package, part, (xml_handler){&reader, on_model_element, on_model_text});
}

/* The list may grow, and move, as the models are read. */
static spk_status read_referred_models(model_scene *scene, const io_buffer *list) {
    spk_status status = SPK_OK;
    for (size_t i = 0; status == SPK_OK && i < IO_COUNT(*list, scene_placement); i++) {
        package_part *part = IO_ITEMS(*list, scene_placement)[i].key.part;
        status = part->is_parsed ? SPK_OK : read_model(scene, part);
    }
    return status;
}

static spk_status on_relationship(void *user, const xml_element *element) {
    model_scene *scene = user;
    const char *type = xml_attribute(element, "Type"), *target = xml_attribute(element, "Target");
    if (!scene->root && type && target && io_is_word(type, SCHEMAS "2013/01/3dmodel")) {
        scene->root = package_find(&scene->package, target);
    }
    return SPK_OK;
}

static spk_status find_root(model_scene *scene) {
    package_part *relationships = package_find(&scene->package, "_rels/.rels");
    spk_status status = relationships ? package_parse(&scene->package, relationships,
                                                      (xml_handler){scene, on_relationship, NULL})
                                      : SPK_OK;
    if (!scene->root) {
        scene->root = package_find(&scene->package, "3D/3dmodel.model");
    }
    if (status == SPK_OK && !scene->root) {
        return IO_FAIL(scene->pool.io, SPK_ERROR_FILE,
                       "%s is a ZIP archive, but the 3MF model is missing from it", scene->pool.name);
    }
    return status;
}

/* An object starts with its key, so this compares objects too. */
static int compare_keys(const void *first, const void *second) {
    const object_key *a = first, *b = second;
    return a->part != b->part ? (a->part > b->part) - (a->part < b->part) : (a->id > b->id) - (a->id < b->id);
}

static spk_status sort_objects(model_scene *scene) {
    scene_object *objects = IO_ITEMS(scene->objects, scene_object);
    size_t count = IO_COUNT(scene->objects, scene_object);
    if (count == 0) {
        return IO_FAIL(scene->pool.io, SPK_ERROR_FILE, "%s has no objects", scene->pool.name);
    }
    qsort(objects, count, sizeof *objects, compare_keys);
    for (size_t i = 1; i < count; i++) {
        if (compare_keys(&objects[i - 1], &objects[i]) == 0) {
            return IO_FAIL(scene->pool.io, SPK_ERROR_FILE, "%s, %s: two objects have the id %u",
                           scene->pool.name, objects[i].key.part->name, objects[i].key.id);
        }
    }
    return SPK_OK;
}

scene_object *scene_find_object(const model_scene *scene, object_key key) {
    return bsearch(&key, scene->objects.bytes, IO_COUNT(scene->objects, scene_object), sizeof(scene_object),
                   compare_keys);
}

spk_status scene_read_models(model_scene *scene) {
    spk_status status = find_root(scene);
    if (status == SPK_OK) {
        status = read_model(scene, scene->root);
    }
    if (status == SPK_OK) {
        status = read_referred_models(scene, &scene->items);
    }
    if (status == SPK_OK) {
        status = read_referred_models(scene, &scene->components);
    }
    return status == SPK_OK ? sort_objects(scene) : status;
}
