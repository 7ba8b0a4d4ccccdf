/* Inputs that a table gives, a row for each sample: the study's keys "table", "table_params" and
 * "table_labels". */
#pragma once

#include "engine/plan/plan.h"

bool pxc_input_table_read(pxc_plan *plan, pxc_error *error);

/* A value for each row, from a column's name or a formula over columns. Adds the columns to
 * *used. node is blamed for a wrong formula, and its arena owns the result. */
const double *pxc_input_table_values(const pxc_table *table, const char *formula,
                                     const pxc_node *node, pxc_names *used, pxc_error *error);
