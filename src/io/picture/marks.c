/* The centre of mass, drawn over a panel as the quartered disc of engineering drawings. Lengths are pixels.
 */
#include "io/picture/stage.h"

static const vec3 dark = {.at = {20, 28, 44}};
static const vec3 white = {.at = {255, 255, 255}};
static const double symbol_radius = 14;
static const double halo = 1.5;

typedef struct panel_pen {
    const image_panel *panel;
    const view_camera *camera;
} panel_pen;

static vec3 to_pixels(const view_camera *camera, vec3 point) {
    vec3 seen = point_to_view(camera, point);
    return vec3_make(seen.x / SAMPLES_ACROSS_PIXEL, seen.y / SAMPLES_ACROSS_PIXEL, 0);
}

static double distance_to_segment(vec3 point, vec3 from, vec3 to) {
    vec3 along = vec3_sub(to, from);
    double share = vec3_dot(vec3_sub(point, from), along) / greater(vec3_dot(along, along), 1e-12);
    return vec3_distance(point, vec3_add_scaled(from, clamp(share, 0, 1), along));
}

/* Paints all within `radius` of a segment; if `is_quartered`, only two opposite quarters about its start. */
static void paint(const panel_pen *pen, vec3 from, vec3 to, double radius, vec3 colour, bool is_quartered) {
    int width = pen->camera->width / SAMPLES_ACROSS_PIXEL,
        height = pen->camera->height / SAMPLES_ACROSS_PIXEL;
    vec3 low = vec3_min(from, to), high = vec3_max(from, to);
    for (int y = (int)clamp(low.y - radius - 1, 0, height); y < (int)clamp(high.y + radius + 2, 0, height);
         y++) {
        for (int x = (int)clamp(low.x - radius - 1, 0, width); x < (int)clamp(high.x + radius + 2, 0, width);
             x++) {
            double cover = clamp(radius + 0.5 - distance_to_segment(vec3_make(x, y, 0), from, to), 0, 1);
            if (is_quartered) {
                cover *= 0.5 + 2 * clamp(x - from.x, -0.5, 0.5) * clamp(y - from.y, -0.5, 0.5);
            }
            unsigned char *pixel = panel_pixel(pen->panel, pen->camera, x, y);
            for (int channel = 0; channel < 3; channel++) {
                pixel[channel] =
                    (unsigned char)lround(pixel[channel] + cover * (colour.at[channel] - pixel[channel]));
            }
        }
    }
}

/* The halo keeps it legible on any ground. */
static void draw_stroke(const panel_pen *pen, vec3 from, vec3 to, double radius) {
    paint(pen, from, to, radius + halo, white, false);
    paint(pen, from, to, radius, dark, false);
}

static void draw_plumb_line(const panel_pen *pen, vec3 top, vec3 foot) {
    const double period = 13, dash = 5;
    int dashes = (int)clamp((top.y - foot.y) / period, 0, pen->camera->height);
    for (int i = 1; i < dashes; i++) {
        vec3 start = vec3_make(foot.x, foot.y + i * period, 0);
        draw_stroke(pen, start, vec3_make(start.x, start.y + dash, 0), 0.9);
    }
    draw_stroke(pen, foot, foot, 3.5);
}

void mark_center_of_mass(const image_panel *panel, const picture_stage *stage) {
    spk_report report = {.size = sizeof report};
    (void)spk_result_get_report(stage->result, &report);
    vec3 center = vec3_load(report.center_of_mass);
    if (!vec3_is_finite(center)) {
        return;
    }
    panel_pen pen = {panel, &stage->camera};
    vec3 now = to_pixels(pen.camera, center), before = to_pixels(pen.camera, vec3_load(report.part_centroid));
    draw_plumb_line(&pen, now, to_pixels(pen.camera, vec3_make(center.x, center.y, stage->box.lower.z)));
    if (vec3_distance(now, before) > symbol_radius) {
        draw_stroke(&pen, before, now, 0.9);
        draw_stroke(&pen, before, before, 6);
        paint(&pen, before, before, 4, white, false);
    }
    draw_stroke(&pen, now, now, symbol_radius);
    paint(&pen, now, now, symbol_radius - 2, white, true);
}
