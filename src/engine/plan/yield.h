/* When a sample passes and when a corner does: the study's "specs", "yield" and "stop_early". */
#pragma once

#include "engine/plan/plan.h"
#include "stats/rate.h"

/* Comes after the steps are added. Adds the column of weights if the sampler needs it. */
bool pxc_yield_read(pxc_plan *plan, pxc_error *error);

/* Whether a row that did not fail is outside the spec. */
bool pxc_spec_broken(const pxc_spec *spec, const pxc_row *row);

/* A simulation that failed never counts as a pass. */
bool pxc_row_passes(const pxc_plan *plan, const pxc_row *row);

typedef enum {
    PXC_YIELD_UNDECIDED,
    PXC_YIELD_REACHED,
    PXC_YIELD_MISSED
} pxc_yield_outcome;

/* Decided once the fail rate's whole interval is on one side of what the plan's yield allows. */
pxc_yield_outcome pxc_yield_judge(const pxc_plan *plan, pxc_interval fail_rate);

/* The next count of samples at which a run may stop. It does not depend on how many are planned. */
size_t pxc_yield_next_look(size_t samples);
