/* What the steps of drawing share. View space is measured in samples: x to the right, y up from the bottom of
 * a panel, and z towards the eye. The projection is parallel. */
#ifndef IO_PICTURE_STAGE_H
#define IO_PICTURE_STAGE_H

#include "io/mesh_view.h"
#include "io/picture/picture.h"
#include "sparsepack/solve.h"

enum {
    SAMPLES_ACROSS_PIXEL = 2
};

typedef struct view_camera {
    vec3 right, up, toward_eye; /* in the world; of unit length */
    vec3 focus;                 /* the point of the world that is in the middle of a panel */
    double scale;               /* samples in a unit of length */
    double half_depth;          /* of the part, in samples */
    int width, height;          /* of a panel, in samples */
    bool is_stacked;            /* the second panel is below the first, not beside it */
} view_camera;

/* The corner that is cut away: all that is beyond `corner` along each of the three axes, on the eye's side.
 * `corner` is far behind the part along an axis that does not bound the cut. */
typedef struct corner_cut {
    vec3 corner;
    vec3 sign; /* 1 or -1: the eye's side of each axis */
} corner_cut;

typedef struct picture_stage {
    const spk_mesh *part;
    const spk_result *result;
    bounds box;
    view_camera camera;
    corner_cut cut;
} picture_stage;

/* Frames the part, from the side that shows the most of it. */
view_camera choose_camera(const spk_mesh *part, bounds box);

/* The cut whose faces show the most voids to the stage's camera. */
corner_cut choose_cut(const picture_stage *stage);

static inline vec3 direction_to_view(const view_camera *camera, vec3 direction) {
    return vec3_make(vec3_dot(direction, camera->right), vec3_dot(direction, camera->up),
                     vec3_dot(direction, camera->toward_eye));
}

static inline vec3 point_to_view(const view_camera *camera, vec3 point) {
    vec3 middle = vec3_make(0.5 * (camera->width - 1), 0.5 * (camera->height - 1), 0);
    return vec3_add_scaled(middle, camera->scale, direction_to_view(camera, vec3_sub(point, camera->focus)));
}

/* In view space: from above the eye's left shoulder. */
static inline vec3 toward_lamp(void) {
    return vec3_make(-0.24, 0.42, 0.875);
}

typedef enum surface_kind {
    SEEN_NOTHING,
    SEEN_SKIN,   /* the part's own surface */
    SEEN_CUT,    /* material, on a face of the cut */
    SEEN_CAVITY, /* the inside of a void */
    SEEN_BALL    /* a void drawn as a solid */
} surface_kind;

/* What one line of sight meets. Shares from 0 to 1 are kept as 0 to 255. */
typedef struct view_sample {
    float z;
    int8_t normal[3]; /* on the eye's side; times 127 */
    uint8_t kind;
    uint8_t shadow;    /* the share of the lamp that is hidden */
    uint8_t enclosure; /* the share of the sky that is hidden */
    uint8_t faintness; /* of its outline, which would blot out a small void */
    int8_t exits;      /* how often the line leaves the material; behind the cut, less how often it enters */
} view_sample;

/* Each fills a zeroed panel of samples. */
void trace_cut_away(const picture_stage *stage, view_sample *samples);
void trace_front(const picture_stage *stage, view_sample *samples);
void trace_voids_and_back(const picture_stage *stage, view_sample *samples);

/* The place of a panel within the image. */
typedef struct image_panel {
    rgb_image *image;
    int left, top;
} image_panel;

static inline unsigned char *panel_pixel(const image_panel *panel, const view_camera *camera, int x, int y) {
    size_t row = (size_t)(panel->top + camera->height / SAMPLES_ACROSS_PIXEL - 1 - y);
    return panel->image->pixels + 3 * (row * (size_t)panel->image->width + (size_t)(panel->left + x));
}

/* Lights and outlines the samples. `glass` may be NULL; it is drawn over them, nearly clear. */
void shade_panel(const image_panel *panel, const view_camera *camera, const view_sample *samples,
                 const view_sample *glass);

/* Draws the centre of mass, its plumb line, and where it was before the hollowing. */
void mark_center_of_mass(const image_panel *panel, const picture_stage *stage);

#endif
