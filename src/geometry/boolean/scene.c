#include "geometry/boolean/scene.h"

#include <stdlib.h>

#include "base/random.h"
#include "geometry/surface/orient.h"
#include "geometry/surface/outward.h"

enum {
    LEAF_SIZE = 4
};

static const double jitter = 0.125; /* in grains */

static void move_vertices(scene *stage, vec3 *steps, double grain, uint64_t seed) {
    const trimesh *mesh = stage->mesh;
    rng random = rng_stream(seed, 0);
    for (size_t face = 0; face < mesh->triangle_count; face++) {
        double swelling = stage->settings[stage->shells->of_face[face]].swelling;
        for (int corner = 0; corner < 3; corner++) {
            uint32_t vertex = mesh->triangles[face].corner[corner];
            stage->points[vertex].low = vec3_scale(steps[vertex], swelling);
        }
    }
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        fine_point *point = &stage->points[vertex];
        for (int axis = 0; axis < 3; axis++) {
            double move = grain * (point->low.at[axis] + rng_between(&random, -jitter, jitter));
            fine_set(point, axis, twofold_sum(mesh->vertices[vertex].at[axis], move));
        }
    }
}

/* Rounding keeps order, so boxes of the high parts meet wherever the true boxes do. */
static void fit_boxes(scene *stage) {
    for (uint32_t face = 0; face < stage->mesh->triangle_count; face++) {
        bounds box = bounds_empty();
        for (int corner = 0; corner < 3; corner++) {
            box = bounds_include(box, scene_corner(stage, face, corner)->high);
        }
        stage->boxes[face] = box;
    }
}

bool scene_perturb(scene *stage, double grain, uint64_t seed) {
    const spk_host *host = stage->host;
    const trimesh *mesh = stage->mesh;
    vec3 *steps = outward_steps_create(host, mesh, grain);
    stage->points = steps ? memory_allocate(host, mesh->vertex_count, sizeof *stage->points) : NULL;
    stage->boxes = stage->points ? memory_allocate(host, mesh->triangle_count, sizeof *stage->boxes) : NULL;
    if (stage->boxes) {
        move_vertices(stage, steps, grain, seed);
        fit_boxes(stage);
    }
    memory_free(host, steps);
    return stage->boxes && box_tree_build(host, stage->boxes, mesh->triangle_count, LEAF_SIZE, &stage->tree);
}

void scene_clear(scene *stage) {
    memory_free(stage->host, stage->points);
    memory_free(stage->host, stage->boxes);
    memory_free(stage->host, stage->windings.items);
    box_tree_clear(stage->host, &stage->tree);
    *stage = (scene){
        .host = stage->host, .mesh = stage->mesh, .shells = stage->shells, .settings = stage->settings};
}

int scene_face_axis(const scene *stage, uint32_t face, bool *points_up) {
    int best = 0;
    double greatest = 0;
    for (int axis = 0; axis < 3; axis++) {
        double area = fine_area(scene_corner(stage, face, 0), scene_corner(stage, face, 1),
                                scene_corner(stage, face, 2), axis)
                          .high;
        if (fabs(area) > fabs(greatest)) {
            best = axis;
            greatest = area;
        }
    }
    *points_up = greatest > 0;
    return best;
}

static bool boxes_meet(const bounds *a, const bounds *b) {
    return a->lower.x <= b->upper.x && b->lower.x <= a->upper.x && a->lower.y <= b->upper.y &&
           b->lower.y <= a->upper.y && a->lower.z <= b->upper.z && b->lower.z <= a->upper.z;
}

static int side_of_face(const scene *stage, uint32_t face, const fine_point *point) {
    return fine_side(scene_corner(stage, face, 0), scene_corner(stage, face, 1), scene_corner(stage, face, 2),
                     point);
}

/* Whether the line from a point on this side of a face's plane to one on the other passes through the face.
 */
static bool passes_through(const scene *stage, uint32_t face, const fine_point *from, const fine_point *to,
                           int side) {
    for (int corner = 0; corner < 3; corner++) {
        if (fine_side(from, scene_corner(stage, face, corner), scene_corner(stage, face, (corner + 1) % 3),
                      to) != -side) {
            return false;
        }
    }
    return true;
}

