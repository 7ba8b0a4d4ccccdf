/* Ways to spread samples over the unit cube, one dimension for each varied quantity. */
#pragma once

#include "sample/stream.h"
#include "study/node.h"

typedef struct {
    pxc_stream stream;
    size_t samples;
    pxc_names dimensions;
} pxc_design;

typedef struct {
    const char *name;
    /* Fills one coordinate for each dimension, strictly between 0 and 1. Thread-safe. */
    void (*draw)(const pxc_design *design, size_t index, double *point);
    /* Into how many independent designs it deals the samples, in turn; their scatter gives the
     * intervals. 1 if the formulas for independent samples are to be used. */
    size_t (*replicates)(size_t samples);
    bool needs_count; /* its draws depend on the number of samples */
} pxc_sampler_type;

/* The last draws at random too: engine/run/sampling.h steers its later samples. */
extern const pxc_sampler_type pxc_sampler_random, pxc_sampler_lhs, pxc_sampler_sobol,
    pxc_sampler_importance;

/* The sampler that node names; random if node is NULL. */
const pxc_sampler_type *pxc_sampler_read(const pxc_node *node, pxc_error *error);
