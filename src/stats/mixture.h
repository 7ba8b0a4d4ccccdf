/* Mixtures of round normal distributions, in the space where the inputs are standard normals. */
#pragma once

#include "base/arena.h"
#include "sample/stream.h"

typedef struct {
    const double *centre;
    double scale;
    double share; /* in proportion to the others' */
} pxc_cloud;

typedef struct {
    size_t dimensions;
    PXC_LIST(pxc_cloud) clouds;
} pxc_mixture;

void pxc_cloud_draw(const pxc_cloud *cloud, size_t dimensions, pxc_stream *stream, double *point);
void pxc_mixture_draw(const pxc_mixture *self, pxc_stream *stream, double *point);

/* The standard normal's density at the point over the mixture's. If parts is not NULL, it gets
 * each cloud's share of the latter. */
double pxc_mixture_weight(const pxc_mixture *self, const double *point, double *parts);
