/* The share of a corner's samples that fail, by the method that suits how they were drawn. */
#pragma once

#include "engine/run/results.h"
#include "stats/rate.h"

typedef enum {
    PXC_RATE_EXACT,
    PXC_RATE_REPLICATES,
    PXC_RATE_SEQUENTIAL,
    PXC_RATE_IMPORTANCE
} pxc_rate_method;

typedef struct {
    pxc_estimated rate;
    pxc_rate_method method;
    pxc_weights weights; /* of importance sampling */
} pxc_fail_rate;

/* The share that has no result or breaks that spec; with NULL, any spec. */
pxc_fail_rate pxc_fail_rate_of(const pxc_results *results, size_t corner, const pxc_spec *spec);

/* Whether a corner stops after its first so many samples. */
bool pxc_fail_rate_stops_at(const pxc_results *results, size_t corner, size_t samples);
