/* Expressions of a study, bound to a plan's columns and parameters. This is where a law is kept
 * from seeing what a real controller could not. */
#pragma once

#include "engine/plan/plan.h"

typedef enum {
    PXC_SEES_ALL,      /* the designer: drawn values, measures, readings */
    PXC_SEES_MEASURES, /* an ADC: measures and readings */
    PXC_SEES_READINGS  /* the controller */
} pxc_sight;

typedef struct {
    const char *name;
    pxc_operand operand;
} pxc_local;

typedef struct {
    pxc_sight sight;
    const pxc_bench *bench;     /* whose parameters are looked at first; may be NULL */
    pxc_drives drives;          /* with which that bench has just been simulated */
    PXC_LIST(pxc_local) locals; /* names such as "gray", which hide all others */
} pxc_scope;

/* Any scope may name the nominal pixel's value of anything, as nominal.NAME. */
bool pxc_formula_read(pxc_plan *plan, const pxc_scope *scope, const pxc_node *node,
                      pxc_formula *formula, pxc_error *error);

/* An input as it is simulated, which is not always its column. node is blamed if that is unknown.
 */
bool pxc_formula_of_input(pxc_plan *plan, size_t input, const pxc_node *node, pxc_formula *formula,
                          pxc_error *error);

/* A formula that is just that column. */
pxc_formula pxc_formula_of_column(pxc_plan *plan, size_t column, bool of_nominal);

/* The unit of a formula that is a lone column or input; else "". */
const char *pxc_formula_unit(const pxc_plan *plan, pxc_formula formula);

double pxc_formula_value(const pxc_plan *plan, pxc_formula formula, const pxc_row *row,
                         const pxc_row *nominal);
