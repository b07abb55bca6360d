/* The r-algorithm on functions with known minima. */
#include "base/memory.h"
#include "optimize/shor.h"
#include "support/testing.h"

typedef struct trial {
    size_t count;
    size_t evaluations, budget;
    spk_status status;
} trial;

static const shor_settings usual = {.alpha = 3,
                                    .first_step = 1,
                                    .step_shrink = 1,
                                    .step_growth = 1.1,
                                    .steps_per_growth = 3,
                                    .tolerance = 1e-12};

/* The indices count from 1, as in Lemarechal and Mifflin, "Nonsmooth Optimization" (1978). */
static double maxquad_off_diagonal(int k, int i, int j) {
    return exp(i < j ? (double)i / j : (double)j / i) * cos(i * j) * sin(k);
}

static double maxquad_piece(int k, const double *x, double *gradient) {
    double value = 0;
    for (int i = 1; i <= 10; i++) {
        double product = i * fabs(sin(k)) / 10 * x[i - 1];
        for (int j = 1; j <= 10; j++) {
            double entry = j == i ? 0 : maxquad_off_diagonal(k, i, j);
            product += entry * x[j - 1] + fabs(entry) * x[i - 1];
        }
        double linear = exp((double)i / k) * sin(i * k);
        value += (product - linear) * x[i - 1];
        gradient[i - 1] = 2 * product - linear;
    }
    return value;
}

static spk_status maxquad(void *user, const double *x, double *value, double *subgradient) {
    int worst = 1;
    for (int k = 2; k <= 5; k++) {
        worst = maxquad_piece(k, x, subgradient) > maxquad_piece(worst, x, subgradient) ? k : worst;
    }
    *value = maxquad_piece(worst, x, subgradient);
    return ((trial *)user)->status;
}

/* A ravine with kinks, whose slopes differ a thousandfold. Its minimum is at x[i] = sin(i). */
static spk_status ravine(void *user, const double *x, double *value, double *subgradient) {
    size_t count = ((trial *)user)->count;
    *value = 0;
    for (size_t i = 0; i < count; i++) {
        subgradient[i] = copysign(pow(1000, (double)i / (double)count), x[i] - sin((double)i));
        *value += subgradient[i] * (x[i] - sin((double)i));
    }
    return SPK_OK;
}

static bool is_over_budget(void *user) {
    trial *run = user;
    return ++run->evaluations >= run->budget;
}

static spk_status minimize_from_ones(shor_function function, const shor_settings *settings, double *x) {
    for (size_t i = 0; i < function.count; i++) {
        x[i] = 1;
    }
    void *workspace = memory_allocate(NULL, shor_workspace_bytes(function.count), 1);
    assert_non_null(workspace);
    spk_status status = shor_minimize(&function, settings, workspace, x);
    memory_free(NULL, workspace);
    return status;
}

static void it_reaches_the_optimum_of_maxquad(void **state) {
    (void)state;
    for (int alpha = 2; alpha <= 4; alpha++) {
        shor_settings settings = usual;
        settings.alpha = alpha;
        trial run = {.budget = 500};
        double x[10];
        assert_ok(minimize_from_ones((shor_function){10, &run, maxquad, is_over_budget}, &settings, x));
        double value = 0;
        assert_ok(maxquad(&run, x, &value, (double[10]){0}));
        assert_near(value, -0.841408334596, 2e-11);
    }
}

static void it_follows_a_ravine_in_one_panel_or_many(void **state) {
    (void)state;
    const size_t counts[] = {1, 2, 9, 101};
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++) {
        trial run = {counts[k], .budget = 100000};
        double x[101];
        assert_ok(minimize_from_ones((shor_function){run.count, &run, ravine, is_over_budget}, &usual, x));
        assert_true(run.evaluations < run.budget);
        for (size_t i = 0; i < run.count; i++) {
            assert_near(x[i], sin((double)i), 1e-8);
        }
    }
}

static void it_stops_when_asked_and_passes_an_error_on(void **state) {
    (void)state;
    trial run = {.budget = 7};
    double x[10];
    shor_function function = {10, &run, maxquad, is_over_budget};
    assert_ok(minimize_from_ones(function, &usual, x));
    assert_int_equal(run.evaluations, 7);
    run = (trial){.budget = 7, .status = SPK_ERROR_MEMORY};
    assert_int_equal(minimize_from_ones(function, &usual, x), SPK_ERROR_MEMORY);
    assert_near(x[0], 1, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_reaches_the_optimum_of_maxquad),
        cmocka_unit_test(it_follows_a_ravine_in_one_panel_or_many),
        cmocka_unit_test(it_stops_when_asked_and_passes_an_error_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
