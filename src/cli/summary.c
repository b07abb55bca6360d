#include "cli/summary.h"

#include <math.h>
#include <stdio.h>

point_text format_point(const double point[3], double volume) {
    double step = pow(10, floor(log10(cbrt(volume))) - 5);
    double shown[3];
    for (int axis = 0; axis < 3; axis++) {
        shown[axis] = round(point[axis] / step) * step + 0.0; /* the sum turns -0 into 0 */
    }
    point_text out;
    (void)snprintf(out.text, sizeof out.text, "(%.12g, %.12g, %.12g)", shown[0], shown[1], shown[2]);
    return out;
}

static void print_headline(const spk_report *report, size_t count, const spk_verdict *verdict) {
    static const char *const outcomes[] = {[SPK_NO_LAYOUT] = "no layout",
                                           [SPK_SOLVED] = "solved",
                                           [SPK_DOES_NOT_FIT] = "does not fit",
                                           [SPK_UNBALANCED] = "unbalanced"};
    static const char *const endings[] = {[SPK_STOPPED_BY_EFFORT] = "",
                                          [SPK_STOPPED_BY_TIME_LIMIT] = ", stopped by the time limit",
                                          [SPK_STOPPED_BY_STOP_AT] = ", stopped at the clearance asked for",
                                          [SPK_STOPPED_BY_CANCEL] = ", cancelled"};
    (void)fprintf(stderr, "%s: %zu void%s", outcomes[verdict ? verdict->outcome : report->outcome], count,
                  count == 1 ? "" : "s");
    if (verdict) {
        (void)fputs(", measured anew\n", stderr);
    } else {
        (void)fprintf(stderr, " in %.2f s%s\n", report->seconds, endings[report->stopped_by]);
    }
}

static void print_gap(const char *place, double gap) {
    if (isfinite(gap)) {
        (void)fprintf(stderr, "    %-14s %.6g\n", place, gap);
    }
}

void print_summary(const spk_result *result, const spk_verdict *verdict) {
    spk_report report = {.size = sizeof report};
    (void)spk_result_get_report(result, &report);
    print_headline(&report, spk_result_count(result), verdict);
    if (spk_result_count(result) == 0) {
        return;
    }
    (void)fprintf(stderr, "  thinnest wall    %.6g (the clearance)\n", report.clearance);
    print_gap("between voids", report.pair_clearance);
    print_gap("to the surface", report.body_clearance);
    print_gap("to a hole/zone", report.obstacle_clearance);
    if (report.clearance < 0) {
        return; /* masses count each void whole, so they mean nothing once voids overlap or stick out */
    }
    double saved = 1 - report.mass / report.part_mass;
    (void)fprintf(stderr, "  mass %-11s %.2f%% (%.6g before, %.6g after)\n", saved < 0 ? "added" : "saved",
                  100 * fabs(saved), report.part_mass, report.mass);
    (void)fprintf(stderr, "  centre of mass   %s before\n                   %s after\n",
                  format_point(report.part_centroid, report.part_volume).text,
                  format_point(report.center_of_mass, report.part_volume).text);
    if (isfinite(report.balance_tolerance)) {
        (void)fprintf(stderr, "  off balance by   %.3g (tolerance %.3g)\n", report.imbalance,
                      report.balance_tolerance);
    }
}
