/* Finds what each line of sight meets. Triangles are filled by edge functions on a grid of whole numbers
 * (Pineda, "A parallel algorithm for polygon rasterization", 1988), so a sample on a shared edge belongs to
 * just one of them, and the surfaces behind the cut add up to its winding number. Voids are exact balls. */
#include "io/picture/stage.h"

enum {
    SUBSAMPLES = 256
};

typedef enum trace_mode {
    KEEP_NEAREST,
    KEEP_FARTHEST,
    KEEP_NEAREST_BEHIND_CUT
} trace_mode;

typedef struct view_tracer {
    const picture_stage *stage;
    view_sample *samples;
    trace_mode mode;
    vec3 cut_corner; /* in view space, as are the next */
    vec3 cut_normals[3];
    vec3 cut_planes[3]; /* z = x * plane.x + y * plane.y + plane.z */
} view_tracer;

static view_tracer start_tracer(const picture_stage *stage, view_sample *samples, trace_mode mode) {
    view_tracer tracer = {.stage = stage,
                          .samples = samples,
                          .mode = mode,
                          .cut_corner = point_to_view(&stage->camera, stage->cut.corner)};
    tracer.cut_corner.z -= 0.05; /* so that a face of the part in the plane of the cut goes with it */
    for (int axis = 0; axis < 3; axis++) {
        vec3 outward = vec3_make(0, 0, 0);
        outward.at[axis] = stage->cut.sign.at[axis];
        vec3 normal = direction_to_view(&stage->camera, outward);
        tracer.cut_normals[axis] = normal;
        tracer.cut_planes[axis] =
            vec3_scale(vec3_make(-normal.x, -normal.y, vec3_dot(normal, tracer.cut_corner)), 1 / normal.z);
    }
    return tracer;
}

static view_sample *sample_at(const view_tracer *tracer, int x, int y) {
    return &tracer->samples[(size_t)y * (size_t)tracer->stage->camera.width + (size_t)x];
}

/* Where a line of sight leaves the corner that is cut away, and through which face. */
static double cut_z(const view_tracer *tracer, int x, int y, int *face) {
    double nearest = -INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        double z = vec3_dot(tracer->cut_planes[axis], vec3_make(x, y, 1));
        *face = z > nearest ? axis : *face;
        nearest = greater(z, nearest);
    }
    return nearest;
}

/* How far a point is within the corner that is cut away; negative in what remains. */
static double depth_in_cut(const view_tracer *tracer, vec3 point) {
    vec3 offset = vec3_sub(point, tracer->cut_corner);
    const vec3 *normals = tracer->cut_normals;
    return lesser(vec3_dot(offset, normals[0]),
                  lesser(vec3_dot(offset, normals[1]), vec3_dot(offset, normals[2])));
}

static void record(view_sample *sample, surface_kind kind, double z, vec3 normal) {
    sample->kind = (uint8_t)kind;
    sample->z = (float)z;
    for (int axis = 0; axis < 3; axis++) {
        sample->normal[axis] = (int8_t)(127.49 * normal.at[axis]);
    }
}

static uint8_t to_share(double value) {
    return (uint8_t)(255 * clamp(value, 0, 1));
}

typedef struct sample_range {
    int first, last;
} sample_range;

static sample_range samples_between(double low, double high, int count) {
    return (sample_range){(int)clamp(ceil(low), 0, count), (int)clamp(floor(high), -1, count - 1)};
}

static void meet_skin(const view_tracer *tracer, int x, int y, double z, vec3 normal, bool faces_eye) {
    view_sample *sample = sample_at(tracer, x, y);
    if (tracer->mode == KEEP_NEAREST_BEHIND_CUT && z > cut_z(tracer, x, y, &(int){0})) {
        return;
    }
    sample->exits = (int8_t)(sample->exits + (faces_eye ? -1 : 1));
    if (sample->kind == SEEN_NOTHING || (z > sample->z) == (tracer->mode != KEEP_FARTHEST)) {
        record(sample, SEEN_SKIN, z, normal);
    }
}