static bool has_corner(triangle face, uint32_t vertex) {
    return face.corner[0] == vertex || face.corner[1] == vertex || face.corner[2] == vertex;
}

/* The side of each corner of a face, 0 for one that is shared. True if they lie on both sides. */
static bool straddles(const scene *stage, uint32_t face, uint32_t other, int sides[3]) {
    for (int corner = 0; corner < 3; corner++) {
        uint32_t vertex = stage->mesh->triangles[face].corner[corner];
        bool is_shared = has_corner(stage->mesh->triangles[other], vertex);
        sides[corner] = is_shared ? 0 : side_of_face(stage, other, &stage->points[vertex]);
    }
    return sides[0] * sides[1] < 0 || sides[1] * sides[2] < 0 || sides[2] * sides[0] < 0;
}

static void add_piercings(const scene *stage, uint32_t face, uint32_t other, const int sides[3],
                          crossing *found) {
    for (int corner = 0; corner < 3; corner++) {
        uint32_t from = stage->mesh->triangles[face].corner[corner];
        uint32_t to = stage->mesh->triangles[face].corner[(corner + 1) % 3];
        if (sides[corner] * sides[(corner + 1) % 3] < 0 &&
            passes_through(stage, other, &stage->points[from], &stage->points[to], sides[corner])) {
            found->ends[found->end_count++] = (piercing){from < to ? from : to, from < to ? to : from, other};
        }
    }
}

static bool faces_cross(const scene *stage, uint32_t a, uint32_t b, crossing *found) {
    uint32_t shared = NO_INDEX;
    for (int corner = 0; corner < 3; corner++) {
        uint32_t vertex = stage->mesh->triangles[a].corner[corner];
        if (has_corner(stage->mesh->triangles[b], vertex)) {
            if (shared != NO_INDEX) {
                return false;
            }
            shared = vertex;
        }
    }
    int sides[2][3];
    if (!straddles(stage, a, b, sides[0]) || !straddles(stage, b, a, sides[1])) {
        return false;
    }
    *found = (crossing){.faces = {a, b}};
    add_piercings(stage, a, b, sides[0], found);
    add_piercings(stage, b, a, sides[1], found);
    if (found->end_count > 0 && shared != NO_INDEX) {
        found->ends[found->end_count++] = (piercing){shared, shared, NO_INDEX};
    }
    return found->end_count > 0;
}

/* The shell of a face if that is simple, and otherwise NO_INDEX. */
static uint32_t simple_shell(const scene *stage, uint32_t face) {
    uint32_t number = stage->shells->of_face[face];
    return stage->settings[number].is_simple ? number : NO_INDEX;
}

/* For each node, the simple shell that all its faces belong to, or NO_INDEX. */
static uint32_t *label_nodes(const scene *stage) {
    const box_tree *tree = &stage->tree;
    uint32_t *labels = memory_allocate(stage->host, tree->node_count, sizeof *labels);
    for (size_t i = tree->node_count; labels && i-- > 0;) {
        const box_node *node = &tree->nodes[i];
        labels[i] = simple_shell(stage, tree->order[node->first]);
        for (uint32_t k = 0; k < (node->children ? 2 : node->count); k++) {
            uint32_t label = node->children ? labels[node->children + k]
                                            : simple_shell(stage, tree->order[node->first + k]);
            labels[i] = label == labels[i] ? label : NO_INDEX;
        }
    }
    return labels;
}

static spk_status cross_leaves(const scene *stage, const box_node *first, const box_node *second,
                               crossing_visitor *visit, void *context) {
    spk_status status = SPK_OK;
    for (uint32_t i = first->first; i < first->first + first->count; i++) {
        uint32_t a = stage->tree.order[i];
        uint32_t label = simple_shell(stage, a);
        for (uint32_t k = first == second ? i + 1 : second->first;
             status == SPK_OK && k < second->first + second->count; k++) {
            uint32_t b = stage->tree.order[k];
            crossing found;
            if (boxes_meet(&stage->boxes[a], &stage->boxes[b]) && label != stage->shells->of_face[b] &&
                faces_cross(stage, a, b, &found)) {
                status = visit(context, &found);
            }
        }
    }
    return status;
}

