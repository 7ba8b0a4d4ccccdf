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
} pxc_sampler_type;

/* The sampler that node names; random if node is NULL. */
const pxc_sampler_type *pxc_sampler_read(const pxc_node *node, pxc_error *error);
