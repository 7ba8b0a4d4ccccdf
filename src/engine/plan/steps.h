/* Compiles benches, readings and derived values into a plan's steps. */
#pragma once

#include "engine/plan/formula.h"

/* How one use of a bench names and files its results. */
typedef struct {
    const char *name;            /* of the simulation */
    const char *prefix, *suffix; /* around each measure's and derived value's name */
    pxc_column_kind kind;
    unsigned roles;
    const char *current; /* the measure that is called "i", or NULL */
} pxc_bench_use;

/* Adds the simulation, with the bench's "set", and then its "derive". The scope gains its drives,
 * and the plain names of their results. `drive`, if it has a formula, sets one more knob. */
bool pxc_steps_add_bench(pxc_plan *plan, pxc_scope *scope, pxc_bench_use use, pxc_drive drive,
                         pxc_error *error);

/* Adds every bench of the chain with its readings, and the study's own "derive". */
bool pxc_steps_add_chain(pxc_plan *plan, pxc_error *error);

/* As pxc_columns_require(), but an input that is not simulated as its column says gets a column
 * NAME.simulated, which is returned in its place. */
size_t pxc_steps_require_value(pxc_plan *plan, const char *name, const pxc_node *node,
                               pxc_error *error);

/* The three below give the new step a column, and return that, or PXC_NONE. */
size_t pxc_steps_add(pxc_plan *plan, pxc_step step, pxc_column column, pxc_place place,
                     pxc_error *error);

size_t pxc_steps_add_conversion(pxc_plan *plan, const pxc_converter *converter, pxc_formula input,
                                pxc_column column, pxc_place place, pxc_error *error);

/* Fits target on the readings that `from` lists. node may hold "degree". */
size_t pxc_steps_add_fit(pxc_plan *plan, const pxc_scope *scope, pxc_node *node, pxc_node *from,
                         pxc_formula target, pxc_column column, pxc_error *error);
