#include "search/fill/finish.h"

#include "model/rebalance.h"
#include "search/fill/harden.h"
#include "search/fill/sow.h"
#include "search/fill/verdict.h"
#include "search/polish.h"

enum {
    MANY_VOIDS = 2000,
    WORK_PER_MEASURED_VOID = 100
};

static const double first_pressure = 0.005;

typedef struct finishing {
    const fill_plan *plan;
    local *solver;
    finish care;
    candidate trial;
    candidate *found;
} finishing;

/* Hardens and measures the trial, and keeps it if it is the best so far. */
static spk_status offer_trial(finishing *job) {
    const fill_plan *plan = job->plan;
    spk_problem *problem = &job->solver->problem;
    layout *voids = &job->trial.voids;
    problem->work += WORK_PER_MEASURED_VOID * voids->count;
    if (!harden(plan, voids, problem->threads)) {
        return SPK_ERROR_MEMORY;
    }
    if (layout_volume(voids) > (1 + 1e-4) * plan->volume) {
        trim_to_volume(plan, voids);
    }
    spk_status status = fill_measure(plan, &job->trial, problem->threads);
    if (status == SPK_OK && fill_is_better(plan, &job->trial.report, &job->found->report)) {
        job->found->report = job->trial.report;
        status = layout_copy(plan->world->host, &job->found->voids, voids) ? SPK_OK : SPK_ERROR_MEMORY;
    }
    return status;
}

/* Soft overlaps end at `final_overlap`. Less, or more evaluations, would cost more than they gain. */
static polishing plan_polishing(const finishing *job) {
    size_t count = job->trial.voids.count;
    polishing stages = polish_plan(count, first_pressure);
    bool is_rough = job->care == FINISH_ROUGHLY;
    stages.final_overlap = greater(stages.final_overlap, is_rough ? 2e-4 : 1e-8);
    stages.stage.max_evaluations = count > MANY_VOIDS ? 70 : is_rough ? 150 : 400;
    return stages;
}

static spk_status polish_and_offer(finishing *job, goal wanted, double volume) {
    const fill_plan *plan = job->plan;
    layout *voids = &job->trial.voids;
    spk_problem *problem = &job->solver->problem;
    if (voids->count == 0 || problem_is_interrupted(problem)) {
        return SPK_OK;
    }
    double unit = typical_radius(voids) + voids->clearance / 2;
    polishing stages = plan_polishing(job);
    if (wanted != GOAL_CLEARANCE) { /* a hair thicker, so that what is left of the overlaps costs no void */
        voids->clearance = plan->safe_wall + 10 * stages.final_overlap * unit;
    }
    layout_sort_spatially(voids, problem->threads);
    problem_reset(problem, unit);
    aim target = {wanted, .has_free_radii = true, .min_radius = plan->min_radius,
                  .max_radius = plan->max_radius, .volume = volume};
    spk_status status = SPK_OK;
    while (!stages.is_done) {
        status = polish_step(job->solver, &target, &stages, voids);
    }
    clamp_radii(plan, voids);
    layout_rebalance(plan->world, voids);
    return status == SPK_OK ? offer_trial(job) : status;
}

static bool restart_from(finishing *job, const layout *voids) {
    return layout_copy(job->plan->world->host, &job->trial.voids, voids);
}

static spk_status thicken_walls(finishing *job, const layout *soft) {
    const fill_plan *plan = job->plan;
    if (!restart_from(job, soft)) {
        return SPK_ERROR_MEMORY;
    }
    trim_to_volume(plan, &job->trial.voids);
    double count = (double)job->trial.voids.count;
    double volume =
        clamp(plan->volume, count * ball_volume(plan->min_radius), count * ball_volume(plan->max_radius));
    return polish_and_offer(job, GOAL_CLEARANCE, volume);
}

/* Voids of the least size can jam, and hardening then drops one, whose room is worth a second polish. */
static spk_status remove_most(finishing *job, const layout *soft) {
    spk_status status = restart_from(job, soft) ? polish_and_offer(job, GOAL_VOLUME, 0) : SPK_ERROR_MEMORY;
    size_t dropped = soft->count - job->trial.voids.count;
    return status == SPK_OK && 500 * dropped > soft->count ? polish_and_offer(job, GOAL_VOLUME, 0) : status;
}

/* Fills the gaps that the trial has when its walls are as thin as they may be. */
static bool top_up(finishing *job) {
    spk_problem *problem = &job->solver->problem;
    layout *voids = &job->trial.voids;
    voids->clearance = job->plan->safe_wall;
    double work = 0;
    bool has_memory = sow_voids(job->plan, voids, &(rng){voids->count}, problem->threads, &work);
    problem->work += (uint64_t)work;
    return has_memory;
}

/* If the voids that there are cannot meet the share, it is sought again from the thinnest walls. */
static spk_status remove_share(finishing *job, const layout *soft) {
    const candidate *best = job->found;
    spk_status status = thicken_walls(job, soft);
    if (status != SPK_OK || best->report.outcome == SPK_SOLVED) {
        return status;
    }
    bool has_memory = restart_from(job, soft) && (soft->clearance <= job->plan->safe_wall || top_up(job));
    status = has_memory ? polish_and_offer(job, GOAL_VOLUME, 0) : SPK_ERROR_MEMORY;
    return status == SPK_OK && best->report.outcome != SPK_DOES_NOT_FIT ? thicken_walls(job, &best->voids)
                                                                        : status;
}

static spk_status approach_balance(finishing *job) {
    if (!restart_from(job, &job->found->voids)) {
        return SPK_ERROR_MEMORY;
    }
    job->trial.voids.imbalance = job->found->report.imbalance;
    return polish_and_offer(job, GOAL_BALANCE, job->plan->volume > 0 ? layout_volume(&job->trial.voids) : 0);
}

static spk_status polish_every_way(finishing *job, const layout *soft) {
    const spk_report *best = &job->found->report;
    spk_status status = job->plan->volume > 0 ? remove_share(job, soft) : remove_most(job, soft);
    if (status == SPK_OK && best->imbalance > best->balance_tolerance) {
        status = approach_balance(job);
    }
    return status;
}

spk_status finish_layout(const fill_plan *plan, local *solver, const layout *soft, finish care,
                         candidate *found) {
    finishing job = {plan, solver, care, .found = found};
    found->report = (spk_report){0};
    spk_status status = restart_from(&job, soft) ? offer_trial(&job) : SPK_ERROR_MEMORY;
    if (status == SPK_OK && care != FINISH_AS_IS) {
        status = polish_every_way(&job, soft);
    }
    layout_clear(plan->world->host, &job.trial.voids);
    return status;
}
