/* A plug-in optimizer that wraps NLopt, and a job that it solves: eight balanced voids in a cube.
 *
 *     cc nlopt_plugin.c $(pkg-config --cflags --libs sparsepack nlopt) -lm
 *
 * It asks for the constrained form and runs SLSQP, which is dense and so suits a few dozen voids. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <nlopt.h>
#include <sparsepack/sparsepack.h>

/* One call of `minimize`. The arrays are in the problem's workspace. */
typedef struct call {
    spk_problem *problem;
    nlopt_opt solver;
    spk_status status;
    double *lower, *upper, *tolerances, *entries;
    int32_t *rows, *columns;
} call;

static void check(call *self, spk_status status) {
    self->status = self->status != SPK_OK ? self->status : status;
    if (self->status != SPK_OK || spk_problem_should_stop(self->problem)) {
        nlopt_force_stop(self->solver);
    }
}

static double objective(unsigned count, const double *x, double *gradient, void *user) {
    (void)count;
    call *self = user;
    double value = HUGE_VAL;
    check(self, spk_problem_objective(self->problem, x, &value, gradient));
    return value;
}

/* NLopt wants constraints that are at most 0, and a dense Jacobian. */
static void constraints(unsigned rows, double *values, unsigned count, const double *x, double *jacobian,
                        void *user) {
    call *self = user;
    check(self, spk_problem_constraints(self->problem, x, values));
    for (unsigned row = 0; row < rows; row++) {
        values[row] = -values[row];
    }
    if (jacobian) {
        check(self, spk_problem_jacobian(self->problem, x, self->entries));
        memset(jacobian, 0, (size_t)rows * count * sizeof *jacobian);
        for (size_t k = 0; k < spk_problem_jacobian_count(self->problem); k++) {
            jacobian[(size_t)self->rows[k] * count + (size_t)self->columns[k]] = -self->entries[k];
        }
    }
}

static spk_status read_problem(call *self, size_t count, size_t rows) {
    size_t entries = spk_problem_jacobian_count(self->problem);
    size_t bytes = (2 * count + rows + entries) * sizeof(double) + 2 * entries * sizeof(int32_t);
    self->lower = spk_problem_workspace(self->problem, bytes);
    if (!self->lower) {
        return SPK_ERROR_MEMORY;
    }
    self->upper = self->lower + count;
    self->tolerances = self->upper + count;
    self->entries = self->tolerances + rows;
    self->rows = (int32_t *)(self->entries + entries);
    self->columns = self->rows + entries;
    for (size_t row = 0; row < rows; row++) {
        self->tolerances[row] = spk_problem_tolerance(self->problem);
    }
    spk_status status = spk_problem_get_bounds(self->problem, self->lower, self->upper);
    return status != SPK_OK ? status
                            : spk_problem_jacobian_structure(self->problem, self->rows, self->columns);
}

static nlopt_result run_solver(call *self, unsigned rows, double *x) {
    nlopt_opt solver = self->solver;
    if (nlopt_set_min_objective(solver, objective, self) < 0 ||
        nlopt_add_inequality_mconstraint(solver, rows, constraints, self, self->tolerances) < 0 ||
        nlopt_set_lower_bounds(solver, self->lower) < 0 || nlopt_set_upper_bounds(solver, self->upper) < 0 ||
        nlopt_set_xtol_abs1(solver, spk_problem_tolerance(self->problem)) < 0 ||
        nlopt_set_maxeval(solver, 200) < 0) {
        return NLOPT_OUT_OF_MEMORY;
    }
    double value = 0;
    return nlopt_optimize(solver, x, &value);
}

static spk_status minimize(void *state, spk_problem *problem, double *x) {
    (void)state;
    size_t count = spk_problem_variable_count(problem);
    size_t rows = spk_problem_constraint_count(problem);
    call self = {.problem = problem};
    spk_status status = read_problem(&self, count, rows);
    if (status != SPK_OK) {
        return status;
    }
    self.solver = nlopt_create(NLOPT_LD_SLSQP, (unsigned)count);
    nlopt_result result = self.solver ? run_solver(&self, (unsigned)rows, x) : NLOPT_OUT_OF_MEMORY;
    nlopt_destroy(self.solver);
    if (result == NLOPT_OUT_OF_MEMORY) {
        return SPK_ERROR_MEMORY;
    }
    /* Convergence need not be reported: the library measures whatever `x` holds. */
    return result == NLOPT_INVALID_ARGS ? SPK_ERROR_OPTIMIZER : self.status;
}

static const spk_optimizer slsqp = {.size = sizeof(spk_optimizer),
                                    .form = SPK_FORM_CONSTRAINED,
                                    .name = "nlopt-slsqp",
                                    .minimize = minimize,
                                    .flags = SPK_OPTIMIZER_CONCURRENT,
                                    .max_variables = 301};

int main(void) {
    const double edges[3] = {10, 10, 10};
    const double optimum = 2; /* two voids and three walls along each edge */
    spk_domain *part = NULL;
    spk_spheres *voids = NULL;
    spk_balance *balance = NULL;
    spk_options *options = NULL;
    spk_result *result = NULL;
    spk_status status = SPK_ERROR_MEMORY;
    if (spk_domain_create(NULL, &part) == SPK_OK && spk_spheres_create(NULL, &voids) == SPK_OK &&
        spk_balance_create(NULL, &balance) == SPK_OK && spk_options_create(NULL, &options) == SPK_OK &&
        spk_result_create(NULL, &result) == SPK_OK &&
        spk_domain_add_box(part, SPK_BODY, edges, NULL, NULL) == SPK_OK &&
        spk_spheres_add(voids, 1, 8, 0) == SPK_OK && spk_options_set_plugin(options, &slsqp) == SPK_OK &&
        spk_options_set_starts(options, 30) == SPK_OK) {
        status = spk_solve(part, voids, balance, options, result);
    }
    double clearance = spk_result_clearance(result);
    int is_optimal = spk_result_outcome(result) == SPK_SOLVED && fabs(clearance - optimum) < 1e-6;
    printf("%s: %s, clearance %.6f of %.0f. %s\n", slsqp.name, spk_status_string(status), clearance, optimum,
           spk_result_message(result));
    spk_result_free(result);
    spk_options_free(options);
    spk_balance_free(balance);
    spk_spheres_free(voids);
    spk_domain_free(part);
    return is_optimal ? 0 : 1;
}
