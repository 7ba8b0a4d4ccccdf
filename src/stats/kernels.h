/* The inner loops of response surfaces, once for each set of vector instructions. A lane does the
 * same operations in the same order in every set, so all give the same bits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    PXC_KERNEL_STRIDE = 32, /* counts of points, and widths of matrices, are multiples of this */
    PXC_SURFACE_MAX_INPUTS = 64
};

/* With z = (input - centre) * gain, and a plane being a constant and a slope for each z:
 *     value = plane[0] + the sum over bends k of height[k] * sqrt(1 + plane[k + 1]^2)
 * Each bend is a parabola near its crease and straight far from it, as a transistor is. */
typedef struct {
    size_t inputs, bends;
    double *centre, *gain;
    double *weights; /* bends + 1 planes of inputs + 1 numbers, then the heights */
} pxc_surface;

typedef struct {
    const char *name;
    bool (*is_supported)(void);
    /* inputs holds an array of count values for each input. */
    void (*evaluate)(const pxc_surface *surface, const double *const *inputs, size_t count,
                     double *values);
    /* Adds the transpose of rows times rows to at least the lower triangle of sums. */
    void (*add_gram)(const double *rows, size_t count, size_t width, double *sums);
} pxc_kernels;

/* Ends with NULL. The first is the portable one, and each is faster than those before it. */
extern const pxc_kernels *const pxc_kernel_sets[];

/* The fastest that this processor has. */
const pxc_kernels *pxc_kernels_best(void);
