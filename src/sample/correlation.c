#include "sample/correlation.h"

#include "sample/distribution.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

typedef struct {
    PXC_LIST(size_t) members;
    double *matrix; /* the coefficients, and then their Cholesky factor; the lower half alone */
    pxc_place place;
} group;

struct pxc_correlation {
    size_t coordinates;
    size_t *first; /* for each coordinate: the first of its group */
    group *groups; /* by that */
};

static size_t find_first(size_t *first, size_t coordinate)
{
    while (first[coordinate] != coordinate)
        coordinate = first[coordinate] = first[first[coordinate]];
    return coordinate;
}

/* GSL's decomposition refuses the singular matrix that a coefficient of 1 makes. Returns the row
 * that contradicts those above it, or PXC_NONE. */
static size_t decompose(double *matrix, size_t size)
{
    static const double rounding = 1e-10;
    for (size_t i = 0; i < size; i++) {
        double *row = matrix + i * size;
        for (size_t j = 0; j <= i; j++) {
            const double *above = matrix + j * size;
            double rest = j == i ? 1 : isnan(row[j]) ? 0 : row[j];
            for (size_t k = 0; k < j; k++)
                rest -= row[k] * above[k];
            if (j == i ? rest < -rounding : above[j] == 0 && fabs(rest) > sqrt(rounding))
                return i;
            if (j == i)
                row[j] = rest > rounding ? sqrt(rest) : 0;
            else
                row[j] = above[j] == 0 ? 0 : rest / above[j];
        }
    }
    return PXC_NONE;
}

static bool enter_pair(pxc_arena *arena, group *self, const size_t *positions, pxc_names names,
                       const pxc_correlated_pair *pair, pxc_error *error)
{
    const size_t size = self->members.count;
    if (size > PXC_MAX_CORRELATED)
        return pxc_fail_at(error, pair->place,
                           "correlation: %zu quantities are tied together, over the limit of %d; "
                           "give what they share as \"global\"",
                           size, PXC_MAX_CORRELATED);
    if (!self->matrix) {
        self->matrix = PXC_NEW(arena, double, size *size);
        for (size_t i = 0; i < size * size; i++)
            self->matrix[i] = NAN;
    }
    double *cell = &self->matrix[positions[MAX(pair->first, pair->second)] * size +
                                 positions[MIN(pair->first, pair->second)]];
    if (!isnan(*cell) && *cell != pair->coefficient)
        return pxc_fail_at(error, pair->place,
                           "correlation: that of %s and %s is given as %g and as %g; keep one",
                           names.at[pair->first], names.at[pair->second], *cell, pair->coefficient);
    *cell = pair->coefficient;
    self->place = pair->place;
    return true;
}

const pxc_correlation *pxc_correlation_new(pxc_arena *arena, pxc_names names,
                                           pxc_correlated_pairs pairs, pxc_error *error)
{
    pxc_correlation *self = PXC_NEW(arena, pxc_correlation, 1);
    *self = (pxc_correlation){names.count, PXC_NEW(arena, size_t, names.count),
                              PXC_NEW(arena, group, names.count)};
    for (size_t i = 0; i < names.count; i++)
        self->first[i] = i;
    PXC_EACH (pair, pairs) {
        const size_t one = find_first(self->first, pair->first);
        const size_t other = find_first(self->first, pair->second);
        self->first[MAX(one, other)] = MIN(one, other);
    }
    size_t *positions = PXC_NEW(arena, size_t, names.count);
    for (size_t i = 0; i < names.count; i++) {
        self->first[i] = find_first(self->first, i);
        positions[i] = self->groups[self->first[i]].members.count;
        PXC_PUSH(arena, self->groups[self->first[i]].members, i);
    }
    PXC_EACH (pair, pairs)
        if (!enter_pair(arena, &self->groups[self->first[pair->first]], positions, names, pair,
                        error))
            return NULL;
    for (const group *each = self->groups; each < self->groups + names.count; each++) {
        const size_t odd = each->matrix ? decompose(each->matrix, each->members.count) : PXC_NONE;
        if (odd != PXC_NONE) {
            pxc_fail_at(error, each->place,
                        "correlation: no quantities can have all these coefficients at once "
                        "(those of %s contradict the rest); a pair left out counts as 0, so give "
                        "it too, or weaken the others",
                        names.at[each->members.at[odd]]);
            return NULL;
        }
    }
    return self;
}

void pxc_correlation_apply(const pxc_correlation *self, double *point)
{
    for (const group *each = self->groups; each < self->groups + self->coordinates; each++) {
        const size_t size = each->matrix ? each->members.count : 0;
        double scores[PXC_MAX_CORRELATED];
        for (size_t i = 0; i < size; i++) {
            scores[i] = gsl_cdf_ugaussian_Pinv(point[each->members.at[i]]);
            double mixed = 0;
            for (size_t k = 0; k <= i; k++)
                mixed += each->matrix[i * size + k] * scores[k];
            if (i)
                point[each->members.at[i]] = pxc_normal_share(mixed);
        }
    }
}

size_t pxc_correlation_group(const pxc_correlation *self, size_t coordinate)
{
    return self->first[coordinate];
}
