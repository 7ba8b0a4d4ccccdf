/* Finds where a monotonic function crosses zero, in few evaluations, when each is a simulation.
 * The caller evaluates, so it can fail or stop at any point. GSL's solvers need a bracket first;
 * with a good guess this one needs none.
 *
 *     pxc_root root = pxc_root_start(low, high, guess, slope);
 *     while (pxc_root_update(&root, f(root.x)) && !close_enough) ...                         */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double x, y;
} pxc_point;

typedef struct {
    double x;     /* where to evaluate next, and the best estimate so far */
    double slope; /* between the last two points; at first the caller's guess, or NaN */
    double low, high;
    pxc_point last, below, above; /* x is NaN until there is one */
    bool tried_low, tried_high;
    double steps_before[2]; /* the lengths of the last two within the bracket */
    size_t evaluations;
} pxc_root;

pxc_root pxc_root_start(double low, double high, double guess, double slope);

/* Takes the function's value at root->x, and moves root->x. Returns false if there is no root
 * between low and high, or the search has gone on too long. */
bool pxc_root_update(pxc_root *root, double y);
