/* What varies from sample to sample: the study's keys "vary", "table" and "table_params". */
#pragma once

#include "engine/plan/plan.h"

bool pxc_inputs_read(pxc_plan *plan, pxc_error *error);

/* The input of that name, which is added if need be. One that is neither drawn nor in a table
 * stays nominal until the job sets its column. PXC_NONE if no bench has such a knob. */
size_t pxc_inputs_add(pxc_plan *plan, const char *name, const char *what, pxc_place place,
                      pxc_error *error);

/* The same in two parts, for many inputs: each is declared, and then the nominal values of all
 * from the first on are found at once. */
size_t pxc_inputs_declare(pxc_plan *plan, const char *name, const char *what, pxc_place place,
                          pxc_error *error);
void pxc_inputs_find_nominals(pxc_plan *plan, size_t first);

/* Ties the inputs to the benches' knobs. No input is added after it. */
void pxc_inputs_bind(pxc_plan *plan);

/* All the randomness of one role, which is the same at every corner. */
pxc_stream pxc_inputs_stream(const pxc_plan *plan, pxc_role role);

/* Starts a row, with its inputs drawn. The caller clears it. */
void pxc_inputs_draw(const pxc_plan *plan, pxc_row *row, size_t corner, pxc_role role,
                     size_t index);

/* Sets the drawn inputs from a point of the unit cube with one coordinate for each of them. The
 * coordinates are independent: correlation is applied here. */
void pxc_inputs_place(const pxc_plan *plan, pxc_row *row, const double *point);
