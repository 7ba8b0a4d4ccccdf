/* Arithmetic over named values, with SPICE suffixes. muparser does the work. */
#pragma once

#include "base/error.h"

typedef struct pxc_expr pxc_expr;

/* Letter case is ignored, and names may hold dots. The arena owns the result. */
pxc_expr *pxc_expr_parse(pxc_arena *arena, const char *text, pxc_place place, pxc_error *error);

/* For expressions by the thousand, which it parses once for each text and keeps in little memory.
 * Parse them all on one thread, before any is evaluated on another. */
typedef struct pxc_expr_set pxc_expr_set;
typedef double pxc_power_fn(double base, double exponent);

/* Unless power is NULL it stands for ^ and **, which then group from the left. */
pxc_expr_set *pxc_expr_set_new(pxc_arena *arena, pxc_power_fn *power);
pxc_expr *pxc_expr_set_parse(pxc_expr_set *set, const char *text, pxc_place place,
                             pxc_error *error);

/* The names that it uses, in lower case, in the order that pxc_expr_value() takes them. */
pxc_names pxc_expr_names(const pxc_expr *expr);

const char *pxc_expr_text(const pxc_expr *expr);

/* Thread-safe, by a lock: a hot loop should parse its own copy on each thread. */
double pxc_expr_value(pxc_expr *expr, const double *values);

enum {
    PXC_EXPR_MAX_NAMES = 128
};
