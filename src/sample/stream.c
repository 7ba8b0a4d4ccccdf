#include "sample/stream.h"

#include <gsl/gsl_cdf.h>

/* SplitMix64 (Steele, Lea and Flood). GSL's generators take 32-bit seeds, which would collide
 * among a million samples, and are slow to seed. */
static const uint64_t golden_gamma = 0x9e3779b97f4a7c15U;

static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

pxc_stream pxc_stream_new(uint64_t seed)
{
    return (pxc_stream){mix(seed + golden_gamma)};
}

pxc_stream pxc_stream_at(pxc_stream parent, uint64_t index)
{
    return (pxc_stream){mix(parent.state ^ mix((index + 1) * golden_gamma))};
}

pxc_stream pxc_stream_named(pxc_stream parent, const char *name)
{
    for (; *name; name++)
        parent = pxc_stream_at(parent, (unsigned char)*name);
    return pxc_stream_at(parent, 256);
}

uint64_t pxc_stream_bits(pxc_stream *stream)
{
    stream->state += golden_gamma;
    return mix(stream->state);
}

double pxc_stream_uniform(pxc_stream *stream)
{
    return ((double)(pxc_stream_bits(stream) >> 12) + 0.5) * 0x1p-52;
}

double pxc_stream_normal(pxc_stream *stream)
{
    return gsl_cdf_ugaussian_Pinv(pxc_stream_uniform(stream));
}
