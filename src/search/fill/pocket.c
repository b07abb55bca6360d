#include "search/fill/pocket.h"

enum {
    MAX_SIDES = 40,
    CLIMBING_STEPS = 10
};

/* In evaluations of one void. */
static const double work_per_scanned_bead = 0.015;
static const double work_per_side = 2.5;

typedef struct pocket_sides {
    cell_walls near;
    size_t count;
    bead beads[MAX_SIDES];
} pocket_sides;

static void gather_sides(patch *self, vec3 point, double range, pocket_sides *sides) {
    uint16_t near[MAX_BEADS + 1];
    size_t count = self->kernels->list_near(&self->beads, point, range, near);
    for (sides->count = 0; sides->count < count && sides->count < MAX_SIDES; sides->count++) {
        sides->beads[sides->count] = patch_bead(self, near[sides->count]);
    }
    for (size_t lane = 0; lane < self->free_voids.count && sides->count < MAX_SIDES; lane++) {
        bead one = patch_mover(self, lane);
        vec3 between = vec3_sub(point, one.center);
        sides->beads[sides->count] = one;
        sides->count += vec3_dot(between, between) < (range + one.radius) * (range + one.radius);
    }
    self->work +=
        work_per_scanned_bead * (double)self->beads.count + work_per_side * (double)(sides->count + 8);
}

/* Gives the room at a point, up to `probe`, and the shift that eases the overlaps of a ball of that size. */
static double press_probe(const pocket_sides *sides, vec3 point, double probe, vec3 *shift) {
    double deepest = 0;
    double touching = 0;
    vec3 push = vec3_make(0, 0, 0);
    for (size_t k = 0; k < sides->count; k++) {
        vec3 between = vec3_sub(point, sides->beads[k].center);
        double distance = vec3_length(between) + 1e-9 * probe;
        double overlap = greater(probe + sides->beads[k].radius - distance, 0);
        push = vec3_add_scaled(push, overlap / distance, between);
        deepest = greater(deepest, overlap);
        touching += overlap > 0;
    }
    for (size_t k = 0; k < sides->near.count; k++) {
        double overlap = probe - wall_distance(&sides->near.walls[k], point);
        if (overlap > 0) {
            push = vec3_add_scaled(push, overlap, wall_gradient(&sides->near.walls[k], point));
            deepest = greater(deepest, overlap);
            touching++;
        }
    }
    *shift = vec3_scale(push, 1 / greater(0.4 * touching, 1));
    return probe - deepest;
}

bead patch_find_pocket(patch *self, vec3 start) {
    double least_room = self->rules.min_radius + self->rules.wall;
    double probe = 1.3 * least_room;
    pocket_sides sides;
    gather_sides(self, start, 2 * least_room, &sides);
    sides.near = wall_cache_look_up(&self->walls, start, probe, true);
    bead best = {start, -INFINITY};
    vec3 point = start;
    for (int step = 0; step < CLIMBING_STEPS; step++) {
        vec3 shift;
        double room = press_probe(&sides, point, probe, &shift);
        best = room > best.radius ? (bead){point, room} : best;
        point = vec3_add(point, shift);
        probe = clamp(room + 0.5 * least_room * (1 - (double)step / CLIMBING_STEPS), least_room / 2,
                      1.3 * least_room);
    }
    best.radius -= self->rules.wall;
    return best;
}
