/* The figures of a layout, for people. */
#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include "sparsepack/job.h"

typedef struct point_text {
    char text[96];
} point_text;

/* "(x, y, z)", without the digits that mean nothing in a part of this volume. */
point_text format_point(const double point[3], double volume);

/* Prints on standard error. `verdict` is NULL after a search. */
void print_summary(const spk_result *result, const spk_verdict *verdict);

#endif
