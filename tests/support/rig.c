#include "support/rig.h"

#include "support/testing.h"

void rig_start(rig *self, const spk_optimizer *optimizer, const specimen *solids, size_t count) {
    *self = (rig){.domain = specimen_domain(solids, count)};
    monitor_start(&self->watch, INFINITY, NULL, NULL, NULL);
    self->world = (scene){
        .part = specimen_part(self->domain), .parameters = parameters_default(), .watch = &self->watch};
    message why;
    assert_ok(local_start(&self->solver, &self->world, optimizer, &why));
}

void rig_add_void(rig *self, vec3 center, double radius) {
    size_t index = self->voids.count;
    assert_true(layout_resize(NULL, &self->voids, index + 1));
    self->voids.balls[index] = (ball){center, radius, ball_volume(radius), .id = (uint32_t)index};
}

relaxed rig_relax(rig *self, aim wanted, double pressure) {
    relaxation how = {
        .pressure = pressure, .accuracy = 1e-3, .max_evaluations = 2000, .score_to_beat = -INFINITY};
    relaxed outcome;
    problem_reset(&self->solver.problem, layout_pitch(&self->voids));
    assert_ok(local_relax(&self->solver, &wanted, &how, &self->voids, &outcome));
    return outcome;
}

void rig_clear(rig *self) {
    local_clear(&self->solver);
    layout_clear(NULL, &self->voids);
    spk_domain_free(self->domain);
}