/* Twice the area between an edge and the sample at x, y: x * across + y * along + offset. */
typedef struct edge_function {
    int64_t across, along, offset;
    int64_t least; /* the least value that is inside: 0 for one of two opposite edges, and 1 for the other */
} edge_function;

static edge_function make_edge(vec3 from, vec3 to) {
    int64_t x = llrint(from.x * SUBSAMPLES), y = llrint(from.y * SUBSAMPLES);
    int64_t dx = llrint(to.x * SUBSAMPLES) - x, dy = llrint(to.y * SUBSAMPLES) - y;
    return (edge_function){-dy * SUBSAMPLES, dx * SUBSAMPLES, dy * x - dx * y, dy > 0 || (dy == 0 && dx > 0)};
}

/* Narrows a row to about the samples inside, so that a long thin triangle costs only its area. */
static sample_range span_of_row(const edge_function edges[3], int y, int width) {
    double low = 0, high = width;
    for (int k = 0; k < 3; k++) {
        if (edges[k].across != 0) {
            double crossing = -(double)(y * edges[k].along + edges[k].offset) / (double)edges[k].across;
            low = edges[k].across > 0 ? greater(low, crossing) : low;
            high = edges[k].across < 0 ? lesser(high, crossing) : high;
        }
    }
    return samples_between(low - 0.5, high + 0.5, width);
}

/* The corners are anticlockwise. */
static void fill_triangle(const view_tracer *tracer, const vec3 corners[3], bool faces_eye) {
    const view_camera *camera = &tracer->stage->camera;
    const edge_function edges[3] = {make_edge(corners[1], corners[2]), make_edge(corners[2], corners[0]),
                                    make_edge(corners[0], corners[1])};
    double area = (double)(edges[0].offset + edges[1].offset + edges[2].offset);
    vec3 normal = unit_normal(corners);
    sample_range rows =
        samples_between(lesser(corners[0].y, lesser(corners[1].y, corners[2].y)) - 0.01,
                        greater(corners[0].y, greater(corners[1].y, corners[2].y)) + 0.01, camera->height);
    for (int y = rows.first; y <= rows.last; y++) {
        sample_range span = span_of_row(edges, y, camera->width);
        for (int x = span.first; x <= span.last; x++) {
            bool is_inside = true;
            double z = 0;
            for (int k = 0; k < 3; k++) {
                int64_t weight = x * edges[k].across + y * edges[k].along + edges[k].offset;
                is_inside = is_inside && weight >= edges[k].least;
                z += (double)weight * corners[k].z;
            }
            if (is_inside) {
                meet_skin(tracer, x, y, z / area, normal, faces_eye);
            }
        }
    }
}

static void trace_skin(const view_tracer *tracer) {
    const picture_stage *stage = tracer->stage;
    for (size_t face = 0; face < spk_mesh_triangle_count(stage->part); face++) {
        vec3 a = point_to_view(&stage->camera, mesh_corner(stage->part, face, 0));
        vec3 b = point_to_view(&stage->camera, mesh_corner(stage->part, face, 1));
        vec3 c = point_to_view(&stage->camera, mesh_corner(stage->part, face, 2));
        int64_t area = make_edge(a, b).offset + make_edge(b, c).offset + make_edge(c, a).offset;
        if (area > 0 && tracer->mode != KEEP_FARTHEST) {
            fill_triangle(tracer, (vec3[]){a, b, c}, true);
        } else if (area < 0 && tracer->mode != KEEP_NEAREST) {
            fill_triangle(tracer, (vec3[]){a, c, b}, false);
        }
    }
}

static void cap_cut(const view_tracer *tracer) {
    for (int y = 0; y < tracer->stage->camera.height; y++) {
        for (int x = 0; x < tracer->stage->camera.width; x++) {
            view_sample *sample = sample_at(tracer, x, y);
            if (sample->exits > 0) {
                int face = 0;
                double z = cut_z(tracer, x, y, &face);
                record(sample, SEEN_CUT, z, tracer->cut_normals[face]);
            }
        }
    }
}

