/* The soft voids of one district, which are called beads here. A trial frees a few near one site, changes
 * something, lets them settle, and is then kept or undone. So it costs the same in any size of part. */
#ifndef SEARCH_FILL_PATCH_H
#define SEARCH_FILL_PATCH_H

#include "search/fill/lever.h"
#include "search/fill/movers.h"
#include "search/fill/plan.h"

typedef struct bead {
    vec3 center;
    double radius;
} bead;

/* A layout's worth is its volume, less the cost of its imbalance, less half its squared overlaps over the
 * pressure. */
typedef struct soft_rules {
    double wall, min_radius, max_radius;
    double pressure;
    lever balance;
} soft_rules;

/* What a lane of the movers holds besides its numbers. */
typedef struct lane_record {
    size_t source; /* its place in `freed`; MAX_MOVERS for a new void */
    size_t fixed_count, wall_count;
    bool has_rough_walls;
} lane_record;

typedef struct patch {
    movers free_voids;
    bead_rows beads; /* during a trial, those that were freed have no radius here */
    size_t pinned;   /* the first beads, which are never freed */
    soft_rules rules;
    bounds fence; /* a void that is not wholly within it, with half a wall, is not the district's to move */
    bool is_whole_part;

    vec3 site;
    size_t freed_count;
    size_t freed[MAX_MOVERS];
    bead before[MAX_MOVERS];
    lane_record lanes[MAX_MOVERS];
    press_sums sums_before, sums;
    bool is_rough;          /* walls are looked up roughly, as they are while the movers are far from rest */
    bool has_lost_contacts; /* a mover has had more neighbours than its layers hold */

    const mover_kernels *kernels;
    double unit;
    wall_cache walls;
    double work; /* in evaluations of one void */
} patch;

/* NULL for lack of memory. */
patch *patch_create(const fill_plan *plan);
void patch_free(const spk_host *host, patch *self);

/* Begins a trial that frees up to `count` of the beads nearest to `site`. The nearest takes the first lane.
 */
void patch_begin(patch *self, vec3 site, size_t count);

/* Keeps or undoes the trial, whose sums must be up to date. One that left the fence is undone in any case. */
void patch_end(patch *self, bool is_kept);

/* These three change the movers of a trial. The last takes the lane of one that is removed. */
bool patch_insert(patch *self, bead added);
void patch_remove(patch *self, size_t lane);
void patch_shift(patch *self, size_t lane, vec3 shift);

/* Renews the layers that a step has marked as stale. */
void patch_follow(patch *self);

/* Looks up walls finely from now on. False if none were rough. */
bool patch_refine(patch *self);

/* Sets the forces and the sums. */
void patch_press(patch *self);

/* What the trial had changed when the sums were last set. */
removal patch_change(const patch *self);

bool fence_holds(const bounds *fence, vec3 center, double reach);

static inline bead patch_bead(const patch *self, size_t index) {
    const double(*at)[MAX_BEADS] = self->beads.at;
    return (bead){vec3_make(at[0][index], at[1][index], at[2][index]), at[RADIUS][index]};
}

static inline void patch_set_bead(patch *self, size_t index, bead one) {
    for (size_t row = 0; row < 4; row++) {
        self->beads.at[row][index] = row == RADIUS ? one.radius : one.center.at[row];
    }
}

static inline bead patch_mover(const patch *self, size_t lane) {
    const mover_row *now = self->free_voids.now;
    return (bead){
        vec3_add_scaled(self->site, self->unit, vec3_make(now[0][lane], now[1][lane], now[2][lane])),
        clamp(self->unit * now[RADIUS][lane], self->rules.min_radius, self->rules.max_radius)};
}

#endif
