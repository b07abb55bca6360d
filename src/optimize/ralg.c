/* The optimizer "ralg": Shor's r-algorithm on the exact penalty. */
#include "optimize/builtin.h"
#include "optimize/shor.h"

/* Its matrix is dense: 18 MB at this limit, and the time grows with the cube of the count. */
enum {
    MAX_VOIDS = 500
};

static spk_status evaluate(void *problem, const double *x, double *value, double *subgradient) {
    return spk_problem_exact_penalty(problem, x, value, subgradient);
}

static bool should_stop(void *problem) {
    return spk_problem_should_stop(problem) != 0;
}

static double parameter(const spk_problem *problem, const char *name) {
    double value = 0;
    (void)spk_problem_get_parameter(problem, name, &value);
    return value;
}

static spk_status minimize(void *state, spk_problem *problem, double *x) {
    (void)state;
    if (!problem || !x) {
        return SPK_ERROR_ARGUMENT;
    }
    shor_function function = {spk_problem_variable_count(problem), problem, evaluate, should_stop};
    shor_settings settings = {.alpha = parameter(problem, "ralg.alpha"),
                              .first_step = parameter(problem, "ralg.first_step"),
                              .step_shrink = parameter(problem, "ralg.step_shrink"),
                              .step_growth = parameter(problem, "ralg.step_growth"),
                              .steps_per_growth = (unsigned)parameter(problem, "ralg.steps_per_growth"),
                              .tolerance = spk_problem_tolerance(problem) / 10};
    void *workspace = spk_problem_workspace(problem, shor_workspace_bytes(function.count));
    return workspace ? shor_minimize(&function, &settings, workspace, x) : SPK_ERROR_MEMORY;
}

const spk_optimizer ralg_optimizer = {.size = sizeof(spk_optimizer),
                                      .form = SPK_FORM_EXACT_PENALTY,
                                      .name = "ralg",
                                      .minimize = minimize,
                                      .flags = SPK_OPTIMIZER_CONCURRENT,
                                      .max_variables = 3 * MAX_VOIDS + 1};
