#include "support/specimens.h"

#include <stdlib.h>

#include "support/testing.h"

static specimen_mesh mesh_for_quads(size_t quads) {
    specimen_mesh mesh = {calloc(6 * quads, sizeof(vec3)), 0};
    assert_non_null(mesh.corners);
    return mesh;
}

static void add_quad(specimen_mesh *mesh, const vec3 quad[4]) {
    for (int half = 1; half < 3; half++) {
        if (vec3_length(vec3_cross(vec3_sub(quad[half], quad[0]), vec3_sub(quad[half + 1], quad[0]))) > 0) {
            mesh->corners[mesh->corner_count++] = quad[0];
            mesh->corners[mesh->corner_count++] = quad[half];
            mesh->corners[mesh->corner_count++] = quad[half + 1];
        }
    }
}

static bool has_cube(uint32_t cubes, const int at[3]) {
    for (int axis = 0; axis < 3; axis++) {
        if (at[axis] < 0 || at[axis] > 2) {
            return false;
        }
    }
    return (cubes >> (unsigned)(at[0] + 3 * at[1] + 9 * at[2]) & 1U) != 0;
}

static void add_cube_face(specimen_mesh *mesh, const int at[3], int axis, int side, int cuts) {
    int u = (axis + 2 - side) % 3;
    int v = (axis + 1 + side) % 3;
    for (int square = 0; square < cuts * cuts; square++) {
        vec3 quad[4];
        for (int k = 0; k < 4; k++) {
            int column = at[u] * cuts + square % cuts + (k == 1 || k == 2);
            int row = at[v] * cuts + square / cuts + (k > 1);
            quad[k].at[axis] = at[axis] + side - 1.5;
            quad[k].at[u] = (double)column / cuts - 1.5;
            quad[k].at[v] = (double)row / cuts - 1.5;
        }
        add_quad(mesh, quad);
    }
}

specimen_mesh specimen_cubes(uint32_t cubes, int cuts) {
    specimen_mesh mesh = mesh_for_quads((size_t)(27 * 6) * cuts * cuts);
    for (int face = 0; face < 27 * 6; face++) {
        const int at[3] = {face % 3, face / 3 % 3, face / 9 % 3};
        int axis = face / 27 % 3;
        int side = face / 81;
        int beyond[3] = {at[0], at[1], at[2]};
        beyond[axis] += 2 * side - 1;
        if (has_cube(cubes, at) && !has_cube(cubes, beyond)) {
            add_cube_face(&mesh, at, axis, side, cuts);
        }
    }
    return mesh;
}

static vec3 torus_point(double ring, double tube, int steps, int column, int row) {
    double round = 2 * PI * (column % steps) / steps;
    double up = ring > 0 ? 2 * PI * (row % steps) / steps : PI * ((double)row / steps - 0.5);
    double across = ring > 0 || row % steps > 0 ? ring + tube * cos(up) : 0;
    return vec3_make(across * cos(round), across * sin(round), tube * sin(up));
}

specimen_mesh specimen_torus(double ring, double tube, int steps) {
    specimen_mesh mesh = mesh_for_quads((size_t)steps * steps);
    for (int square = 0; square < steps * steps; square++) {
        vec3 quad[4];
        for (int k = 0; k < 4; k++) {
            quad[k] =
                torus_point(ring, tube, steps, square % steps + (k == 1 || k == 2), square / steps + (k > 1));
        }
        add_quad(&mesh, quad);
    }
    return mesh;
}

void specimen_mesh_free(specimen_mesh *mesh) {
    free(mesh->corners);
}

static spk_status add_mesh(spk_domain *domain, const specimen *item) {
    spk_mesh *mesh = NULL;
    size_t count = item->mesh->corner_count;
    assert_ok(spk_mesh_create(NULL, &mesh));
    assert_ok(spk_mesh_set(mesh, item->mesh->corners, SPK_FLOAT64, 0, count, NULL, count / 3));
    spk_status status =
        spk_domain_add_mesh(domain, item->role, mesh, item->size[0], item->rotation, item->position);
    spk_mesh_free(mesh);
    return status;
}