typedef struct node_pair {
    uint32_t a, b;
} node_pair;

/* Replaces a pair of nodes by the pairs below it, and gives their count. */
static size_t descend(const box_node *nodes, node_pair pair, node_pair *below) {
    const box_node *a = &nodes[pair.a];
    const box_node *b = &nodes[pair.b];
    if (a == b) {
        below[0] = (node_pair){a->children + 1, a->children + 1};
        below[1] = (node_pair){a->children, a->children + 1};
        below[2] = (node_pair){a->children, a->children};
        return 3;
    }
    bool splits_a = a->children && (!b->children || a->count >= b->count);
    for (uint32_t i = 0; i < 2; i++) {
        below[1 - i] = splits_a ? (node_pair){a->children + i, pair.b} : (node_pair){pair.a, b->children + i};
    }
    return 2;
}

spk_status scene_find_crossings(const scene *stage, crossing_visitor *visit, void *context) {
    const box_node *nodes = stage->tree.nodes;
    uint32_t *labels = label_nodes(stage);
    spk_status status = labels ? SPK_OK : SPK_ERROR_MEMORY;
    node_pair stack[4 * BOX_TREE_STACK] = {{0, 0}};
    for (size_t pending = stage->tree.node_count > 0; status == SPK_OK && pending > 0;) {
        node_pair pair = stack[--pending];
        if ((labels[pair.a] == labels[pair.b] && labels[pair.a] != NO_INDEX) ||
            !boxes_meet(&nodes[pair.a].box, &nodes[pair.b].box)) {
            continue;
        }
        if (nodes[pair.a].children || nodes[pair.b].children) {
            pending += descend(nodes, pair, stack + pending);
        } else {
            status = cross_leaves(stage, &nodes[pair.a], &nodes[pair.b], visit, context);
        }
    }
    memory_free(stage->host, labels);
    return status;
}

fine_point scene_sample(const fine_point *a, const fine_point *b, const fine_point *c) {
    fine_point base = fine_between(a, b, (twofold){0.4871, 0});
    return fine_between(&base, c, (twofold){0.3271, 0});
}

static int compare_groups(const void *a, const void *b) {
    return compare_numbers(((const winding *)a)->group, ((const winding *)b)->group);
}

static void sum_windings(scene *stage) {
    winding *items = stage->windings.items;
    size_t count = stage->windings.count;
    size_t kept = 0;
    if (count > 1) {
        qsort(items, count, sizeof *items, compare_groups);
    }
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && items[i + 1].group == items[i].group) {
            items[i + 1].turns += items[i].turns;
        } else if (items[i].turns != 0) {
            items[kept++] = items[i];
        }
    }
    stage->windings.count = kept;
}

bool scene_wind(scene *stage, uint32_t face, const fine_point *point) {
    bool points_up = false;
    int axis = scene_face_axis(stage, face, &points_up);
    double length = 2 * bounds_diagonal(stage->tree.nodes[0].box);
    fine_point end = *point;
    end.high.at[axis] += points_up ? length : -length;
    const bounds ray = bounds_include((bounds){point->high, point->high}, end.high);
    box_walk walk;
    box_walk_start(&walk, &stage->tree, ray, 0);
    stage->windings.count = 0;
    for (uint32_t other = 0; box_walk_next(&walk, &other);) {
        int side =
            other != face && boxes_meet(&ray, &stage->boxes[other]) ? side_of_face(stage, other, point) : 0;
        uint32_t group = stage->settings[stage->shells->of_face[other]].group;
        if (side != 0 && side_of_face(stage, other, &end) == -side &&
            passes_through(stage, other, point, &end, side) &&
            !LIST_PUSH(stage->host, &stage->windings, (winding){group, -side})) {
            return false;
        }
    }
    sum_windings(stage);
    return true;
}
