/* A solid that is ready for queries, and a set of them. */
#ifndef GEOMETRY_PIECE_H
#define GEOMETRY_PIECE_H

#include "geometry/mesh_shape.h"
#include "geometry/oriented_box.h"
#include "geometry/part.h"
#include "geometry/primitive.h"

typedef struct piece {
    solid item;       /* its surface is borrowed from `mesh` */
    mesh_shape *mesh; /* NULL for a primitive */
    double tolerance; /* above 0 if it stands for a union of curved bodies, and lies this far within them */
    bounds box;
    oriented_box hull;
    size_t face_count; /* of a primitive */
    wall faces[MAX_PRIMITIVE_FACES];
} piece;

/* All zero is an empty set. */
typedef struct piece_set {
    piece *pieces;
    size_t count, capacity;
    box_tree tree;
} piece_set;

/* A point whose distances are wanted. */
typedef struct probe {
    vec3 point;
    double inside_limit; /* depths within a piece that are beyond this may be cut off at it */
    size_t effort;       /* grows with the work done */
} probe;

/* Adds a piece that keeps nothing of `item`. False for lack of memory. */
bool piece_set_add(const spk_host *host, piece_set *set, const solid *item, double tolerance);

/* Makes the set ready for queries. False for lack of memory. */
bool piece_set_finish(const spk_host *host, piece_set *set);

void piece_set_clear(const spk_host *host, piece_set *set);

/* The least signed distance to a piece, positive outside it, or `limit` if that is less. `limit` must not be
 * negative. `nearest`, unless NULL, is set to the piece if there is one. */
double piece_set_distance(const piece_set *set, probe *at, double limit, const piece **nearest);

/* A piece that holds the point, or NULL. */
const piece *piece_set_find(const piece_set *set, vec3 point);

/* The signed distance, positive outside. Beyond `limit` it may be cut off. */
double piece_distance(const piece *item, probe *at, double limit);

bool piece_contains(const piece *item, vec3 point);

/* Adds the piece's walls to `found`. True if the centre is on the side of it where voids lie. */
bool piece_find_walls(const piece *item, const wall_query *query, near_walls *found);

#endif
