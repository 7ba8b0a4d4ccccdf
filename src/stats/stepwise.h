/* Least squares that takes only the terms which the data support, so there may be more terms than
 * rows. Work that does not depend on the outcome is shared between fits. */
#pragma once

#include "base/arena.h"

typedef struct pxc_stepwise pxc_stepwise;

/* columns holds all the rows of one term, then those of the next. It is changed, and used until
 * the arena is freed. The first `favoured` terms are all taken, if there are rows enough. */
pxc_stepwise *pxc_stepwise_new(pxc_arena *arena, double *columns, size_t rows, size_t terms,
                               size_t favoured);

/* Fills a coefficient for each term, 0 for those left out; a constant is implied. Returns the
 * share of the outcome's variance that the fit explains, less what so many terms explain by luck.
 */
double pxc_stepwise_fit(pxc_stepwise *self, const double *outcome, double *coefficients);
