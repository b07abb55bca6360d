/* Chooses the view and the cut. */
#include "io/picture/stage.h"

enum {
    IMAGE_WIDTH = 1600, /* in pixels, as are the next three */
    LEAST_HEIGHT = 240,
    GREATEST_HEIGHT = 900,
    MARGIN = 44,
    CUT_STEPS = 40,
    CUT_ROUNDS = 3,
    MAX_VOIDS_SCORED = 4000
};

/* A part that is this much wider than high gets the whole width for each panel. */
static const double stacking_aspect = 2.2;

/* The share of the part's extent, at either end, in which no face of the cut may lie. */
static const double cut_margin = 0.25;

/* From the front right and above, with z up, and leaning towards the broadest face of the box. */
static vec3 choose_direction(bounds box) {
    vec3 edges = vec3_sub(box.upper, box.lower);
    double shortest = greater(lesser(edges.x, lesser(edges.y, edges.z)), 1e-300);
    vec3 toward_eye = edges.y > 1.2 * edges.x ? vec3_make(0.72, -0.52, 0.46) : vec3_make(0.52, -0.72, 0.46);
    for (int axis = 0; axis < 3; axis++) {
        toward_eye.at[axis] *= pow(greater(shortest / greater(edges.at[axis], shortest), 0.1), 0.3);
    }
    return vec3_unit(toward_eye);
}

static void frame(view_camera *camera, vec3 extent) {
    camera->is_stacked = extent.x > stacking_aspect * extent.y;
    int width = camera->is_stacked ? IMAGE_WIDTH : IMAGE_WIDTH / 2;
    int greatest_height = camera->is_stacked ? GREATEST_HEIGHT / 2 : GREATEST_HEIGHT;
    double pixels_in_unit =
        lesser((width - 2 * MARGIN) / extent.x, (greatest_height - 2 * MARGIN) / extent.y);
    int height = (int)clamp(round(pixels_in_unit * extent.y) + 2 * MARGIN, LEAST_HEIGHT, greatest_height);
    camera->scale = SAMPLES_ACROSS_PIXEL * pixels_in_unit;
    camera->half_depth = 0.5 * camera->scale * extent.z;
    camera->width = SAMPLES_ACROSS_PIXEL * width;
    camera->height = SAMPLES_ACROSS_PIXEL * height;
}

view_camera choose_camera(const spk_mesh *part, bounds box) {
    view_camera camera = {.toward_eye = choose_direction(box)};
    camera.right = vec3_unit(vec3_cross(vec3_make(0, 0, 1), camera.toward_eye));
    camera.up = vec3_cross(camera.toward_eye, camera.right);
    bounds seen = bounds_empty();
    for (size_t i = 0; i < spk_mesh_vertex_count(part); i++) {
        seen = bounds_include(seen, direction_to_view(&camera, mesh_vertex(part, i)));
    }
    vec3 middle = bounds_center(seen);
    camera.focus = vec3_add_scaled(vec3_add_scaled(vec3_scale(camera.right, middle.x), middle.y, camera.up),
                                   middle.z, camera.toward_eye);
    frame(&camera, vec3_sub(seen.upper, seen.lower));
    return camera;
}

/* How much of a ball the cut lays open to the eye: 1 for a face through its centre that is seen square on.
 * `beyond` is how far its centre is past each face, in radii. */
static double opening(vec3 beyond, vec3 toward_eye) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        double disc = greater(1 - beyond.at[axis] * beyond.at[axis], 0);
        double within_face = clamp(0.5 + 0.5 * beyond.at[(axis + 1) % 3], 0, 1) *
                             clamp(0.5 + 0.5 * beyond.at[(axis + 2) % 3], 0, 1);
        sum += disc * within_face * fabs(toward_eye.at[axis]);
    }
    return sum;
}

/* Openings count by their radius, between their number and their area. Voids that are cut away stand for how
 * much of the part is lost from view. */
static double score_cut(const picture_stage *stage, const corner_cut *cut) {
    size_t count = spk_result_count(stage->result);
    double shown = 0, lost = 0, all = 0;
    for (size_t i = 0; i < count; i += 1 + count / MAX_VOIDS_SCORED) {
        double radius = spk_result_radii(stage->result)[i];
        vec3 beyond = vec3_sub(vec3_load(spk_result_centers(stage->result) + 3 * i), cut->corner);
        for (int axis = 0; axis < 3; axis++) {
            beyond.at[axis] *= cut->sign.at[axis] / radius;
        }
        shown += radius * opening(beyond, stage->camera.toward_eye);
        lost += beyond.x > 0 && beyond.y > 0 && beyond.z > 0 ? radius : 0;
        all += radius;
    }
    return count > 0 ? shown * (1 - 0.6 * lost / all) : 0;
}

static double improve_cut(const picture_stage *stage, corner_cut *cut, int axis) {
    double lower = stage->box.lower.at[axis], extent = stage->box.upper.at[axis] - lower;
    double best = score_cut(stage, cut);
    corner_cut trial = *cut;
    for (int step = 0; step <= CUT_STEPS; step++) {
        trial.corner.at[axis] = lower + extent * (cut_margin + (1 - 2 * cut_margin) * step / CUT_STEPS);
        double score = score_cut(stage, &trial);
        if (score > best) {
            best = score;
            *cut = trial;
        }
    }
    return best;
}

/* Starts in the middle, with a face across each of the axes in the set `faces`. */
static double search_cut(const picture_stage *stage, unsigned faces, corner_cut *cut) {
    cut->corner = bounds_center(stage->box);
    for (int axis = 0; axis < 3; axis++) {
        cut->sign.at[axis] = copysign(1, stage->camera.toward_eye.at[axis]);
        cut->corner.at[axis] -= faces >> axis & 1 ? 0 : cut->sign.at[axis] * bounds_diagonal(stage->box);
    }
    double score = 0;
    for (int turn = 0; turn < 3 * CUT_ROUNDS; turn++) {
        score = faces >> turn % 3 & 1 ? improve_cut(stage, cut, turn % 3) : score;
    }
    return score;
}

/* If the middle of the part has no voids, a plane through the largest shows at least that one. */
static void cut_through_largest(const picture_stage *stage, corner_cut *cut) {
    const double *radii = spk_result_radii(stage->result);
    size_t largest = 0;
    for (size_t i = 1; i < spk_result_count(stage->result); i++) {
        largest = radii[i] > radii[largest] ? i : largest;
    }
    cut->corner = vec3_add_scaled(bounds_center(stage->box), -bounds_diagonal(stage->box), cut->sign);
    cut->corner.y = spk_result_centers(stage->result)[3 * largest + 1];
}

corner_cut choose_cut(const picture_stage *stage) {
    corner_cut best;
    double best_score = search_cut(stage, 7, &best);
    for (unsigned faces = 6; faces > 0; faces--) {
        corner_cut cut;
        double score = search_cut(stage, faces, &cut);
        if (score > best_score) {
            best_score = score;
            best = cut;
        }
    }
    if (best_score == 0 && spk_result_count(stage->result) > 0) {
        cut_through_largest(stage, &best);
    }
    return best;
}
