/* Places forty balanced voids in a cylinder with a bore, with the core library alone.
 *
 *     cc place_voids.c $(pkg-config --cflags --libs sparsepack) */
#include <stdio.h>

#include <sparsepack/sparsepack.h>

static spk_status describe_part(spk_domain *part) {
    const double along_x[3] = {0, 90, 0};
    spk_status status = spk_domain_add_cylinder(part, SPK_BODY, 15, 36, NULL, NULL);
    return status != SPK_OK ? status : spk_domain_add_cylinder(part, SPK_HOLE, 4, 30, along_x, NULL);
}

static spk_status describe_voids(spk_spheres *voids) {
    spk_status status = spk_spheres_add(voids, 3, 10, 0);
    return status != SPK_OK ? status : spk_spheres_add(voids, 1, 30, 0);
}

static void print_layout(const spk_result *result) {
    spk_report report = {.size = sizeof report};
    if (spk_result_get_report(result, &report) == SPK_OK) {
        printf("thinnest wall %.3f, %.1f%% lighter\n", report.clearance, 100 * report.removed_fraction);
    }
    const double *centers = spk_result_centers(result);
    const double *radii = spk_result_radii(result);
    for (size_t i = 0; i < spk_result_count(result); i++) {
        printf("%g at %.3f %.3f %.3f\n", radii[i], centers[3 * i], centers[3 * i + 1], centers[3 * i + 2]);
    }
}

/* Gives the reason for a failure, or NULL. */
static const char *place(spk_domain *part, spk_spheres *voids, spk_balance *balance, spk_result *result) {
    if (describe_part(part) != SPK_OK) {
        return spk_domain_message(part);
    }
    if (describe_voids(voids) != SPK_OK) {
        return spk_spheres_message(voids);
    }
    if (spk_solve(part, voids, balance, NULL, result) != SPK_OK || spk_result_outcome(result) != SPK_SOLVED) {
        return spk_result_message(result);
    }
    print_layout(result);
    return NULL;
}

int main(void) {
    spk_domain *part = NULL;
    spk_spheres *voids = NULL;
    spk_balance *balance = NULL;
    spk_result *result = NULL;
    const char *failure = "out of memory";
    if (spk_domain_create(NULL, &part) == SPK_OK && spk_spheres_create(NULL, &voids) == SPK_OK &&
        spk_balance_create(NULL, &balance) == SPK_OK && spk_result_create(NULL, &result) == SPK_OK) {
        failure = place(part, voids, balance, result);
    }
    if (failure) {
        (void)fprintf(stderr, "%s\n", failure);
    }
    spk_result_free(result);
    spk_balance_free(balance);
    spk_spheres_free(voids);
    spk_domain_free(part);
    return failure ? 1 : 0;
}
