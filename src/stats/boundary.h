/* Where a limit is crossed, judged from the samples around one place. */
#pragma once

#include "base/arena.h"

typedef struct {
    const double *point; /* in standard normal space */
    double excess;       /* above 0 if the limit is broken */
} pxc_probe;

typedef PXC_LIST(pxc_probe) pxc_probes;

/* Takes the boundary to be flat, and fills in its point nearest the origin; or the origin, if that
 * is beyond it. False if the probes show no direction. */
bool pxc_boundary_find(pxc_probes probes, size_t dimensions, double *nearest);