typedef struct view_ball {
    vec3 center;
    double radius;
    uint8_t faintness;
} view_ball;

/* Light reaches the wall of a cavity if its chord through the ball starts in the opening. */
static void meet_cavity(const view_tracer *tracer, const view_ball *ball, view_sample *sample,
                        vec3 near_side) {
    double half_chord = near_side.z * ball->radius;
    if (sample->kind != SEEN_CUT || fabs(sample->z - ball->center.z) >= half_chord) {
        return;
    }
    vec3 normal = vec3_make(-near_side.x, -near_side.y, near_side.z);
    vec3 wall = vec3_add_scaled(ball->center, -ball->radius, normal);
    vec3 entry =
        vec3_add_scaled(wall, 2 * ball->radius * greater(vec3_dot(normal, toward_lamp()), 0), toward_lamp());
    record(sample, SEEN_CAVITY, wall.z, normal);
    sample->shadow = to_share(0.45 - 2 * depth_in_cut(tracer, entry) / ball->radius);
    sample->enclosure = to_share(0.1 - 0.2 * depth_in_cut(tracer, ball->center) / ball->radius);
    sample->faintness = ball->faintness;
}

static void meet_ball(const view_tracer *tracer, const view_ball *ball, view_sample *sample, vec3 near_side) {
    double z = ball->center.z + near_side.z * ball->radius;
    if (tracer->mode == KEEP_NEAREST_BEHIND_CUT) {
        meet_cavity(tracer, ball, sample, near_side);
    } else if (sample->kind != SEEN_BALL || z > sample->z) {
        record(sample, SEEN_BALL, z, near_side);
        sample->faintness = ball->faintness;
    }
}

static void fill_ball(const view_tracer *tracer, const view_ball *ball) {
    const view_camera *camera = &tracer->stage->camera;
    sample_range rows =
        samples_between(ball->center.y - ball->radius, ball->center.y + ball->radius, camera->height);
    sample_range columns =
        samples_between(ball->center.x - ball->radius, ball->center.x + ball->radius, camera->width);
    for (int y = rows.first; y <= rows.last; y++) {
        for (int x = columns.first; x <= columns.last; x++) {
            double across = (x - ball->center.x) / ball->radius, up = (y - ball->center.y) / ball->radius;
            double rest = 1 - across * across - up * up;
            if (rest > 0) {
                meet_ball(tracer, ball, sample_at(tracer, x, y), vec3_make(across, up, sqrt(rest)));
            }
        }
    }
}

static void trace_voids(const view_tracer *tracer) {
    const picture_stage *stage = tracer->stage;
    for (size_t i = 0; i < spk_result_count(stage->result); i++) {
        view_ball ball = {
            .center = point_to_view(&stage->camera, vec3_load(spk_result_centers(stage->result) + 3 * i)),
            .radius = stage->camera.scale * spk_result_radii(stage->result)[i]};
        ball.faintness = to_share(1.1 - ball.radius / (16 * SAMPLES_ACROSS_PIXEL));
        if (tracer->mode != KEEP_NEAREST_BEHIND_CUT ||
            fabs(depth_in_cut(tracer, ball.center)) < ball.radius) {
            fill_ball(tracer, &ball);
        }
    }
}

void trace_cut_away(const picture_stage *stage, view_sample *samples) {
    view_tracer tracer = start_tracer(stage, samples, KEEP_NEAREST_BEHIND_CUT);
    trace_skin(&tracer);
    cap_cut(&tracer);
    trace_voids(&tracer);
}

void trace_front(const picture_stage *stage, view_sample *samples) {
    view_tracer tracer = start_tracer(stage, samples, KEEP_NEAREST);
    trace_skin(&tracer);
}

void trace_voids_and_back(const picture_stage *stage, view_sample *samples) {
    view_tracer tracer = start_tracer(stage, samples, KEEP_FARTHEST);
    trace_skin(&tracer);
    trace_voids(&tracer);
}
