#include "io/picture/picture.h"

#include <string.h>

#include "io/picture/stage.h"

static void draw_panels(const picture_stage *stage, rgb_image *image, view_sample *samples,
                        size_t panel_size) {
    const view_camera *camera = &stage->camera;
    image_panel first = {image, 0, 0};
    trace_cut_away(stage, samples);
    shade_panel(&first, camera, samples, NULL);
    mark_center_of_mass(&first, stage);

    image_panel second = {image, camera->is_stacked ? 0 : image->width / 2,
                          camera->is_stacked ? image->height / 2 : 0};
    view_sample *glass = samples + panel_size;
    memset(samples, 0, panel_size * sizeof *samples);
    trace_voids_and_back(stage, samples);
    trace_front(stage, glass);
    shade_panel(&second, camera, samples, glass);
    mark_center_of_mass(&second, stage);
}

spk_status draw_picture(spk_io *io, const spk_mesh *part, const spk_result *result, rgb_image *image) {
    picture_stage stage = {.part = part, .result = result, .box = mesh_bounds(part)};
    stage.camera = choose_camera(part, stage.box);
    stage.cut = choose_cut(&stage);
    const view_camera *camera = &stage.camera;
    image->width = camera->width / SAMPLES_ACROSS_PIXEL * (camera->is_stacked ? 1 : 2);
    image->height = camera->height / SAMPLES_ACROSS_PIXEL * (camera->is_stacked ? 2 : 1);
    image->pixels = io_allocate(io, (size_t)image->width * (size_t)image->height, 3);
    size_t panel_size = (size_t)camera->width * (size_t)camera->height;
    view_sample *samples = image->pixels ? io_allocate(io, 2 * panel_size, sizeof *samples) : NULL;
    if (!samples) {
        return SPK_ERROR_MEMORY;
    }
    draw_panels(&stage, image, samples, panel_size);
    io_release(io, samples);
    return SPK_OK;
}
