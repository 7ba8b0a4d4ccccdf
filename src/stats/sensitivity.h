/* Each input's share of an outcome's variance, from samples that were run anyway. A polynomial is
 * fitted to them, and its variance is then taken apart over points of the inputs' known
 * distribution, which cost no simulation. So a linear circuit's shares are right from few samples.
 */
#pragma once

#include "base/arena.h"

/* All the rows of one input, then those of the next. */
typedef struct {
    const double *at;
    size_t rows;
} pxc_points;

typedef struct pxc_sensitivity pxc_sensitivity;

/* More rows than this would cost much and add little. */
size_t pxc_sensitivity_most_rows(size_t inputs);

/* groups has, for each input, the first of those that it is correlated with, or else itself. The
 * arena owns the result. */
pxc_sensitivity *pxc_sensitivity_new(pxc_arena *arena, size_t inputs, const size_t *groups,
                                     pxc_points sampled, pxc_points reference);

/* Fills a share for each input. Returns their sum: how much of the variance is explained. */
double pxc_sensitivity_shares(pxc_sensitivity *self, const double *outcome, double *shares);
