/* Builds the tree and finds closest points. The rays are in triangle_rays.c. */
#include "geometry/triangle_tree.h"

#include <float.h>

#include "base/memory.h"

enum {
    LEAF_SIZE = 4
};

/* The unit normals within `spread` of an axis. A spread of 2 holds them all. */
typedef struct normal_cone {
    vec3 axis;
    double spread;
} normal_cone;

static bool build_boxes(const spk_host *host, const trimesh *mesh, box_tree *tree) {
    bounds *boxes = memory_allocate(host, mesh->triangle_count, sizeof *boxes);
    if (!boxes) {
        return false;
    }
    for (size_t face = 0; face < mesh->triangle_count; face++) {
        boxes[face] = bounds_empty();
        for (int corner = 0; corner < 3; corner++) {
            boxes[face] = bounds_include(boxes[face], trimesh_corner(mesh, face, corner));
        }
    }
    bool is_built = box_tree_build(host, boxes, mesh->triangle_count, LEAF_SIZE, tree);
    memory_free(host, boxes);
    return is_built;
}

/* Vertices are numbered as they are met, so that neighbours in space are neighbours in memory. */
static bool copy_in_order(const spk_host *host, const trimesh *mesh, triangle_tree *tree) {
    trimesh *copy = &tree->mesh;
    uint32_t *numbers = memory_allocate(host, mesh->vertex_count, sizeof *numbers); /* from 1 */
    bool has_memory = numbers && trimesh_reserve(host, copy, mesh->vertex_count, mesh->triangle_count);
    for (size_t slot = 0; has_memory && slot < mesh->triangle_count; slot++) {
        triangle face = mesh->triangles[tree->boxes.order[slot]];
        for (int corner = 0; corner < 3; corner++) {
            uint32_t vertex = face.corner[corner];
            if (numbers[vertex] == 0) {
                copy->vertices[copy->vertex_count++] = mesh->vertices[vertex];
                numbers[vertex] = (uint32_t)copy->vertex_count;
            }
            face.corner[corner] = numbers[vertex] - 1;
        }
        copy->triangles[copy->triangle_count++] = face;
        tree->boxes.order[slot] = (uint32_t)slot;
    }
    memory_free(host, numbers);
    return has_memory;
}

static normal_cone vertex_cone(const triangle_tree *tree, uint32_t vertex) {
    const uint32_t *ring = &tree->rings.faces[tree->rings.starts[vertex]];
    uint32_t size = vertex_rings_size(&tree->rings, vertex);
    vec3 sum = vec3_make(0, 0, 0);
    for (uint32_t i = 0; i < size; i++) {
        sum = vec3_add(sum, tree->normals[ring[i]]);
    }
    normal_cone cone = {vec3_unit(sum), 0};
    for (uint32_t i = 0; i < size; i++) {
        cone.spread = greater(cone.spread, vec3_distance(cone.axis, tree->normals[ring[i]]));
    }
    /* A cone holds the normals between its faces' own only while it is less than a hemisphere. */
    cone.spread = cone.spread < 0.99 ? cone.spread : 2;
    return cone;
}

/* Leaves the sum of the area normals in each disc's axis. */
static void sum_normals(triangle_tree *tree) {
    for (size_t i = tree->boxes.node_count; i-- > 0;) {
        const box_node *node = &tree->boxes.nodes[i];
        vec3 *sum = &tree->discs[i].axis;
        if (node->children) {
            *sum = vec3_add(tree->discs[node->children].axis, tree->discs[node->children + 1].axis);
            continue;
        }
        for (uint32_t face = node->first; face < node->first + node->count; face++) {
            *sum = vec3_add(*sum, triangle_area_normal(&tree->mesh, face));
        }
    }
}

static void fit_disc(const trimesh *mesh, const box_node *node, node_disc *disc) {
    vec3 axis = vec3_length(disc->axis) > DBL_MIN ? vec3_unit(disc->axis) : vec3_make(0, 0, 1);
    vec3 center = bounds_center(node->box);
    double low = INFINITY;
    double high = -INFINITY;
    double radius_squared = 0;
    for (uint32_t face = node->first; face < node->first + node->count; face++) {
        for (int corner = 0; corner < 3; corner++) {
            vec3 relative = vec3_sub(trimesh_corner(mesh, face, corner), center);
            double height = vec3_dot(relative, axis);
            low = lesser(low, height);
            high = greater(high, height);
            radius_squared = greater(radius_squared, vec3_dot(relative, relative) - height * height);
        }
    }
    *disc = (node_disc){axis, low, high, sqrt(radius_squared), 0};
}

