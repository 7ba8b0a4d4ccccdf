/* The share of samples that fail, and the study's keys "yield" and "stop_early". */
#pragma once

#include "engine/run/results.h"
#include "stats/rate.h"

/* Comes after the specs are read. Adds the column of weights if the sampler needs it. */
bool pxc_yield_read(pxc_plan *plan, pxc_error *error);

/* Whether a row that did not fail is outside the spec. */
bool pxc_spec_broken(const pxc_spec *spec, const pxc_row *row);

/* A simulation that failed never counts as a pass. */
bool pxc_row_passes(const pxc_plan *plan, const pxc_row *row);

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

/* The share that breaks one spec; with NULL, that breaks any or has no result. */
pxc_fail_rate pxc_yield_fail_rate(const pxc_results *results, size_t corner, const pxc_spec *spec);

/* Into how many independent replicates a corner's plain rows fall, in turn. */
size_t pxc_yield_replicates(const pxc_results *results, size_t corner);

typedef enum {
    PXC_YIELD_UNDECIDED,
    PXC_YIELD_REACHED,
    PXC_YIELD_MISSED
} pxc_yield_outcome;

/* Decided once the fail rate's whole interval is on one side of what the plan's yield allows. */
pxc_yield_outcome pxc_yield_judge(const pxc_plan *plan, pxc_interval fail_rate);

/* The next count of samples at which a run may stop. It does not depend on how many are planned. */
size_t pxc_yield_next_look(size_t samples);

/* Whether a corner stops after its first so many samples. */
bool pxc_yield_stops_at(const pxc_results *results, size_t corner, size_t samples);
