#include "search/campaign.h"

size_t campaign_round_size(size_t void_count) {
    if (void_count <= 200) {
        return 16;
    }
    return void_count <= 2000 ? 4 : 1;
}

static size_t elite_limit(const campaign *self) {
    return campaign_round_size(self->voids->count) > 1 ? ELITE_SIZE : 1;
}

spk_status campaign_adopt(campaign *self, const candidate *offer) {
    double merit = episode_merit(&self->aim, &offer->report);
    double same = 1e-6 * layout_pitch(&offer->voids);
    size_t place = 0;
    while (place < self->elite_count && self->elites[place].merit >= merit - same) {
        if (self->elites[place++].merit <= merit + same) {
            return SPK_OK;
        }
    }
    if (place == elite_limit(self)) {
        return SPK_OK;
    }
    self->elite_count += self->elite_count < elite_limit(self);
    elite reused = self->elites[self->elite_count - 1];
    for (size_t k = self->elite_count - 1; k > place; k--) {
        self->elites[k] = self->elites[k - 1];
    }
    elite *added = &self->elites[place];
    *added = (elite){reused.voids, merit};
    if (!layout_copy(self->team->world->host, &added->voids, &offer->voids)) {
        return SPK_ERROR_MEMORY;
    }
    added->voids.clearance =
        self->aim.goal == GOAL_CLEARANCE ? offer->report.clearance : self->voids->clearance;
    added->voids.imbalance = offer->report.imbalance;
    return SPK_OK;
}

static bool is_multistart(const campaign *self) {
    return self->team->settings->method == SPK_SEARCH_MULTISTART && self->aim.goal == GOAL_CLEARANCE &&
           !self->aim.ignores_balance;
}

/* NULL for a fresh start. */
static const layout *choose_parent(const campaign *self, size_t index, rng *random) {
    if (self->elite_count == 0 || (is_multistart(self) && self->episodes + index > 0)) {
        return NULL;
    }
    if (index > 0 && rng_uniform(random) < 0.5) {
        return NULL;
    }
    size_t rank = index == 0 ? 0 : rng_below(random, self->elite_count);
    return &self->elites[rank].voids;
}

static void plan_episode(campaign *self, size_t index, double work) {
    episode *run = &self->round[index];
    rng random = rng_stream(self->seed, self->episodes + index);
    const layout *parent = choose_parent(self, index, &random);
    *run = (episode){.aim = self->aim,
                     .source = parent ? parent : self->voids,
                     .continues = parent != NULL,
                     .number = self->episodes + index,
                     .random = random,
                     .work = work,
                     .record = self->elite_count > 0 ? self->elites[0].merit : -INFINITY,
                     .stop_at = self->team->settings->stop_at,
                     .found = {.voids = run->found.voids}};
}

static spk_status run_episode(void *user, local *solver, size_t index) {
    campaign *self = user;
    episode *run = &self->round[index];
    /* The very first episode always runs, so that there is some layout to return. */
    if (run->number > 0 && problem_is_interrupted(&solver->problem)) {
        return SPK_OK;
    }
    spk_status status = is_multistart(self) ? multistart_episode(solver, run) : hopping_episode(solver, run);
    if (status == SPK_OK && reaches_stop_at(&run->found.report, run->stop_at)) {
        crew_declare_winner(self->team, index);
    }
    return status;
}

static spk_status collect(campaign *self, const candidate *found, candidate *best) {
    if (found->report.outcome == SPK_NO_LAYOUT) {
        return SPK_OK;
    }
    spk_status status = campaign_adopt(self, found);
    if (status == SPK_OK && report_is_better(&found->report, &best->report)) {
        status = candidate_keep(self->team->world, best, found);
    }
    return status;
}

/* Episodes start short, so that a good layout comes early, and grow, since some jobs need long ones. */
static double episode_work(const campaign *self) {
    double count = (double)self->voids->count;
    return count * count * 50 * pow(2, lesser((double)self->rounds, 4));
}

spk_status campaign_run_round(campaign *self, double work, candidate *best) {
    size_t count = campaign_round_size(self->voids->count);
    if (is_multistart(self)) {
        count = (size_t)lesser(count > 1 ? MAX_ROUND_SIZE : 1,
                               self->team->settings->starts - (double)self->episodes);
    }
    for (size_t index = 0; index < count; index++) {
        plan_episode(self, index, lesser(episode_work(self), work / (double)count));
    }
    spk_status status = crew_run(self->team, count, run_episode, self);
    for (size_t index = 0; status == SPK_OK && index < count && index <= self->team->earliest_winner;
         index++) {
        status = collect(self, &self->round[index].found, best);
    }
    self->rounds++;
    self->episodes += count;
    return status;
}

void campaign_clear(campaign *self) {
    const spk_host *host = self->team->world->host;
    for (size_t k = 0; k < ELITE_SIZE; k++) {
        layout_clear(host, &self->elites[k].voids);
    }
    for (size_t k = 0; k < MAX_ROUND_SIZE; k++) {
        layout_clear(host, &self->round[k].found.voids);
    }
}
