/* The library neither disturbs its process nor heeds its settings. Each test takes the same tour through
 * searches, files and errors, which leaves a transcript of every result and message. */
#include <fcntl.h>
#include <fenv.h>
#include <inttypes.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/file_fixture.h"
#include "support/sample_jobs.h"
#include "support/specimens.h"

typedef struct tour {
    file_fixture *fixture;
    FILE *transcript;
} tour;

static void record(const tour *self, const char *text) {
    assert_true(fprintf(self->transcript, "%s\n", text) > 0);
}

static void record_refusal(const tour *self, spk_status status) {
    assert_int_not_equal(status, SPK_OK);
    record(self, spk_io_message(self->fixture->io));
}

static void write_files(const tour *self, const spk_domain *domain, const spk_result *result) {
    file_fixture *fixture = self->fixture;
    const char *const names[] = {"a.csv", "a.scad", "a.stl", "a.3mf"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        assert_ok(spk_io_write(fixture->io, IN_FOLDER(fixture, names[k]), domain, result));
    }
    record(self, fixture_load(fixture, "a.csv").bytes);
    record(self, fixture_load(fixture, "a.scad").bytes);
    record_refusal(self, spk_io_write(fixture->io, "no/such/folder.png", domain, result));
}

static void visit_search(const tour *self, sample_kind kind, const char *optimizer) {
    spk_job *job = sample_job(NULL, kind, optimizer, 2);
    spk_result *result = NULL;
    assert_ok(spk_result_create(NULL, &result));
    assert_ok(sample_run(job, result));
    assert_true(fprintf(self->transcript, "%" PRIx64 "\n", result_fingerprint(result)) > 0);
    char *text = NULL;
    spk_verdict without_time = {sizeof without_time, .outcome = spk_result_outcome(result)};
    assert_ok(spk_io_format_result(self->fixture->io, result, &without_time, &text));
    record(self, text);
    record(self, spk_result_message(result));
    spk_io_free_text(self->fixture->io, text);
    if (kind == SAMPLE_MESH) {
        write_files(self, spk_job_domain(job), result);
    }
    spk_result_free(result);
    spk_job_free(job);
}

static void visit_bad_input(const tour *self) {
    file_fixture *fixture = self->fixture;
    static const char *const jobs[] = {
        "{\"domain\": {\"bodies\": [{\"shape\": \"sphere\", \"radius\": -1234.5}]}}",
        "{\"domain\": {\"bodies\": [{\"shape\": \"sphere\", \"radius\": 1.5e-30}]}}",
        "{\"domain\": {\"bodies\": [{\"shape\": \"sphere\", \"radius\": 1,5}]}}"};
    spk_job *job = NULL;
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++) {
        record_refusal(self, spk_io_read_job_memory(fixture->io, "a.json", jobs[k], strlen(jobs[k]), &job));
    }
    record_refusal(self, spk_io_read_job(fixture->io, "no-such-job.json", &job));
    record_refusal(self, fixture_read(fixture, "a.3mf", sample_text("PK\3\4 cut short")));
    record_refusal(self, fixture_read(fixture, "a.3mf", SAMPLE_ZIP(ROOT_MODEL, "<model><")));
    record_refusal(self, fixture_read(fixture, "a.obj", sample_text("v 0.5 0 0\nf 1 2 3\n")));
}

/* The warning names the place of the flipped face. */
static void mend_a_mesh(file_fixture *fixture) {
    spk_domain *domain = NULL;
    assert_ok(spk_domain_create(&fixture->counter.host, &domain));
    assert_ok(
        fixture_read(fixture, "a.obj", sample_text(OBJ_VERTICES "f 1 2 3\nf 1 2 4\nf 1 4 3\nf 2 3 4\n")));
    assert_ok(spk_domain_add_mesh(domain, SPK_BODY, fixture->mesh, 1, NULL, NULL));
    assert_int_equal(spk_domain_warning_count(domain), 1);
    assert_string_equal(fixture->counter.last_line[SPK_LOG_WARNING].text, spk_domain_warning(domain, 0));
    spk_domain_free(domain);
}

/* The caller frees the transcript. */
static char *take_tour(file_fixture *fixture) {
    char *text = NULL;
    size_t size = 0;
    const tour self = {fixture, open_memstream(&text, &size)};
    assert_non_null(self.transcript);
    for (sample_kind kind = 0; kind < SAMPLE_KIND_COUNT; kind++) {
        visit_search(&self, kind, "lbfgs");
    }
    for (size_t k = 1; k < OPTIMIZER_COUNT; k++) {
        visit_search(&self, SAMPLE_BALANCED, optimizer_names[k]);
    }
    visit_bad_input(&self);
    mend_a_mesh(fixture);
    record(&self, fixture->counter.last_line[SPK_LOG_WARNING].text);
    assert_int_equal(fclose(self.transcript), 0);
    return text;
}

