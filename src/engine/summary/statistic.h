/* An expression over one corner's figures. A name is a path into that corner's summary, such as
 * uniformity.128.fitted.cv, or else a parameter or a value of the nominal sample.
 * With "first." in front it is taken at the first corner. */
#pragma once

#include "engine/run/results.h"

const pxc_statistic *pxc_statistic_read(pxc_plan *plan, const pxc_node *node, pxc_error *error);

const char *pxc_statistic_text(const pxc_statistic *self);

/* The unit of one that is a lone name, with "%" for a fraction; else "". */
const char *pxc_statistic_unit(const pxc_statistic *self);

/* At the corner asked for; NaN if the summary lacks a figure that it uses. */
double pxc_statistic_value(const pxc_statistic *self, const pxc_results *results,
                           const json_t *summary, size_t asked);
