#include "stats/quantile.h"

#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* One byte of a key that sorts as the number does. */
static size_t digit(double value, unsigned byte)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (bits >> 63 ? ~bits : bits | (uint64_t)1 << 63) >> (8 * byte) & 0xff;
}

size_t pxc_sort_numbers(double *values, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]))
            values[kept++] = values[i];
    g_autofree double *spare = g_new(double, kept + 1);
    for (unsigned byte = 0; byte < sizeof(double); byte++) {
        const double *from = byte % 2 ? spare : values;
        double *to = byte % 2 ? values : spare;
        size_t starts[257] = {0};
        for (size_t i = 0; i < kept; i++)
            starts[digit(from[i], byte) + 1]++;
        for (size_t i = 1; i < G_N_ELEMENTS(starts); i++)
            starts[i] += starts[i - 1];
        for (size_t i = 0; i < kept; i++)
            to[starts[digit(from[i], byte)]++] = from[i];
    }
    return kept;
}

/* The highest rank, from 1, whose value is above the quantile in at most 2.5 % of samples; 0 if
 * there is none. */
static size_t rank_below(size_t count, double share)
{
    const double expected = (double)count * share;
    const double variance = expected * (1 - share);
    if (variance > 1e4)
        return (size_t)(expected + 0.5 - 1.96 * sqrt(variance));
    size_t low = 0;
    size_t high = (size_t)expected + 1;
    while (high - low > 1) {
        const size_t rank = (low + high) / 2;
        *(gsl_cdf_binomial_P((unsigned)rank - 1, share, (unsigned)count) <= 0.025 ? &low : &high) =
            rank;
    }
    return low;
}

pxc_estimated pxc_quantile(const double *sorted, size_t count, double share)
{
    if (!count)
        return (pxc_estimated){NAN, {NAN, NAN}};
    /* Hyndman and Fan's definition 8, which is about as often too high as too low. */
    const double last = (double)count - 1;
    const double place = CLAMP((last + 4.0 / 3) * share - 2.0 / 3, 0, last);
    const size_t before = (size_t)place;
    const double gap = sorted[MIN(before + 1, count - 1)] - sorted[before];
    const size_t from_below = rank_below(count, share);
    const size_t from_above = rank_below(count, 1 - share);
    return (pxc_estimated){
        sorted[before] + (place - (double)before) * gap,
        {from_below ? sorted[from_below - 1] : NAN, from_above ? sorted[count - from_above] : NAN}};
}
