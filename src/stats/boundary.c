#include "stats/boundary.h"

#include "stats/stepwise.h"
#include "stats/vector.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_sort.h>
#include <math.h>

enum {
    LEAST_PROBES = 12,
    LEAST_ON_EACH_SIDE = 3
};

static const double least_explained = 0.25;
static const double flat_enough = 0.98;
static const double longest_blind_step = 3;

/* Ranks, as normal scores. They keep the direction of a measure that is exponential or saturates.
 */
static double *rank(pxc_arena *arena, const double *values, size_t count)
{
    size_t *order = PXC_NEW(arena, size_t, count);
    double *scores = PXC_NEW(arena, double, count);
    gsl_sort_index(order, values, 1, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && values[order[end]] == values[order[first]])
            end++;
        for (size_t i = first; i < end; i++)
            scores[order[i]] = gsl_cdf_ugaussian_Pinv((double)(first + end) / (double)(2 * count));
    }
    return scores;
}

/* NaN unless the line through the points rises. */
static double find_zero(const double *along, const double *excess, size_t count)
{
    double offset = 0;
    double slope = 0;
    double unused[4];
    gsl_fit_linear(along, 1, excess, 1, count, &offset, &slope, &unused[0], &unused[1], &unused[2],
                   &unused[3]);
    return slope > 0 ? -offset / slope : NAN;
}

/* How far along the direction the limit is crossed. Both lists are sorted. */
static double find_crossing(const double *along, const double *excess, size_t count)
{
    size_t passed = 0;
    while (passed < count && excess[passed] <= 0)
        passed++;
    if (passed >= LEAST_ON_EACH_SIDE && count - passed >= LEAST_ON_EACH_SIDE)
        return (along[passed - 1] + along[passed]) / 2;
    const size_t half = count / 2;
    const double middle = along[half];
    if (passed > half) {
        const double zero = find_zero(along + half, excess + half, count - half);
        return fmin(fmax(zero, along[count - LEAST_ON_EACH_SIDE]), middle + 2 * longest_blind_step);
    }
    return fmax(fmin(find_zero(along, excess, half), along[LEAST_ON_EACH_SIDE - 1]),
                middle - longest_blind_step);
}

bool pxc_boundary_find(pxc_probes probes, size_t dimensions, double *nearest)
{
    const size_t count = probes.count;
    if (count < LEAST_PROBES)
        return false;
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    double *columns = PXC_NEW(arena, double, count *dimensions);
    double *excess = PXC_NEW(arena, double, count);
    for (size_t row = 0; row < count; row++) {
        excess[row] = probes.at[row].excess;
        for (size_t i = 0; i < dimensions; i++)
            columns[i * count + row] = probes.at[row].point[i];
    }
    pxc_stepwise *fitter = pxc_stepwise_new(arena, columns, count, dimensions, dimensions);
    double *of_values = PXC_NEW(arena, double, dimensions);
    double *of_ranks = PXC_NEW(arena, double, dimensions);
    const double by_values = pxc_stepwise_fit(fitter, excess, of_values);
    const double by_ranks = pxc_stepwise_fit(fitter, rank(arena, excess, count), of_ranks);
    const double *slopes = by_values >= by_ranks ? of_values : of_ranks;
    const double steepness = sqrt(pxc_dot(slopes, slopes, dimensions));
    if (fmax(by_values, by_ranks) < least_explained || !(steepness > 0))
        return false;
    double *along = PXC_NEW(arena, double, count);
    for (size_t row = 0; row < count; row++)
        along[row] = pxc_dot(probes.at[row].point, slopes, dimensions) / steepness;
    double distance = by_values > flat_enough ? find_zero(along, excess, count) : NAN;
    if (isnan(distance)) {
        gsl_sort(along, 1, count);
        gsl_sort(excess, 1, count);
        distance = find_crossing(along, excess, count);
    }
    for (size_t i = 0; i < dimensions; i++)
        nearest[i] = fmax(distance, 0) * slopes[i] / steepness;
    return true;
}
