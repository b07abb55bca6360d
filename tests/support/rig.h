/* One optimizer at work on one layout, without a search around it. */
#ifndef SUPPORT_RIG_H
#define SUPPORT_RIG_H

#include "optimize/local.h"
#include "support/specimens.h"

typedef struct rig {
    spk_domain *domain;
    monitor watch;
    scene world;
    local solver;
    layout voids;
} rig;

/* These fail the test on an error. A rig must not be moved once it is started. */
void rig_start(rig *self, const spk_optimizer *optimizer, const specimen *solids, size_t count);
void rig_add_void(rig *self, vec3 center, double radius);
relaxed rig_relax(rig *self, aim wanted, double pressure);
void rig_clear(rig *self);

#endif
