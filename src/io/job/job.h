/* The spk_job handle, and the readers of a job's sections. Each reports through its node. */
#ifndef IO_JOB_JOB_H
#define IO_JOB_JOB_H

#include "io/job/node.h"
#include "sparsepack/job.h"
#include "sparsepack/sparsepack.h"

/* A fill as the file gave it, for checking a layout. A number that was left out is NaN. */
typedef struct io_fill_demands {
    double wall, min_radius, max_radius, fraction;
} io_fill_demands;

struct spk_job {
    spk_host host;
    spk_domain *domain;
    spk_spheres *spheres;
    spk_fill *fill;
    spk_balance *balance;
    spk_options *options;
    io_fill_demands demands;
    bool is_quiet;
};

void io_read_domain(io_node section, spk_job *job);
void io_read_voids(io_node section, spk_job *job);
void io_read_fill(io_node section, spk_job *job);
void io_read_balance(io_node section, spk_job *job);
void io_read_options(io_node section, spk_job *job);

#endif