static spk_status add_polyhedron(spk_domain *domain, const specimen *item) {
    specimen_mesh scaled = mesh_for_quads(item->mesh->corner_count);
    for (size_t i = 0; i < item->mesh->corner_count; i++) {
        scaled.corners[scaled.corner_count++] = vec3_scale(item->mesh->corners[i], item->size[0]);
    }
    spk_status status = spk_domain_add_polyhedron(domain, item->role, (const double *)scaled.corners,
                                                  scaled.corner_count, item->rotation, item->position);
    specimen_mesh_free(&scaled);
    return status;
}

spk_status specimen_add(spk_domain *domain, const specimen *item) {
    const double *size = item->size;
    switch (item->shape) {
    case SPK_BOX:
        return spk_domain_add_box(domain, item->role, size, item->rotation, item->position);
    case SPK_SPHERE:
        return spk_domain_add_sphere(domain, item->role, size[0], item->position);
    case SPK_CYLINDER:
        return spk_domain_add_cylinder(domain, item->role, size[0], size[2], item->rotation, item->position);
    case SPK_CONE:
        return spk_domain_add_cone(domain, item->role, size[0], size[1], size[2], item->rotation,
                                   item->position);
    case SPK_POLYHEDRON:
        return add_polyhedron(domain, item);
    default:
        return add_mesh(domain, item);
    }
}

spk_domain *specimen_domain(const specimen *items, size_t count) {
    spk_domain *domain = NULL;
    assert_ok(spk_domain_create(NULL, &domain));
    for (size_t i = 0; i < count; i++) {
        if (specimen_add(domain, &items[i]) != SPK_OK) {
            fail_msg("%s", spk_domain_message(domain));
        }
    }
    return domain;
}

const part *specimen_part(const spk_domain *domain) {
    const part *shape = NULL;
    message why;
    if (domain_get_part(domain, &shape, &why) != SPK_OK) {
        fail_msg("%s", why.text);
    }
    return shape;
}

/* Rodrigues' formula. */
static vec3 turn(vec3 point, int about, double degrees) {
    vec3 axis = vec3_make(about == 0, about == 1, about == 2);
    double angle = degrees * PI / 180;
    vec3 turned = vec3_add_scaled(vec3_scale(point, cos(angle)), sin(angle), vec3_cross(axis, point));
    return vec3_add_scaled(turned, point.at[about] * (1 - cos(angle)), axis);
}

static vec3 turn_back(const specimen *item, vec3 direction) {
    for (int axis = 2; axis >= 0; axis--) {
        direction = turn(direction, axis, -item->rotation[axis]);
    }
    return direction;
}

vec3 specimen_to_world(const specimen *item, vec3 local) {
    for (int axis = 0; axis < 3; axis++) {
        local = turn(local, axis, item->rotation[axis]);
    }
    return vec3_add(local, vec3_load(item->position));
}

static double segment_distance(vec3 point, vec3 from, vec3 to) {
    vec3 edge = vec3_sub(to, from);
    double share = vec3_dot(vec3_sub(point, from), edge) / fmax(vec3_dot(edge, edge), 1e-300);
    return vec3_distance(point, vec3_add_scaled(from, clamp(share, 0, 1), edge));
}

/* Solves for the foot's barycentric coordinates. */
static double face_distance(vec3 point, const vec3 *corner) {
    vec3 e = vec3_sub(corner[1], corner[0]);
    vec3 f = vec3_sub(corner[2], corner[0]);
    vec3 p = vec3_sub(point, corner[0]);
    double determinant = vec3_dot(e, e) * vec3_dot(f, f) - vec3_dot(e, f) * vec3_dot(e, f);
    double s = (vec3_dot(p, e) * vec3_dot(f, f) - vec3_dot(p, f) * vec3_dot(e, f)) / determinant;
    double t = (vec3_dot(p, f) * vec3_dot(e, e) - vec3_dot(p, e) * vec3_dot(e, f)) / determinant;
    if (s > 0 && t > 0 && s + t < 1) {
        return vec3_distance(p, vec3_add_scaled(vec3_scale(e, s), t, f));
    }
    return fmin(
        fmin(segment_distance(point, corner[0], corner[1]), segment_distance(point, corner[1], corner[2])),
        segment_distance(point, corner[2], corner[0]));
}

