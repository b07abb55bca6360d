/* A hierarchy of axis-aligned boxes over any items. */
#ifndef GEOMETRY_BOX_TREE_H
#define GEOMETRY_BOX_TREE_H

#include "base/vec3.h"
#include "sparsepack/common.h"

enum {
    BOX_TREE_STACK = 80 /* enough for any walk that keeps one sibling a level */
};

/* A node holds the items order[first] to order[first + count - 1]. */
typedef struct box_node {
    bounds box;
    uint32_t first, count;
    uint32_t children; /* the first of two neighbours, which come after their parent; 0 in a leaf */
} box_node;

/* All zero is an empty tree. Otherwise node 0 is the root. */
typedef struct box_tree {
    box_node *nodes;
    size_t node_count;
    uint32_t *order;
} box_tree;

/* False for lack of memory, with the tree left empty. */
bool box_tree_build(const spk_host *host, const bounds *boxes, size_t count, size_t leaf_size,
                    box_tree *tree);

void box_tree_clear(const spk_host *host, box_tree *tree);

/* A walk over the items of every leaf that lies within `range` of `box`. The range may shrink on the way. */
typedef struct box_walk {
    const box_tree *tree;
    bounds box;
    double range;
    uint32_t next, end;
    size_t pending;
    uint32_t stack[BOX_TREE_STACK];
} box_walk;

void box_walk_start(box_walk *walk, const box_tree *tree, bounds box, double range);

/* Gives the number of the next item; false when there is none. */
bool box_walk_next(box_walk *walk, uint32_t *item);

#endif
