/* Quantiles, with intervals that assume no distribution. */
#pragma once

#include "stats/describe.h"

/* Moves the values that are numbers to the front, in rising order, and returns how many there
 * are. It takes linear time. */
size_t pxc_sort_numbers(double *values, size_t count);

/* The value below which that share falls. An end of the 95 % interval is NaN if it lies beyond the
 * values. */
pxc_estimated pxc_quantile(const double *sorted, size_t count, double share);