/* Van Oosterom and Strackee (1983). */
static double solid_angle(vec3 point, const vec3 *corner) {
    vec3 a = vec3_unit(vec3_sub(corner[0], point));
    vec3 b = vec3_unit(vec3_sub(corner[1], point));
    vec3 c = vec3_unit(vec3_sub(corner[2], point));
    return 2 * atan2(vec3_dot(a, vec3_cross(b, c)), 1 + vec3_dot(a, b) + vec3_dot(b, c) + vec3_dot(c, a));
}

static double mesh_distance(const specimen_mesh *mesh, vec3 point) {
    double least = INFINITY;
    double angle = 0;
    for (size_t i = 0; i < mesh->corner_count; i += 3) {
        least = fmin(least, face_distance(point, &mesh->corners[i]));
        angle += solid_angle(point, &mesh->corners[i]);
    }
    return angle > 2 * PI ? -least : least;
}

static double box_distance(const double size[3], vec3 point) {
    vec3 half = vec3_scale(vec3_load(size), 0.5);
    double outside = vec3_distance(point, vec3_max(vec3_min(point, half), vec3_scale(half, -1)));
    return outside > 0 ? outside
                       : -fmin(fmin(half.x - fabs(point.x), half.y - fabs(point.y)), half.z - fabs(point.z));
}

static double top_radius(const specimen *item) {
    return item->size[item->shape == SPK_CONE ? 1 : 0];
}

static double outline_distance(const specimen *item, vec3 local) {
    double half = item->size[2] / 2;
    vec3 point = vec3_make(hypot(local.x, local.y), local.z, 0);
    vec3 bottom = vec3_make(item->size[0], -half, 0);
    vec3 top = vec3_make(top_radius(item), half, 0);
    double least = fmin(segment_distance(point, vec3_make(0, -half, 0), bottom),
                        segment_distance(point, vec3_make(0, half, 0), top));
    least = fmin(least, segment_distance(point, bottom, top));
    return fabs(point.y) < half && point.x < bottom.x + (top.x - bottom.x) * (point.y + half) / (2 * half)
               ? -least
               : least;
}

double specimen_distance(const specimen *item, vec3 point) {
    vec3 local = turn_back(item, vec3_sub(point, vec3_load(item->position)));
    if (item->mesh) {
        return item->size[0] * mesh_distance(item->mesh, vec3_scale(local, 1 / item->size[0]));
    }
    if (item->shape == SPK_SPHERE) {
        return vec3_length(local) - item->size[0];
    }
    return item->shape == SPK_BOX ? box_distance(item->size, local) : outline_distance(item, local);
}

double specimen_support(const specimen *item, vec3 direction) {
    vec3 local = turn_back(item, direction);
    const double *size = item->size;
    double most = -INFINITY;
    if (item->mesh) {
        for (size_t i = 0; i < item->mesh->corner_count; i++) {
            most = fmax(most, size[0] * vec3_dot(local, item->mesh->corners[i]));
        }
    } else if (item->shape == SPK_SPHERE) {
        most = size[0] * vec3_length(local);
    } else if (item->shape == SPK_BOX) {
        most = (fabs(local.x) * size[0] + fabs(local.y) * size[1] + fabs(local.z) * size[2]) / 2;
    } else {
        double across = hypot(local.x, local.y);
        most =
            fmax(across * size[0] - local.z * size[2] / 2, across * top_radius(item) + local.z * size[2] / 2);
    }
    return most + vec3_dot(direction, vec3_load(item->position));
}
