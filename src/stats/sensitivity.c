#include "stats/sensitivity.h"

#include "stats/describe.h"
#include "stats/stepwise.h"

#include <math.h>

enum {
    MOST_WITH_POWERS = 200, /* inputs */
    MOST_WITH_PRODUCTS = 24,
    MOST_ROWS = 20000,
    MOST_CELLS = 10000000
};

/* first to the power, times second if that is another input. */
typedef struct {
    size_t first, second;
    int power;
} term;

typedef struct {
    double centre, scale;
    double min, max; /* of the sampled values */
} input_range;

struct pxc_sensitivity {
    size_t inputs;
    const size_t *groups;
    pxc_points reference;
    input_range *ranges;
    PXC_LIST(term) terms;
    pxc_stepwise *fitter;
};

size_t pxc_sensitivity_most_rows(size_t inputs)
{
    return MIN(MIN(MOST_ROWS, MAX(MOST_CELLS / 10 / (inputs + 1), 3 * inputs)),
               MOST_CELLS / (inputs + 1));
}

static double score(const pxc_sensitivity *self, pxc_points points, size_t input, size_t row,
                    bool held)
{
    const input_range *range = &self->ranges[input];
    const double value = points.at[input * points.rows + row];
    return ((held ? CLAMP(value, range->min, range->max) : value) - range->centre) / range->scale;
}

/* A curve is not followed beyond the samples, where a heavy tail would make much of it. */
static double term_value(const pxc_sensitivity *self, term which, pxc_points points, size_t row)
{
    const double first = score(self, points, which.first, row, which.power > 1);
    if (which.second != which.first)
        return first * score(self, points, which.second, row, false);
    return which.power == 1 ? first : which.power == 2 ? first * first : first * first * first;
}

pxc_sensitivity *pxc_sensitivity_new(pxc_arena *arena, size_t inputs, const size_t *groups,
                                     pxc_points sampled, pxc_points reference)
{
    pxc_sensitivity *self = PXC_NEW(arena, pxc_sensitivity, 1);
    *self = (pxc_sensitivity){.inputs = inputs,
                              .groups = groups,
                              .reference = reference,
                              .ranges = PXC_NEW(arena, input_range, inputs)};
    for (size_t i = 0; i < inputs; i++) {
        const pxc_description seen = pxc_describe(sampled.at + i * sampled.rows, sampled.rows);
        const pxc_description all = pxc_describe(reference.at + i * reference.rows, reference.rows);
        self->ranges[i] =
            (input_range){all.mean, all.sigma > 0 ? all.sigma : 1, seen.min, seen.max};
    }
    for (int power = 1; power <= (inputs <= MOST_WITH_POWERS ? 3 : 1); power++)
        for (size_t i = 0; i < inputs; i++)
            PXC_PUSH(arena, self->terms, (term){i, i, power});
    for (size_t i = 0; inputs <= MOST_WITH_PRODUCTS && i < inputs; i++)
        for (size_t k = 0; k < i; k++)
            PXC_PUSH(arena, self->terms, (term){i, k, 1});
    double *columns = PXC_NEW(arena, double, self->terms.count *sampled.rows);
    for (size_t i = 0; i < self->terms.count; i++)
        for (size_t row = 0; row < sampled.rows; row++)
            columns[i * sampled.rows + row] = term_value(self, self->terms.at[i], sampled, row);
    self->fitter = pxc_stepwise_new(arena, columns, sampled.rows, self->terms.count, inputs);
    return self;
}

static double covariance(const double *one, const double *other, size_t count)
{
    double sums[3] = {0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        sums[0] += one[i];
        sums[1] += other[i];
        sums[2] += one[i] * other[i];
    }
    return (sums[2] - sums[0] * sums[1] / (double)count) / (double)count;
}

/* An input's part is the covariance of its effect with that of its whole group, which for an
 * independent input is its effect's variance. Two inputs halve what their product adds. */
static void take_apart(const pxc_sensitivity *self, const double *coefficients, double *parts)
{
    const size_t rows = self->reference.rows;
    g_autofree double *effects = g_new0(double, self->inputs *rows);
    g_autofree double *of_groups = g_new0(double, self->inputs *rows);
    g_autofree double *halves = g_new(double, rows);
    for (size_t i = 0; i < self->terms.count; i++) {
        const term which = self->terms.at[i];
        if (coefficients[i] == 0)
            continue;
        for (size_t row = 0; row < rows; row++)
            halves[row] = coefficients[i] * term_value(self, which, self->reference, row) / 2;
        const size_t group = self->groups[which.first];
        if (group != self->groups[which.second]) {
            const double half = 2 * covariance(halves, halves, rows);
            parts[which.first] += half;
            parts[which.second] += half;
            continue;
        }
        for (size_t row = 0; row < rows; row++) {
            effects[which.first * rows + row] += halves[row];
            effects[which.second * rows + row] += halves[row];
            of_groups[group * rows + row] += 2 * halves[row];
        }
    }
    for (size_t i = 0; i < self->inputs; i++)
        parts[i] += covariance(effects + i * rows, of_groups + self->groups[i] * rows, rows);
}

double pxc_sensitivity_shares(pxc_sensitivity *self, const double *outcome, double *shares)
{
    g_autofree double *coefficients = g_new(double, self->terms.count);
    const double explained = pxc_stepwise_fit(self->fitter, outcome, coefficients);
    for (size_t i = 0; i < self->inputs; i++)
        shares[i] = 0;
    take_apart(self, coefficients, shares);
    double total = 0;
    for (size_t i = 0; i < self->inputs; i++)
        total += shares[i];
    for (size_t i = 0; i < self->inputs; i++)
        shares[i] = total > 0 ? explained * shares[i] / total : 0;
    return total > 0 ? explained : 0;
}
