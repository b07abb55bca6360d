#include "search/episode.h"
#include "search/polish.h"
#include "search/scatter.h"

spk_status multistart_episode(local *solver, episode *run) {
    const scene *world = solver->problem.world;
    layout *voids = &run->found.voids;
    if (!layout_copy(world->host, voids, run->source)) {
        return SPK_ERROR_MEMORY;
    }
    if (!run->continues) {
        voids->clearance = expected_clearance(world->part, voids);
        scatter_voids(world->part, voids, &run->random, solver->problem.threads);
    }
    layout_sort_spatially(voids, solver->problem.threads);
    problem_reset(&solver->problem, layout_pitch(voids));
    return episode_finish(solver, run, 0.02);
}
