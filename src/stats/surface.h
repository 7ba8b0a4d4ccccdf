/* Fits a response surface (see kernels.h) to simulated points. */
#pragma once

#include "base/arena.h"
#include "stats/kernels.h"

#include <stdatomic.h>

typedef struct {
    size_t inputs, count;
    const double *x; /* count rows of inputs */
    const double *y;
    const double *weight; /* multiplies each point's error */
    const bool *held_out; /* the points that decide how many bends are worth having */
    double good_enough;   /* a weighted rms error at which to stop adding bends */
    const pxc_kernels *kernels;
    const atomic_bool *cancelled; /* cuts the fit short; may be NULL */
} pxc_surface_data;

/* The fewest points, held out or not, that a surface is fitted on. */
static inline size_t pxc_surface_least_points(size_t inputs)
{
    return 2 * (inputs + 2);
}

/* The same data always gives the same surface, which the arena owns. *held_out_error is the
 * weighted rms error at the held-out points, before they too were fitted. */
const pxc_surface *pxc_surface_fit(pxc_arena *arena, const pxc_surface_data *data,
                                   double *held_out_error);
