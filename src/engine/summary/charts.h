/* The points of the study's "plots". */
#pragma once

#include "engine/run/results.h"

/* Adds summary.plots: [{title, x, y: {label, unit, log}, limit, series: [{label, x, y,
 * crossing}]}], from the corners that the summary already describes. */
void pxc_charts_describe(const pxc_results *results, json_t *summary);
