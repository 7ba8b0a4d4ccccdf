/* Random numbers addressed by what they are for. A stream follows from the seed and a chain of
 * labels alone, so no draw depends on the order in which samples run. Stored runs resume on
 * these very numbers: the mixing must never change. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} pxc_stream;

pxc_stream pxc_stream_new(uint64_t seed);

/* Independent streams under a parent, which is left as it was. */
pxc_stream pxc_stream_at(pxc_stream parent, uint64_t index);
pxc_stream pxc_stream_named(pxc_stream parent, const char *name);

uint64_t pxc_stream_bits(pxc_stream *stream);

/* Strictly between 0 and 1. */
double pxc_stream_uniform(pxc_stream *stream);
double pxc_stream_normal(pxc_stream *stream);
