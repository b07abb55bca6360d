#include "geometry/wall_list.h"

void near_walls_add(near_walls *found, const wall *surface, vec3 center) {
    if (found->count < MAX_NEAR_WALLS) {
        found->walls[found->count++] = *surface;
        return;
    }
    found->is_exact = false;
    wall *farthest = NULL;
    double most = wall_depth(surface, center);
    for (size_t i = 0; i < found->count; i++) {
        double distance = wall_depth(&found->walls[i], center);
        if (distance > most) {
            most = distance;
            farthest = &found->walls[i];
        }
    }
    if (farthest) {
        *farthest = *surface;
    }
}

double near_walls_depth(const near_walls *found, vec3 point) {
    double least = INFINITY;
    for (size_t i = 0; i < found->count; i++) {
        least = lesser(least, wall_depth(&found->walls[i], point));
    }
    return least;
}
