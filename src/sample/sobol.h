/* Sobol's sequence, which GSL has only up to 40 dimensions, in order and unscrambled. */
#pragma once

#include "sample/stream.h"

#include <stddef.h>

enum {
    PXC_SOBOL_DIMENSIONS = 256
};

typedef struct {
    uint16_t polynomial;
    uint16_t numbers[11]; /* as many as its degree */
} pxc_sobol_start;

/* From the second dimension on. */
extern const pxc_sobol_start pxc_sobol_starts[PXC_SOBOL_DIMENSIONS - 1];

/* One coordinate of a point, under Owen's nested scrambling by that stream. Beyond the table,
 * dimensions are used again in a shuffled order: each is as even, and independent of the rest. */
double pxc_sobol_coordinate(pxc_stream scrambling, size_t dimension, uint32_t index);