static void widen_spread(node_disc *disc, vec3 axis, double spread) {
    disc->spread = greater(disc->spread, vec3_distance(disc->axis, axis) + spread);
}

static void fit_spread(triangle_tree *tree, size_t index, const normal_cone *vertex_cones) {
    const box_node *node = &tree->boxes.nodes[index];
    node_disc *disc = &tree->discs[index];
    if (node->children) {
        for (uint32_t child = node->children; child < node->children + 2; child++) {
            widen_spread(disc, tree->discs[child].axis, tree->discs[child].spread);
        }
        return;
    }
    for (uint32_t face = node->first; face < node->first + node->count; face++) {
        for (int corner = 0; corner < 3; corner++) {
            const normal_cone *cone = &vertex_cones[tree->mesh.triangles[face].corner[corner]];
            widen_spread(disc, cone->axis, cone->spread);
        }
    }
}

static void fit_nodes(triangle_tree *tree, normal_cone *vertex_cones) {
    const trimesh *mesh = &tree->mesh;
    for (size_t face = 0; face < mesh->triangle_count; face++) {
        tree->normals[face] = triangle_normal(trimesh_corner(mesh, face, 0), trimesh_corner(mesh, face, 1),
                                              trimesh_corner(mesh, face, 2));
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        vertex_cones[vertex] = vertex_cone(tree, vertex);
    }
    sum_normals(tree);
    for (size_t i = tree->boxes.node_count; i-- > 0;) {
        fit_disc(mesh, &tree->boxes.nodes[i], &tree->discs[i]);
        fit_spread(tree, i, vertex_cones);
    }
    tree->rounding = bounds_rounding(tree->boxes.nodes[0].box);
}

static bool describe_nodes(const spk_host *host, triangle_tree *tree) {
    normal_cone *vertex_cones = memory_allocate(host, tree->mesh.vertex_count, sizeof *vertex_cones);
    tree->normals = memory_allocate(host, tree->mesh.triangle_count, sizeof *tree->normals);
    tree->discs = memory_allocate(host, tree->boxes.node_count, sizeof *tree->discs);
    bool has_memory = vertex_cones && tree->normals && tree->discs;
    if (has_memory) {
        fit_nodes(tree, vertex_cones);
    }
    memory_free(host, vertex_cones);
    return has_memory;
}

bool triangle_tree_build(const spk_host *host, const trimesh *mesh, triangle_tree *tree) {
    *tree = (triangle_tree){0};
    bool is_built = build_boxes(host, mesh, &tree->boxes) && copy_in_order(host, mesh, tree) &&
                    vertex_rings_build(host, &tree->mesh, &tree->rings) && describe_nodes(host, tree);
    if (!is_built) {
        triangle_tree_clear(host, tree);
    }
    return is_built;
}

void triangle_tree_clear(const spk_host *host, triangle_tree *tree) {
    trimesh_clear(host, &tree->mesh);
    vertex_rings_clear(host, &tree->rings);
    box_tree_clear(host, &tree->boxes);
    memory_free(host, tree->normals);
    memory_free(host, tree->discs);
    *tree = (triangle_tree){0};
}

static void search_leaf(const triangle_tree *tree, const box_node *leaf, vec3 point, contact *best) {
    for (uint32_t face = leaf->first; face < leaf->first + leaf->count; face++) {
        vec3 normal = tree->normals[face];
        if (fabs(vec3_dot(normal, vec3_sub(point, trimesh_corner(&tree->mesh, face, 0)))) < best->distance) {
            contact found = triangle_contact(&tree->mesh, face, normal, point);
            if (found.distance < best->distance) {
                *best = found;
            }
        }
    }
}

contact triangle_tree_nearest(const triangle_tree *tree, vec3 point, double limit, size_t *effort) {
    contact best = {.distance = limit};
    node_stack stack;
    node_stack_start(&stack);
    uint32_t index = 0;
    size_t visits = 0;
    for (; node_stack_pop(&stack, best.distance, &index); visits++) {
        const box_node *node = &tree->boxes.nodes[index];
        if (node->children) {
            node_stack_push_pair(&stack, node->children,
                                 triangle_tree_gap_squared(tree, node->children, point),
                                 triangle_tree_gap_squared(tree, node->children + 1, point));
        } else {
            search_leaf(tree, node, point, &best);
        }
    }
    if (effort) {
        *effort += visits;
    }
    return best;
}
