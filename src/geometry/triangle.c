#include "geometry/triangle.h"

/* Below this ratio of height to length, rounding blurs which side of an edge a point is on. */
static const double least_aspect = 1e-10;

double triangles_area(const trimesh *mesh) {
    double area = 0;
    for (size_t face = 0; face < mesh->triangle_count; face++) {
        area += vec3_length(triangle_area_normal(mesh, face)) / 2;
    }
    return area;
}

static vec3 longer_of(vec3 a, vec3 b) {
    return vec3_dot(a, a) > vec3_dot(b, b) ? a : b;
}

vec3 triangle_normal(vec3 a, vec3 b, vec3 c) {
    vec3 longest = longer_of(longer_of(vec3_sub(b, a), vec3_sub(c, b)), vec3_sub(a, c));
    double length_squared = vec3_dot(longest, longest);
    vec3 normal = vec3_cross(vec3_sub(b, a), vec3_sub(c, a));
    if (!(vec3_length(normal) > least_aspect * length_squared)) {
        return vec3_make(0, 0, 0);
    }
    /* A sliver's normal is noisy. Squared up to the longest edge, its plane still holds all the corners. */
    return vec3_unit(vec3_add_scaled(normal, -vec3_dot(normal, longest) / length_squared, longest));
}

/* Leaves the distance squared. */
static contact edge_contact(vec3 from, vec3 to, int corner, vec3 point) {
    vec3 edge = vec3_sub(to, from);
    double along = vec3_dot(vec3_sub(point, from), edge);
    double length_squared = vec3_dot(edge, edge);
    contact found = {.point = from, .kind = ON_CORNER, .corner = corner};
    if (along >= length_squared) {
        found.point = to;
        found.corner = (corner + 1) % 3;
    } else if (along > 0) {
        found.point = vec3_add_scaled(from, along / length_squared, edge);
        found.kind = ON_EDGE;
    }
    vec3 gap = vec3_sub(point, found.point);
    found.distance = vec3_dot(gap, gap);
    return found;
}

contact triangle_contact(const trimesh *mesh, uint32_t face, vec3 normal, vec3 point) {
    contact best = {.distance = INFINITY, .kind = ON_FACE};
    for (int corner = 0; corner < 3; corner++) {
        vec3 from = trimesh_corner(mesh, face, corner);
        vec3 to = trimesh_corner(mesh, face, (corner + 1) % 3);
        if (vec3_dot(vec3_cross(normal, vec3_sub(to, from)), vec3_sub(point, from)) <= 0) {
            contact found = edge_contact(from, to, corner, point);
            if (found.distance < best.distance) {
                best = found;
            }
        }
    }
    best.face = face;
    if (best.kind == ON_FACE) {
        double height = vec3_dot(normal, vec3_sub(point, trimesh_corner(mesh, face, 0)));
        best.point = vec3_add_scaled(point, -height, normal);
        best.distance = fabs(height);
    } else {
        best.distance = sqrt(best.distance);
    }
    return best;
}
