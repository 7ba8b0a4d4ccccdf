/* Fail rates from runs that may stop early, and from weighted samples. */
#pragma once

#include "stats/describe.h"

#include <stdbool.h>

/* An interval that holds the true share after every sample at once in 95 % of runs, and so holds
 * whenever a run stops. It is narrowest for shares near target, which must be set beforehand. */
pxc_interval pxc_anytime_interval(size_t hits, size_t trials, double target);

/* Add each sample of an importance-sampled run, with 0 for one that passed. */
typedef struct {
    size_t count;
    double sum, squares, largest;
} pxc_weights;

void pxc_weights_add(pxc_weights *self, double weight);

/* The upper end is 1 if no sample failed. */
pxc_estimated pxc_weights_rate(pxc_weights self);

/* As how many failing samples of equal weight they count. */
double pxc_weights_effective(pxc_weights self);

/* False if the rate rests on too few samples for its interval to hold. */
bool pxc_weights_trusted(pxc_weights self);
