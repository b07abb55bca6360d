/* The outer loop of each form of optimizer. Each does the work of local_relax. */
#ifndef OPTIMIZE_FORMS_H
#define OPTIMIZE_FORMS_H

#include "optimize/local.h"

spk_status relax_penalty(local *solver, const aim *wanted, const relaxation *how, layout *voids,
                         relaxed *outcome);
spk_status relax_constrained(local *solver, const aim *wanted, const relaxation *how, layout *voids,
                             relaxed *outcome);
spk_status relax_exact(local *solver, const aim *wanted, const relaxation *how, layout *voids,
                       relaxed *outcome);

#endif
