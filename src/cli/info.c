/* The info command. */
#include <jansson.h>
#include <stdio.h>

#include "cli/inputs.h"
#include "cli/summary.h"

typedef struct facts {
    spk_part_info part;
    uint64_t triangle_count;
    double ball_center[3];
    double ball_radius;
} facts;

static exit_status gather(spk_domain *domain, facts *found) {
    *found = (facts){.part.size = sizeof found->part};
    for (size_t i = 0; i < spk_domain_solid_count(domain); i++) {
        spk_solid_info solid = {.size = sizeof solid};
        (void)spk_domain_get_solid(domain, i, &solid);
        found->triangle_count += solid.triangle_count;
    }
    spk_status status = spk_domain_get_info(domain, &found->part);
    if (status == SPK_OK) {
        status = spk_domain_find_largest_ball(domain, found->ball_center, &found->ball_radius);
    }
    return console_relay(status, NULL, spk_domain_message(domain));
}

static void print_for_people(const facts *found, size_t warning_count) {
    const spk_part_info *part = &found->part;
    (void)printf("volume        %.8g\n", part->volume);
    (void)printf("centroid      %s\n", format_point(part->centroid, part->volume).text);
    (void)printf("size          %.6g x %.6g x %.6g\n", part->upper[0] - part->lower[0],
                 part->upper[1] - part->lower[1], part->upper[2] - part->lower[2]);
    (void)printf("bounds        %s to %s\n", format_point(part->lower, part->volume).text,
                 format_point(part->upper, part->volume).text);
    (void)printf("triangles     %llu\n", (unsigned long long)found->triangle_count);
    if (found->ball_radius > 0) {
        (void)printf("largest ball  radius %.6g at %s\n", found->ball_radius,
                     format_point(found->ball_center, part->volume).text);
    } else {
        (void)puts("largest ball  none found outside the holes and kept zones");
    }
    (void)printf("warnings      %zu\n", warning_count);
}

/* A warning may quote a file name that is not UTF-8, which JSON cannot hold. */
static json_t *pack_text(const char *text) {
    json_t *packed = json_string(text);
    char ascii[1024] = {0};
    for (size_t i = 0; !packed && text[i] != '\0' && i + 1 < sizeof ascii; i++) {
        ascii[i] = (char)((unsigned char)text[i] < 0x80 ? text[i] : '?');
    }
    return packed ? packed : json_string(ascii);
}

/* This and the other packers give NULL when memory runs out, and json_pack passes that on. */
static json_t *pack_warnings(const spk_io *io, const spk_domain *domain) {
    json_t *list = json_array();
    size_t on_reading = spk_io_warning_count(io);
    for (size_t i = 0; i < on_reading + spk_domain_warning_count(domain); i++) {
        const char *text =
            i < on_reading ? spk_io_warning(io, i) : spk_domain_warning(domain, i - on_reading);
        if (json_array_append_new(list, pack_text(text)) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static json_t *pack_vector(const double vector[3]) {
    return json_pack("[fff]", vector[0], vector[1], vector[2]);
}

static exit_status print_json(const facts *found, json_t *warnings) {
    const spk_part_info *part = &found->part;
    json_t *bounds = json_pack("[oo]", pack_vector(part->lower), pack_vector(part->upper));
    json_t *inertia = json_pack("[ooo]", pack_vector(part->inertia), pack_vector(part->inertia + 3),
                                pack_vector(part->inertia + 6));
    json_t *ball =
        json_pack("{so sf}", "center", pack_vector(found->ball_center), "radius", found->ball_radius);
    json_t *tree =
        json_pack("{sf so so sI so so so}", "volume", part->volume, "centroid", pack_vector(part->centroid),
                  "bounds", bounds, "triangles", (json_int_t)found->triangle_count, "warnings", warnings,
                  "largest_ball", ball, "inertia", inertia);
    bool is_printed = tree && json_dumpf(tree, stdout, JSON_INDENT(2)) == 0 && putchar('\n') != EOF;
    json_decref(tree);
    return is_printed || ferror(stdout) ? console_flush() : console_relay(SPK_ERROR_MEMORY, NULL, "");
}

exit_status run_info(invocation *run) {
    bool is_job = has_extension(run->arguments.operands[0], ".json");
    if (is_job && arguments_find(&run->arguments, OPTION_SCALE)) {
        return REFUSE("--scale is for a mesh; in a job, each mesh has its own \"scale\"");
    }
    exit_status status = is_job ? load_job(run) : load_part(run);
    spk_domain *domain = is_job ? spk_job_domain(run->job) : run->part;
    facts found;
    if (status == EXIT_OK) {
        status = gather(domain, &found);
    }
    if (status != EXIT_OK) {
        return status;
    }
    if (arguments_find(&run->arguments, OPTION_JSON)) {
        return print_json(&found, pack_warnings(run->io, domain));
    }
    print_for_people(&found, spk_io_warning_count(run->io) + spk_domain_warning_count(domain));
    return console_flush();
}
