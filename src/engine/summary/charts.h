/* The study's "plots": statistics drawn across its corners. */
#pragma once

#include "engine/run/results.h"

bool pxc_charts_read(pxc_plan *plan, pxc_error *error);

/* Adds summary.plots: [{title, x, y: {label, unit, log}, limit, series: [{label, x, y,
 * crossing}]}], from the corners that the summary already describes. */
void pxc_charts_describe(const pxc_results *results, json_t *summary);
