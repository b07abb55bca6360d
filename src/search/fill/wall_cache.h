/* Remembers the walls near each cell of a grid, since local moves visit the same places again and again.
 * An answer depends on the cell alone, never on what was asked before. */
#ifndef SEARCH_FILL_WALL_CACHE_H
#define SEARCH_FILL_WALL_CACHE_H

#include "geometry/part.h"

enum {
    MAX_CELL_WALLS = 6
};

/* They serve a ball whose centre is within `travel` of `center`, and which needs at most `reach` of depth. */
typedef struct cell_walls {
    vec3 center;
    double travel, reach;
    size_t count;
    const wall *walls; /* until the next look-up */
} cell_walls;

typedef struct wall_cache {
    const part *shape;
    double unit;
    struct cached_cell *cells;
    wall *walls;
    size_t capacity, cell_count, wall_count;
} wall_cache;

/* `unit` is the reach that most balls need. False for lack of memory; end it with wall_cache_clear anyway. */
bool wall_cache_start(const spk_host *host, wall_cache *cache, const part *shape, double unit,
                      double void_count);
void wall_cache_clear(const spk_host *host, wall_cache *cache);

/* A rough answer comes from larger cells, and so more often from memory. */
cell_walls wall_cache_look_up(wall_cache *cache, vec3 point, double reach, bool is_rough);

#endif
