/* A slicer's project holds modifiers and negative volumes as ordinary triangles; only its settings tell them
 * from material. PrusaSlicer lists each object's <volume>s, as ranges of its triangles. Bambu Studio and
 * OrcaSlicer list its <part>s, which are its components. */
#include <string.h>

#include "io/read/scene.h"
#include "io/text.h"

typedef struct settings_reader {
    model_scene *scene;
    spk_io *io;
    scene_object *object;       /* that of the open <object>, if it exists */
    size_t parts_seen;          /* within that <object> */
    index_range faces;          /* those of the open <volume> */
    scene_placement *component; /* that of the open <part> */
    volume_kind kind;           /* of the open <volume> or <part> */
    size_t work_left;           /* honest settings name each face and component once, and in order */
} settings_reader;

static volume_kind kind_named(const char *name) {
    if (io_is_word(name, "ModelPart") || io_is_word(name, "normal_part")) {
        return VOLUME_MATERIAL;
    }
    return io_is_word(name, "NegativeVolume") || io_is_word(name, "negative_part") ? VOLUME_NEGATIVE
                                                                                   : VOLUME_IGNORED;
}

static spk_status spend(settings_reader *reader, size_t work) {
    if (work > reader->work_left) {
        return IO_FAIL(reader->io, SPK_ERROR_FILE, "the slicer's volumes do not match the model");
    }
    reader->work_left -= work;
    return SPK_OK;
}

static void close_volume(settings_reader *reader) {
    memset(reader->scene->face_kinds + reader->faces.first, (int)reader->kind, reader->faces.count);
    if (reader->component) {
        reader->component->kind = reader->kind;
    }
    reader->faces.count = 0;
    reader->component = NULL;
    reader->kind = VOLUME_MATERIAL;
}

static spk_status open_object(settings_reader *reader, const xml_element *element) {
    object_key key = {.part = reader->scene->root};
    spk_status status = xml_read_index(reader->io, element, "id", &key.id);
    reader->object = scene_find_object(reader->scene, key);
    reader->parts_seen = 0;
    return status;
}

static spk_status open_volume(settings_reader *reader, const xml_element *element) {
    uint32_t first = 0, last = 0;
    spk_status status = xml_read_index(reader->io, element, "firstid", &first);
    if (status == SPK_OK) {
        status = xml_read_index(reader->io, element, "lastid", &last);
    }
    if (status != SPK_OK || reader->object->faces.count == 0) {
        return status;
    }
    if (first > last || last >= reader->object->faces.count) {
        return IO_FAIL(reader->io, SPK_ERROR_FILE, "a volume has triangles %u to %u, but its object has %zu",
                       first, last, reader->object->faces.count);
    }
    reader->faces = (index_range){reader->object->faces.first + first, last - first + 1};
    return spend(reader, reader->faces.count);
}

/* Parts that share a mesh share an id, so the search starts at the component in the part's own position. */
static spk_status open_part(settings_reader *reader, const xml_element *element) {
    index_range range = reader->object->components;
    const char *subtype = xml_attribute(element, "subtype");
    reader->kind = subtype ? kind_named(subtype) : VOLUME_MATERIAL;
    uint32_t id = 0;
    spk_status status = xml_read_index(reader->io, element, "id", &id);
    for (size_t i = 0; status == SPK_OK && !reader->component && i < range.count; i++) {
        scene_placement *component = &IO_ITEMS(
            reader->scene->components, scene_placement)[range.first + (reader->parts_seen + i) % range.count];
        reader->component = component->key.id == id ? component : NULL;
        status = spend(reader, 1);
    }
    reader->parts_seen++;
    return status;
}

/* A modifier has both keys, but only "modifier" in old projects. */
static void read_setting(settings_reader *reader, const char *key, const char *value) {
    if (io_is_word(key, "volume_type")) {
        reader->kind = kind_named(value);
    } else if (io_is_word(key, "modifier") && io_is_word(value, "1") && reader->kind == VOLUME_MATERIAL) {
        reader->kind = VOLUME_IGNORED;
    }
}

static spk_status on_settings_element(void *user, const xml_element *element) {
    settings_reader *reader = user;
    if (element->depth > 2) {
        const char *key = xml_attribute(element, "key"), *value = xml_attribute(element, "value");
        if (key && value) {
            read_setting(reader, key, value);
        }
        return SPK_OK;
    }
    close_volume(reader);
    if (element->depth < 2) {
        reader->object = NULL;
        return strcmp(element->name, "object") == 0 ? open_object(reader, element) : SPK_OK;
    }
    if (reader->object && xml_attribute(element, "firstid")) {
        return open_volume(reader, element);
    }
    return reader->object && strcmp(element->name, "part") == 0 ? open_part(reader, element) : SPK_OK;
}

spk_status scene_read_slicer_settings(model_scene *scene) {
    static const char *const names[] = {"Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"};
    scene->face_kinds = io_allocate(scene->pool.io, draft_face_count(&scene->pool), 1);
    spk_status status = scene->face_kinds ? SPK_OK : SPK_ERROR_MEMORY;
    for (size_t i = 0; status == SPK_OK && i < sizeof names / sizeof *names; i++) {
        package_part *part = package_find(&scene->package, names[i]);
        settings_reader reader = {
            .scene = scene, .io = scene->pool.io, .work_left = MAX_FILE_TRIANGLES + MAX_PLACEMENTS};
        status = part
                     ? package_parse(&scene->package, part, (xml_handler){&reader, on_settings_element, NULL})
                     : SPK_OK;
        close_volume(&reader);
    }
    return status;
}
