/* Correlation between the coordinates of a point, by a Gaussian copula: their normal scores are
 * correlated, and each keeps its own distribution. */
#pragma once

#include "base/error.h"

enum {
    PXC_MAX_CORRELATED = 1000 /* coordinates that are tied to each other, directly or not */
};

typedef struct pxc_correlation pxc_correlation;

typedef struct {
    size_t first, second; /* coordinates */
    double coefficient;
    pxc_place place;
} pxc_correlated_pair;

typedef PXC_LIST(pxc_correlated_pair) pxc_correlated_pairs;

/* names has one for each coordinate. Pairs that are not given are uncorrelated. Refuses
 * coefficients that contradict each other. The arena owns the result. */
const pxc_correlation *pxc_correlation_new(pxc_arena *arena, pxc_names names,
                                           pxc_correlated_pairs pairs, pxc_error *error);

/* Turns a point of the unit cube with independent coordinates into a correlated one. */
void pxc_correlation_apply(const pxc_correlation *self, double *point);

/* The first coordinate of those that this one is tied to, which may be itself. */
size_t pxc_correlation_group(const pxc_correlation *self, size_t coordinate);
