#include "search/fill/finish.h"

#include "model/rebalance.h"
#include "search/fill/harden.h"
#include "search/fill/verdict.h"
#include "search/polish.h"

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
    problem->work += 100 * voids->count;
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

/* What a soft optimizer leaves of an overlap, over the pitch. Less would cost more than it gains. */
static double final_overlap(const finishing *job) {
    return greater(polish_final_overlap(job->trial.voids.count), job->care == FINISH_EXACTLY ? 1e-8 : 2e-4);
}

/* The walls are a hair thicker than they need be, so that what is left of the overlaps costs no void. */
static spk_status polish_and_offer(finishing *job, goal wanted, double volume) {
    const fill_plan *plan = job->plan;
    layout *voids = &job->trial.voids;
    spk_problem *problem = &job->solver->problem;
    if (voids->count == 0 || problem_is_interrupted(problem)) {
        return SPK_OK;
    }
    double unit = typical_radius(voids) + voids->clearance / 2;
    if (wanted != GOAL_CLEARANCE) {
        voids->clearance = plan->safe_wall + 10 * final_overlap(job) * unit;
    }
    layout_sort_spatially(voids, problem->threads);
    problem_reset(problem, unit);
    aim target = {wanted, .has_free_radii = true, .min_radius = plan->min_radius,
                  .max_radius = plan->max_radius, .volume = volume};
    polishing stages = polish_plan(voids->count, first_pressure);
    stages.final_overlap = final_overlap(job);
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
static spk_status enlarge_voids(finishing *job, const layout *soft) {
    spk_status status = restart_from(job, soft) ? polish_and_offer(job, GOAL_VOLUME, 0) : SPK_ERROR_MEMORY;
    if (status == SPK_OK && job->plan->volume == 0 && job->trial.voids.count < soft->count) {
        status = polish_and_offer(job, GOAL_VOLUME, 0);
    }
    return status;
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
    spk_status status = job->plan->volume > 0 ? thicken_walls(job, soft) : SPK_OK;
    if (status == SPK_OK && (job->plan->volume == 0 || best->outcome != SPK_SOLVED)) {
        status = enlarge_voids(job, soft);
    }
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
