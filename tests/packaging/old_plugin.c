/* A plug-in and its host, written against the shortest table that the interface allows. They declare what
 * they use themselves, as an older header would have. The table ends where readable memory does, so the
 * program crashes if the library looks at a later slot. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): MAP_ANONYMOUS   \
                         */
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct old_optimizer {
    uint32_t size;
    int32_t form;
    const char *name;
    void *user;
    int32_t (*minimize)(void *state, void *problem, double *x);
} old_optimizer;

const old_optimizer *spk_optimizer_find(const char *name);
int32_t spk_domain_create(const void *host, void **domain);
int32_t spk_domain_add_sphere(void *domain, int32_t role, double radius, const double position[3]);
int32_t spk_spheres_create(const void *host, void **spheres);
int32_t spk_spheres_add(void *spheres, double radius, size_t count, double density);
int32_t spk_options_create(const void *host, void **options);
int32_t spk_options_set_starts(void *options, uint32_t starts);
int32_t spk_options_set_plugin(void *options, const old_optimizer *optimizer);
int32_t spk_result_create(const void *host, void **result);
int32_t spk_solve(void *domain, void *spheres, void *balance, void *options, void *result);
double spk_result_clearance(const void *result);

static int32_t count_and_delegate(void *calls, void *problem, double *x) {
    const old_optimizer *lbfgs = spk_optimizer_find("lbfgs");
    ++*(int *)calls;
    return lbfgs->minimize(lbfgs->user, problem, x);
}

static old_optimizer *place_before_unreadable_page(void) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + page, page, PROT_NONE) != 0) {
        return NULL;
    }
    return (old_optimizer *)(pages + page) - 1;
}

int main(void) {
    int calls = 0;
    old_optimizer *table = place_before_unreadable_page();
    if (!table) {
        return 1;
    }
    *table = (old_optimizer){sizeof *table, 1, "old", &calls, count_and_delegate};
    void *ball = NULL, *voids = NULL, *options = NULL, *result = NULL;
    if (spk_domain_create(NULL, &ball) || spk_domain_add_sphere(ball, 0, 5, NULL) ||
        spk_spheres_create(NULL, &voids) || spk_spheres_add(voids, 1, 2, 0) ||
        spk_options_create(NULL, &options) || spk_options_set_starts(options, 3) ||
        spk_options_set_plugin(options, table) || spk_result_create(NULL, &result) ||
        spk_solve(ball, voids, NULL, options, result)) {
        return 1;
    }
    printf("%d %.9f\n", calls, spk_result_clearance(result));
    return 0;
}