static char *usual_transcript;

static void assert_usual_tour(file_fixture *fixture) {
    char *transcript = take_tour(fixture);
    assert_string_equal(transcript, usual_transcript);
    free(transcript);
}

/* In a process of its own, since Fortran's and C++'s buffers may be written only at exit. Ipopt prints its
 * banner once in a process, so this is the first test. */
static void nothing_reaches_standard_output_or_error(void **state) {
    file_fixture *fixture = *state;
    assert_int_equal(fflush(NULL), 0);
    pid_t child = fork();
    if (child == 0) {
        assert_int_equal(setenv("CMOCKA_TEST_ABORT", "1", 1), 0); /* or it would go on to the other tests */
        int file = open(IN_FOLDER(fixture, "output"), O_WRONLY | O_CREAT, 0600);
        assert_true(dup2(file, STDOUT_FILENO) >= 0 && dup2(file, STDERR_FILENO) >= 0);
        free(take_tour(fixture));
        exit(fputs("the end", stdout) < 0);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_string_equal(fixture_load(fixture, "output").bytes, "the end");
    assert_int_equal(status, 0);
}

static void signals_and_rounding_stay_as_they_were(void **state) {
    const int signals[] = {SIGINT, SIGTERM, SIGPIPE, SIGFPE, SIGSEGV, SIGALRM, SIGCHLD};
    struct sigaction before[sizeof signals / sizeof *signals];
    for (size_t k = 0; k < sizeof signals / sizeof *signals; k++) {
        assert_int_equal(sigaction(signals[k], NULL, &before[k]), 0);
    }
    free(take_tour(*state));
    for (size_t k = 0; k < sizeof signals / sizeof *signals; k++) {
        struct sigaction after;
        assert_int_equal(sigaction(signals[k], NULL, &after), 0);
        assert_true(after.sa_handler == before[k].sa_handler);
    }
    assert_int_equal(fegetround(), FE_TONEAREST);
    volatile double least_normal = 0x1p-1022;
    assert_true(least_normal / 2 > 0); /* nothing set flush-to-zero */
}

static void tour_in_this_locale_and_as_one_thread(void **state) {
    assert_usual_tour(*state);
    locale_t comma = duplocale(LC_GLOBAL_LOCALE);
    assert_non_null(comma);
    assert_non_null(setlocale(LC_ALL, "C"));
    assert_non_null(uselocale(comma));
    assert_usual_tour(*state);
    assert_ptr_equal(uselocale((locale_t)0), comma);
}

static void a_comma_locale_changes_nothing(void **state) {
    usual_transcript = take_tour(*state);
    assert_int_equal(setenv("LANGUAGE", "de", 1), 0); /* the C library has its messages in German */
    fixture_run_in_comma_locale(*state, tour_in_this_locale_and_as_one_thread);
    freelocale(uselocale(LC_GLOBAL_LOCALE));
    free(usual_transcript);
}

static void a_stray_ipopt_opt_changes_nothing(void **state) {
    file_fixture *fixture = *state;
    usual_transcript = take_tour(fixture);
    fixture_save(fixture, "ipopt.opt",
                 sample_text("max_iter 1\nmu_strategy adaptive\noutput_file stray.log\n"));
    int file_count = fixture_file_count(fixture);
    int home = open(".", O_RDONLY);
    assert_int_equal(chdir(fixture->folder.text), 0);
    assert_usual_tour(fixture);
    assert_true(fchdir(home) == 0 && close(home) == 0);
    assert_int_equal(fixture_file_count(fixture), file_count);
    free(usual_transcript);
}

static void the_log_tells_the_outcome_on_the_callers_thread(void **state) {
    (void)state;
    for (sample_kind kind = 0; kind < SAMPLE_KIND_COUNT; kind++) {
        strict_host counter;
        strict_host_start(&counter);
        spk_job *job = sample_job(NULL, kind, "lbfgs", 3);
        spk_result *result = NULL;
        assert_ok(spk_result_create(&counter.host, &result));
        assert_ok(sample_run(job, result));
        assert_contains(counter.last_line[SPK_LOG_INFO].text, NUMBER(spk_result_clearance(result)));
        assert_int_equal(counter.line_count[SPK_LOG_WARNING], sample_outcome(kind) != SPK_SOLVED);
        assert_string_equal(counter.last_line[SPK_LOG_WARNING].text, spk_result_message(result));
        assert_false(counter.has_logged_elsewhere);
        spk_result_free(result);
        spk_job_free(job);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FILE_TEST(nothing_reaches_standard_output_or_error),
        FILE_TEST(signals_and_rounding_stay_as_they_were),
        FILE_TEST(a_comma_locale_changes_nothing),
        FILE_TEST(a_stray_ipopt_opt_changes_nothing),
        cmocka_unit_test(the_log_tells_the_outcome_on_the_callers_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
