/* 95 % intervals for samples that depend on each other, as those of a Latin hypercube do, but that
 * come in independent replicates. */
#pragma once

#include "stats/describe.h"

#include <stdbool.h>

typedef struct {
    const double *values; /* value K is of replicate K % replicates; NaN if it is missing */
    size_t count;
    size_t replicates; /* 1 if the values are independent */
} pxc_replicated;

typedef struct {
    pxc_interval mean, sigma;
} pxc_moment_intervals;

/* whole describes all the values. */
pxc_moment_intervals pxc_replicated_moments(pxc_replicated sample, pxc_description whole);

/* For the share of ones among zeros and ones. */
pxc_estimated pxc_replicated_share(pxc_replicated sample);

/* Whether that falls back on the exact interval for independent samples. */
bool pxc_replicated_share_is_exact(pxc_replicated sample);
