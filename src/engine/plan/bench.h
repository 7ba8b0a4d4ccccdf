/* A bench: one deck, and how a row's values reach its knobs. */
#pragma once

#include "engine/plan/plan.h"

/* Loads the keys netlist, timing, analysis, measures and waveforms of node,
 * and adds the bench to the plan. */
pxc_bench *pxc_bench_add(pxc_plan *plan, const char *name, pxc_node *node, pxc_error *error);

/* Whether any bench has a knob of that name. */
bool pxc_benches_have(const pxc_plan *plan, const char *name);

/* The error for a name that none has. `what` is the study's key, such as "vary". */
bool pxc_benches_fail_unknown(const pxc_plan *plan, const char *what, const char *name,
                              pxc_place place, pxc_error *error);

/* Ties params and corners to the knobs of every bench. */
bool pxc_benches_bind_corners(pxc_plan *plan, pxc_error *error);

/* For each name, its value at each corner in the first bench that has it; NaN where only ngspice
 * can work it out. The plan owns them. A call goes through all the params, so ask for many at once.
 */
double *pxc_benches_values(const pxc_plan *plan, pxc_names names);

pxc_setting *pxc_bench_corner_settings(const pxc_bench *bench, size_t corner, pxc_arena *arena);

/* The settings of the row's corner, with its inputs. */
pxc_setting *pxc_bench_settings(const pxc_plan *plan, const pxc_bench *bench, const pxc_row *row,
                                pxc_arena *arena);

/* A knob's value under those settings; NaN if only ngspice can work it out. */
double pxc_bench_value(const pxc_plan *plan, const pxc_bench *bench, size_t knob,
                       const pxc_row *row);
