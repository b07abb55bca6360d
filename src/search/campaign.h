/* Rounds of episodes towards one aim. What a round holds depends on the earlier rounds alone, never on the
 * threads, so a search is repeatable. */
#ifndef SEARCH_CAMPAIGN_H
#define SEARCH_CAMPAIGN_H

#include "search/crew.h"
#include "search/episode.h"

enum {
    MAX_ROUND_SIZE = 32,
    ELITE_SIZE = 6
};

/* One of the best layouts so far, from which later episodes go on. */
typedef struct elite {
    layout voids;
    double merit;
} elite;

typedef struct campaign {
    crew *team;
    aim aim;
    const layout *voids; /* to place, with the levels that the aim holds */
    uint64_t seed;
    size_t rounds, episodes; /* so far */
    size_t elite_count;
    elite elites[ELITE_SIZE]; /* best first */
    episode round[MAX_ROUND_SIZE];
} campaign;

/* How many episodes of this many voids run side by side at most. */
size_t campaign_round_size(size_t void_count);

/* Adds a layout from elsewhere for later episodes to go on from. */
spk_status campaign_adopt(campaign *self, const candidate *offer);

/* Runs one round with about this much work at most, and keeps in `best` whatever beats it. */
spk_status campaign_run_round(campaign *self, double work, candidate *best);

void campaign_clear(campaign *self);

#endif
