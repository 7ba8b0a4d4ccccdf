/* Works a plan's statistic out from a run's summary. */
#pragma once

#include "engine/plan/statistic.h"
#include "engine/run/results.h"

/* At the corner asked for; NaN if the summary lacks a figure that it uses. */
double pxc_statistic_value(const pxc_statistic *self, const pxc_results *results,
                           const json_t *summary, size_t asked);
