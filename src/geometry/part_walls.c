/* part_find_walls: the walls of the body that holds the centre, and of the obstacles near it. */
#include "geometry/part_internal.h"
#include "geometry/wall_list.h"

enum {
    RETURN_SWEEPS = 4
};

/* A facet and the curved wall that it stands for point the same way to within this chord. */
static const double facet_angle = 0.3;

static bool has_other_in_range(const piece_set *members, const piece *own, const wall_query *query) {
    double range = query_range(query);
    probe at = {.point = query->center};
    box_walk walk;
    box_walk_start(&walk, &members->tree, (bounds){query->center, query->center}, range);
    for (uint32_t index = 0; box_walk_next(&walk, &index);) {
        const piece *other = &members->pieces[index];
        if (other != own && piece_distance(other, &at, range) < range) {
            return true;
        }
    }
    return false;
}

/* The number of the true wall that a facet stands for; the count of the walls if there is none. */
static size_t find_true_wall(const near_walls *true_walls, const wall *facet, vec3 center, double tolerance) {
    for (size_t i = 0; i < true_walls->count; i++) {
        const wall *candidate = &true_walls->walls[i];
        if (fabs(wall_depth(candidate, center) - wall_depth(facet, center)) <= tolerance &&
            vec3_distance(wall_gradient(candidate, center), wall_gradient(facet, center)) < facet_angle) {
            return i;
        }
    }
    return true_walls->count;
}

/* Where one body alone is deeper than the union's mesh, its walls replace the facets that stand for them. Its
 * other walls are buried. */
static void swap_in_true_walls(const near_walls *facets, const near_walls *true_walls, vec3 center,
                               double tolerance, near_walls *found) {
    double depth = near_walls_depth(true_walls, center);
    bool is_added[MAX_NEAR_WALLS] = {false};
    for (size_t i = 0; i < facets->count; i++) {
        wall facet = facets->walls[i];
        size_t match = find_true_wall(true_walls, &facet, center, tolerance);
        if (match == true_walls->count) {
            facet.offset += greater(depth - wall_depth(&facet, center), 0);
            near_walls_add(found, &facet, center);
        } else if (!is_added[match]) {
            is_added[match] = true;
            near_walls_add(found, &true_walls->walls[match], center);
        }
    }
}

static bool find_curved_union_walls(const piece_set *members, const piece *whole, const wall_query *query,
                                    near_walls *found) {
    const piece *own = NULL;
    probe at = {.point = query->center, .inside_limit = INFINITY};
    double own_depth = -piece_set_distance(members, &at, INFINITY, &own);
    if (own && (own_depth >= query_range(query) || !has_other_in_range(members, own, query))) {
        return piece_find_walls(own, query, found);
    }
    near_walls facets;
    near_walls_start(&facets);
    bool is_inside = piece_find_walls(whole, query, &facets);
    if (!own || own_depth < near_walls_depth(&facets, query->center)) {
        *found = facets;
    } else {
        near_walls true_walls;
        near_walls_start(&true_walls);
        is_inside = piece_find_walls(own, query, &true_walls);
        swap_in_true_walls(&facets, &true_walls, query->center, 2 * whole->tolerance, found);
    }
    found->is_exact = found->count == 0;
    return is_inside;
}

static const piece *choose_body(const piece_set *bodies, vec3 center) {
    const piece *body = bodies->count > 1 ? piece_set_find(bodies, center) : bodies->pieces;
    if (!body) {
        probe at = {.point = center};
        body = bodies->pieces;
        piece_set_distance(bodies, &at, INFINITY, &body);
    }
    return body;
}

static bool find_body_walls(const fused_bodies *bodies, const wall_query *query, near_walls *found) {
    const piece *body = choose_body(&bodies->pieces, query->center);
    return body->tolerance > 0 ? find_curved_union_walls(&bodies->members, body, query, found)
                               : piece_find_walls(body, query, found);
}

/* With no walls so far, obstacles matter out to the free depth. */
static double range_of_interest(const wall_query *query, const near_walls *found) {
    return found->count > 0 ? query_range(query) : found->free_depth;
}

static bool find_obstacle_walls(const piece_set *obstacles, const wall_query *query, near_walls *found) {
    bool is_clear = true;
    box_walk walk;
    box_walk_start(&walk, &obstacles->tree, (bounds){query->center, query->center},
                   range_of_interest(query, found));
    for (uint32_t index = 0; box_walk_next(&walk, &index);) {
        const piece *obstacle = &obstacles->pieces[index];
        if (bounds_gap_squared(obstacle->box, walk.box) <= walk.range * walk.range) {
            is_clear = piece_find_walls(obstacle, query, found) && is_clear;
            walk.range = range_of_interest(query, found);
        }
    }
    return is_clear;
}

/* Whether a point that gives way to each wall in turn comes to rest in the room. */
static bool walls_lead_back(const part *shape, const wall_query *query, const near_walls *found) {
    vec3 point = query->center;
    double margin = 0.01 * query_range(query);
    for (int sweep = 0; sweep < RETURN_SWEEPS; sweep++) {
        for (size_t i = 0; i < found->count; i++) {
            double push = greater(margin - wall_depth(&found->walls[i], point), 0);
            point = vec3_add_scaled(point, push, wall_gradient(&found->walls[i], point));
        }
    }
    probe at = {.point = point, .inside_limit = margin};
    return part_probe_depth(shape, &at) >= margin / 4;
}

/* The nearest way out of a hole may end in the air or in another hole. A ball within the room is a sure goal.
 */
static void lead_to_anchor(const part *shape, vec3 center, bool is_in_body, near_walls *found) {
    const anchor *nearest = shape->anchors;
    double least = INFINITY;
    for (size_t i = 0; i < shape->anchor_count; i++) {
        double distance = vec3_distance(center, shape->anchors[i].center) - shape->anchors[i].radius;
        if (distance < least) {
            least = distance;
            nearest = &shape->anchors[i];
        }
    }
    found->walls[0] = wall_reversed(wall_round(nearest->center, vec3_make(0, 0, 0), nearest->radius));
    found->walls[0].is_obstacle = is_in_body;
    found->count = 1;
    found->is_exact = false;
}

void part_find_walls(const part *shape, const wall_query *query, near_walls *found) {
    near_walls_start(found);
    bool is_in_body = find_body_walls(&shape->bodies, query, found);
    if (shape->obstacles.count == 0) {
        return;
    }
    bool is_clear = find_obstacle_walls(&shape->obstacles, query, found);
    if (!(is_in_body && is_clear) && shape->anchor_count > 0 && !walls_lead_back(shape, query, found)) {
        lead_to_anchor(shape, query->center, is_in_body, found);
    }
}
