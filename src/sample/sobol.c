#include "sample/sobol.h"

#include <glib.h>

static uint32_t unscrambled(size_t dimension, uint32_t index)
{
    const pxc_sobol_start *start = dimension ? &pxc_sobol_starts[dimension - 1] : NULL;
    const unsigned degree = start ? g_bit_storage(start->polynomial) - 1 : 32;
    uint32_t directions[32];
    uint32_t point = 0;
    for (unsigned bit = 0; bit < 32 && index >> bit; bit++) {
        if (bit < degree) {
            directions[bit] = (start ? (uint32_t)start->numbers[bit] : 1U) << (31 - bit);
        } else {
            directions[bit] = directions[bit - degree] >> degree;
            for (unsigned back = 1; back <= degree; back++)
                if (start->polynomial >> (degree - back) & 1)
                    directions[bit] ^= directions[bit - back];
        }
        point ^= index >> bit & 1 ? directions[bit] : 0;
    }
    return point;
}

/* Flips each bit by a coin that depends on all the bits above it. */
static uint32_t scramble(pxc_stream coins, uint32_t bits)
{
    uint32_t flips = 0;
    for (unsigned bit = 0; bit < 32; bit++) {
        const uint64_t above = (bits | (uint64_t)1 << 32) >> (bit + 1);
        flips |= (uint32_t)(pxc_stream_at(coins, above).state & 1) << bit;
    }
    return bits ^ flips;
}

double pxc_sobol_coordinate(pxc_stream scrambling, size_t dimension, uint32_t index)
{
    const size_t lap = dimension / PXC_SOBOL_DIMENSIONS;
    if (lap)
        index = scramble(pxc_stream_at(pxc_stream_named(scrambling, "order"), lap), index);
    const pxc_stream coins = pxc_stream_at(pxc_stream_named(scrambling, "digits"), dimension);
    const uint32_t point = unscrambled(dimension % PXC_SOBOL_DIMENSIONS, index);
    const uint64_t rest = pxc_stream_at(coins, point | (uint64_t)1 << 32).state >> 44;
    return ((double)((uint64_t)scramble(coins, point) << 20 | rest) + 0.5) * 0x1p-52;
}
