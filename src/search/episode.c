#include "search/episode.h"

#include "model/rebalance.h"
#include "search/polish.h"

enum {
    WORK_PER_MEASURED_VOID = 25
};

double episode_merit(const aim *wanted, const spk_report *report) {
    if (wanted->goal == GOAL_BALANCE) {
        return report->clearance >= 0 ? -report->imbalance : -INFINITY;
    }
    return wanted->ignores_balance || report->imbalance <= report->balance_tolerance ? report->clearance
                                                                                     : -INFINITY;
}

spk_status episode_measure(local *solver, episode *run) {
    spk_problem *problem = &solver->problem;
    if (run->aim.goal == GOAL_CLEARANCE && !run->aim.ignores_balance) {
        layout_rebalance(problem->world, &run->found.voids);
    }
    problem->work += WORK_PER_MEASURED_VOID * run->found.voids.count;
    return measure_layout(problem->world, &run->found.voids, problem->threads, &run->found.report);
}

/* The thinnest wall of a soft layout is a few typical overlaps below its claim. */
static bool may_reach_stop_at(const episode *run, const polishing *plan, double unit) {
    return run->found.voids.clearance - 2 * plan->last.overlap * unit >= run->stop_at;
}

spk_status episode_finish(local *solver, episode *run, double first_pressure) {
    layout *voids = &run->found.voids;
    polishing plan = polish_plan(voids->count, first_pressure);
    while (true) {
        spk_status status = polish_step(solver, &run->aim, &plan, voids);
        if (status != SPK_OK) {
            return status;
        }
        double unit = solver->problem.frame.unit;
        bool is_hopeless = plan.last.overlap < 1e-4 && plan.bound + plan.last.overlap * unit < run->record;
        if (plan.is_done || is_hopeless) {
            return episode_measure(solver, run);
        }
        if (may_reach_stop_at(run, &plan, unit)) {
            status = episode_measure(solver, run);
            if (status != SPK_OK || reaches_stop_at(&run->found.report, run->stop_at)) {
                return status;
            }
        }
    }
}
