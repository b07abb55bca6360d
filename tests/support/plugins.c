/* All three rest on BFGS with a weak Wolfe line search, which also copes with kinks (Lewis and Overton,
 * 2013). The constrained one wraps it in an augmented Lagrangian. */
#include "support/plugins.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    MAX_VARIABLES = 97,
    MAX_ROWS = 1000,
    MAX_ENTRIES = 10 * MAX_ROWS
};

typedef struct point {
    double x[MAX_VARIABLES], gradient[MAX_VARIABLES], value;
} point;

typedef struct descent {
    spk_problem *problem;
    spk_status (*evaluate)(struct descent *run, point *at);
    size_t count;
    double inverse[MAX_VARIABLES][MAX_VARIABLES];
    /* The augmented Lagrangian's. The bounds' multipliers follow those of the constraints. */
    double stiffness, lower[MAX_VARIABLES], upper[MAX_VARIABLES];
    double multipliers[MAX_ROWS], forces[MAX_ROWS], entries[MAX_ENTRIES];
    int32_t rows[MAX_ENTRIES], columns[MAX_ENTRIES];
} descent;

static double dot(const descent *run, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < run->count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

static bool search_line(descent *run, const point *from, const double *direction, point *to) {
    double slope = dot(run, from->gradient, direction);
    double low = 0;
    double high = INFINITY;
    double step = 1;
    for (int trial = 0; trial < 40 && slope < 0; trial++) {
        for (size_t i = 0; i < run->count; i++) {
            to->x[i] = from->x[i] + step * direction[i];
        }
        if (run->evaluate(run, to) != SPK_OK || to->value >= from->value + 1e-4 * step * slope) {
            high = step;
        } else if (dot(run, to->gradient, direction) < 0.9 * slope && step < 1e6) {
            low = step;
        } else {
            return true;
        }
        step = isinf(high) ? 2 * step : (low + high) / 2;
    }
    return false;
}

static void learn(descent *run, const point *from, const point *to) {
    double step[MAX_VARIABLES] = {0};
    double change[MAX_VARIABLES] = {0};
    double image[MAX_VARIABLES] = {0};
    for (size_t i = 0; i < run->count; i++) {
        step[i] = to->x[i] - from->x[i];
        change[i] = to->gradient[i] - from->gradient[i];
    }
    for (size_t i = 0; i < run->count; i++) {
        image[i] = dot(run, run->inverse[i], change);
    }
    double bend = dot(run, step, change);
    double along = 1 + dot(run, change, image) / bend;
    for (size_t i = 0; i < run->count && bend > 0; i++) {
        for (size_t j = 0; j < run->count; j++) {
            run->inverse[i][j] +=
                (along * step[i] * step[j] - step[i] * image[j] - image[i] * step[j]) / bend;
        }
    }
}

static spk_status descend(descent *run, double *x, double least_gradient) {
    point here = {0};
    memcpy(here.x, x, run->count * sizeof *x);
    spk_status status = run->evaluate(run, &here);
    for (int iteration = 0; status == SPK_OK && iteration < 2000; iteration++) {
        double direction[MAX_VARIABLES] = {0};
        for (size_t i = 0; i < run->count; i++) {
            direction[i] = -dot(run, run->inverse[i], here.gradient);
        }
        point next = here;
        if (sqrt(dot(run, here.gradient, here.gradient)) <= least_gradient ||
            spk_problem_should_stop(run->problem) || !search_line(run, &here, direction, &next)) {
            break;
        }
        learn(run, &here, &next);
        here = next;
    }
    memcpy(x, here.x, run->count * sizeof *x);
    return status;
}

static descent *begin(spk_problem *problem, spk_status (*evaluate)(descent *run, point *at)) {
    descent *run = spk_problem_workspace(problem, sizeof *run);
    if (run) {
        memset(run, 0, sizeof *run);
        run->problem = problem;
        run->evaluate = evaluate;
        run->count = spk_problem_variable_count(problem);
        for (size_t i = 0; i < run->count; i++) {
            run->inverse[i][i] = 0.1;
        }
    }
    return run;
}

static spk_status smooth(descent *run, point *at) {
    return spk_problem_penalty(run->problem, at->x, &at->value, at->gradient);
}

static spk_status exact(descent *run, point *at) {
    return spk_problem_exact_penalty(run->problem, at->x, &at->value, at->gradient);
}

static spk_status minimize_smooth(void *state, spk_problem *problem, double *x) {
    (void)state;
    descent *run = begin(problem, smooth);
    return run ? descend(run, x, 0) : SPK_ERROR_MEMORY;
}

/* BFGS stalls if it lands right on a kink, as a start does. So it begins a little aside, several times. */
static spk_status minimize_exact(void *state, spk_problem *problem, double *x) {
    (void)state;
    double least = INFINITY;
    spk_status status = SPK_OK;
    for (int attempt = 1; status == SPK_OK && attempt <= 3 && !spk_problem_should_stop(problem); attempt++) {
        descent *run = begin(problem, exact);
        if (!run) {
            return SPK_ERROR_MEMORY;
        }
        point trial = {0};
        for (size_t i = 0; i < run->count; i++) {
            trial.x[i] = x[i] + pow(0.03, attempt) * sin((double)(i * i) + attempt);
        }
        status = descend(run, trial.x, 0);
        if (exact(run, &trial) == SPK_OK && trial.value < least) {
            least = trial.value;
            memcpy(x, trial.x, run->count * sizeof *x);
        }
    }
    return status;
}

static spk_status augmented(descent *run, point *at) {
    size_t constraints = spk_problem_constraint_count(run->problem);
    if (spk_problem_objective(run->problem, at->x, &at->value, at->gradient) != SPK_OK ||
        spk_problem_constraints(run->problem, at->x, run->forces) != SPK_OK ||
        spk_problem_jacobian(run->problem, at->x, run->entries) != SPK_OK) {
        return SPK_ERROR_OPTIMIZER;
    }
    double *at_lower = run->forces + constraints;
    double *at_upper = at_lower + run->count;
    for (size_t i = 0; i < run->count; i++) {
        at_lower[i] = at->x[i] - run->lower[i];
        at_upper[i] = run->upper[i] - at->x[i];
    }
    for (size_t k = 0; k < constraints + 2 * run->count; k++) {
        run->forces[k] = fmax(run->multipliers[k] - run->stiffness * run->forces[k], 0);
        at->value += run->forces[k] * run->forces[k] / (2 * run->stiffness);
    }
    for (size_t k = 0; k < spk_problem_jacobian_count(run->problem); k++) {
        at->gradient[run->columns[k]] -= run->forces[run->rows[k]] * run->entries[k];
    }
    for (size_t i = 0; i < run->count; i++) {
        at->gradient[i] += at_upper[i] - at_lower[i];
    }
    return SPK_OK;
}

static spk_status minimize_constrained(void *state, spk_problem *problem, double *x) {
    (void)state;
    descent *run = begin(problem, augmented);
    if (!run) {
        return SPK_ERROR_MEMORY;
    }
    if (spk_problem_constraint_count(problem) + 2 * run->count > MAX_ROWS ||
        spk_problem_get_bounds(problem, run->lower, run->upper) != SPK_OK ||
        spk_problem_jacobian_structure(problem, run->rows, run->columns) != SPK_OK) {
        return SPK_ERROR_LIMIT;
    }
    spk_status status = SPK_OK;
    run->stiffness = 1;
    for (int stage = 0; status == SPK_OK && stage < 6; stage++) {
        run->stiffness *= 4;
        status = descend(run, x, spk_problem_tolerance(problem));
        point at = {0};
        memcpy(at.x, x, run->count * sizeof *x);
        status = status == SPK_OK ? augmented(run, &at) : status;
        memcpy(run->multipliers, run->forces, sizeof run->multipliers);
    }
    return status;
}

#define PLUGIN(its_form, its_name, its_minimize)                                                             \
    {                                                                                                        \
        .size = sizeof(spk_optimizer), .form = (its_form), .name = (its_name), .minimize = (its_minimize),   \
        .flags = SPK_OPTIMIZER_CONCURRENT, .max_variables = MAX_VARIABLES                                    \
    }

const spk_optimizer penalty_plugin = PLUGIN(SPK_FORM_PENALTY, "penalty plug-in", minimize_smooth);
const spk_optimizer constrained_plugin =
    PLUGIN(SPK_FORM_CONSTRAINED, "constrained plug-in", minimize_constrained);
const spk_optimizer exact_penalty_plugin =
    PLUGIN(SPK_FORM_EXACT_PENALTY, "exact penalty plug-in", minimize_exact);
