/* The names of a plan's columns. */
#pragma once

#include "engine/plan/plan.h"

/* Whether samples.csv has a column of that name already, or may come to have one of its own. */
bool pxc_columns_is_taken(const pxc_plan *plan, const char *name);

/* Text that is copied to samples.csv. Its name must not be taken. */
void pxc_columns_add_label(pxc_plan *plan, const pxc_table_column *label);

/* Returns its index, or PXC_NONE if the name is taken. */
size_t pxc_columns_add(pxc_plan *plan, pxc_column column, pxc_place place, pxc_error *error);

size_t pxc_columns_find(const pxc_plan *plan, const char *name);

/* The column of the verified samples that name stands for; node is blamed if there is none. */
size_t pxc_columns_require(const pxc_plan *plan, const char *name, const pxc_node *node,
                           pxc_error *error);

/* Whether summaries describe it as a result of the verified samples. */
bool pxc_column_is_result(const pxc_column *column);

/* Reads the study's "units", a map from patterns of column names to units. */
bool pxc_columns_read_units(pxc_plan *plan, pxc_error *error);

/* The unit that this map gives a name, which may be a parameter's too; else "". */
const char *pxc_columns_declared_unit(const pxc_plan *plan, const char *name);
