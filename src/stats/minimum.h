/* Minimises a costly function over the unit cube. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Sets *value, to infinity where the function has none. Returning false ends the search. */
typedef bool pxc_objective_fn(void *context, const double *point, double *value);

/* Scans `scanned` evenly spread points first, so that a local minimum is less likely to hold it,
 * and refines the best with GSL's simplex. The function sees every point that is tried, and so
 * keeps the best itself. Returns false if it did. */
bool pxc_minimum_search(size_t dimensions, size_t scanned, pxc_objective_fn *objective,
                        void *context);
