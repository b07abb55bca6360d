#include "support/setup.h"

#include "base/memory.h"

setup setup_empty(double effort) {
    setup job = {0};
    assert_ok(spk_domain_create(NULL, &job.domain));
    assert_ok(spk_spheres_create(NULL, &job.spheres));
    assert_ok(spk_options_create(NULL, &job.options));
    assert_ok(spk_result_create(NULL, &job.result));
    if (effort > 0) {
        assert_ok(spk_options_set_effort(job.options, effort));
    }
    return job;
}

setup setup_mixed_cube(size_t count, double effort) {
    setup job = setup_empty(effort);
    double edge = 36 * cbrt((double)count / 60);
    setup_add_box(&job, SPK_BODY, (double[]){edge, edge, edge}, NULL);
    assert_ok(spk_spheres_add(job.spheres, 3, count / 6, 0));
    assert_ok(spk_spheres_add(job.spheres, 2, count / 3, 0));
    assert_ok(spk_spheres_add(job.spheres, 1, count - count / 6 - count / 3, 0));
    return job;
}

void setup_balance(setup *job, const double *point, double tolerance) {
    if (!job->balance) {
        assert_ok(spk_balance_create(NULL, &job->balance));
    }
    assert_ok(point ? spk_balance_set_point(job->balance, point) : spk_balance_set_centroid(job->balance));
    assert_ok(spk_balance_set_tolerance(job->balance, tolerance));
}

void setup_add_box(setup *job, spk_role role, const double edges[3], const double position[3]) {
    assert_ok(spk_domain_add_box(job->domain, role, edges, NULL, position));
}

static spk_report report_of(const setup *job, spk_status status) {
    if (status != SPK_OK) {
        fail_msg("%s", spk_result_message(job->result));
    }
    spk_report report = {.size = sizeof report};
    assert_ok(spk_result_get_report(job->result, &report));
    return report;
}

spk_report setup_solve(setup *job) {
    return report_of(job, spk_solve(job->domain, job->spheres, job->balance, job->options, job->result));
}

spk_report setup_measure(setup *job, const double *centers) {
    return report_of(job, spk_measure(job->domain, job->spheres, job->balance, centers,
                                      spk_spheres_count(job->spheres), job->result));
}

double *setup_copy_centers(const setup *job) {
    double *copy = memory_duplicate(NULL, spk_result_centers(job->result), 3 * spk_result_count(job->result),
                                    sizeof *copy);
    assert_non_null(copy);
    return copy;
}

void setup_free(setup *job) {
    spk_domain_free(job->domain);
    spk_spheres_free(job->spheres);
    spk_balance_free(job->balance);
    spk_options_free(job->options);
    spk_result_free(job->result);
}
