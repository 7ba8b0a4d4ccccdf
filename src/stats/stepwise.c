#include "stats/stepwise.h"

#include "stats/describe.h"
#include "stats/vector.h"

#include <math.h>
#include <string.h>

enum {
    MOST_FAVOURED = 1000,
    MOST_CHOSEN = 200
};

static const double negligible = 1e-9;

/* Terms are taken one by one, each made orthogonal to those before: a Cholesky factorisation of
 * the columns' products, which are worked out only for the terms that some fit takes. */
struct pxc_stepwise {
    pxc_arena *arena;
    double *columns; /* centred, and of length 1 */
    size_t rows, terms;
    double *lengths;   /* that they had */
    double **products; /* of each column with all; NULL until needed */
    size_t always;     /* how many steps all fits share */
    size_t most;       /* steps */
    size_t *taken;     /* the term of each step */
    double **factor;   /* for each step: how much of each column lies along it */
    double *left;      /* each column's squared length beside the shared steps */
};

/* Returns the length that they had about their mean; 0 if they do not vary. */
static double normalise(double *values, size_t count)
{
    const pxc_description found = pxc_describe(values, count);
    const double length = found.sigma > 0 ? found.sigma * sqrt((double)count - 1) : 0;
    for (size_t i = 0; i < count; i++)
        values[i] = length > 0 ? (values[i] - found.mean) / length : 0;
    return length;
}

static void take(pxc_stepwise *self, size_t step, size_t term, double *left)
{
    if (!self->products[term]) {
        self->products[term] = PXC_NEW(self->arena, double, self->terms);
        for (size_t i = 0; i < self->terms; i++)
            self->products[term][i] = self->products[i] && i != term
                                          ? self->products[i][term]
                                          : pxc_dot(self->columns + i * self->rows,
                                                    self->columns + term * self->rows, self->rows);
    }
    if (!self->factor[step])
        self->factor[step] = PXC_NEW(self->arena, double, self->terms);
    double *along = memcpy(self->factor[step], self->products[term], self->terms * sizeof(double));
    for (size_t before = 0; before < step; before++)
        for (size_t i = 0; i < self->terms; i++)
            along[i] -= self->factor[before][term] * self->factor[before][i];
    const double length = sqrt(left[term]);
    for (size_t i = 0; i < self->terms; i++) {
        along[i] /= length;
        left[i] -= along[i] * along[i];
    }
    self->taken[step] = term;
}

pxc_stepwise *pxc_stepwise_new(pxc_arena *arena, double *columns, size_t rows, size_t terms,
                               size_t favoured)
{
    favoured = favoured <= MOST_FAVOURED && rows >= favoured + favoured / 4 + 5 ? favoured : 0;
    const size_t most = favoured + MIN((rows - favoured) / 3, MOST_CHOSEN);
    pxc_stepwise *self = PXC_NEW(arena, pxc_stepwise, 1);
    *self = (pxc_stepwise){.arena = arena,
                           .columns = columns,
                           .rows = rows,
                           .terms = terms,
                           .lengths = PXC_NEW(arena, double, terms),
                           .products = PXC_NEW(arena, double *, terms),
                           .most = most,
                           .taken = PXC_NEW(arena, size_t, most),
                           .factor = PXC_NEW(arena, double *, most),
                           .left = PXC_NEW(arena, double, terms)};
    for (size_t i = 0; i < terms; i++) {
        self->lengths[i] = normalise(columns + i * rows, rows);
        self->left[i] = self->lengths[i] > 0;
    }
    for (size_t i = 0; i < favoured; i++)
        if (self->left[i] > negligible)
            take(self, self->always++, i, self->left);
    return self;
}

/* The term that would explain most, if that is more than the luckiest of so many useless terms
 * would; else PXC_NONE. */
static size_t choose(const pxc_stepwise *self, size_t step, const double *overlaps,
                     const double *left, double unexplained)
{
    const double freedom = (double)(self->rows - step) - 2;
    double most =
        fmax(-unexplained * expm1(-(2 * log((double)self->terms) + 4) / freedom), negligible);
    size_t best = PXC_NONE;
    for (size_t i = 0; i < self->terms; i++) {
        if (left[i] > negligible && overlaps[i] * overlaps[i] / left[i] > most) {
            most = overlaps[i] * overlaps[i] / left[i];
            best = i;
        }
    }
    return best;
}

double pxc_stepwise_fit(pxc_stepwise *self, const double *outcome, double *coefficients)
{
    g_autofree double *unit = g_memdup2(outcome, self->rows * sizeof *outcome);
    g_autofree double *left = g_memdup2(self->left, self->terms * sizeof *left);
    g_autofree double *overlaps = g_new(double, self->terms + 1);
    g_autofree double *amounts = g_new(double, self->most + 1);
    const double length = normalise(unit, self->rows);
    for (size_t i = 0; i < self->terms; i++) {
        overlaps[i] = pxc_dot(self->columns + i * self->rows, unit, self->rows);
        coefficients[i] = 0;
    }
    double unexplained = 1;
    size_t steps = 0;
    for (; steps < self->most; steps++) {
        if (steps >= self->always) {
            const size_t term = choose(self, steps, overlaps, left, unexplained);
            if (term == PXC_NONE)
                break;
            take(self, steps, term, left);
        }
        amounts[steps] = overlaps[self->taken[steps]] / self->factor[steps][self->taken[steps]];
        unexplained -= amounts[steps] * amounts[steps];
        for (size_t i = 0; i < self->terms; i++)
            overlaps[i] -= amounts[steps] * self->factor[steps][i];
    }
    for (size_t step = steps; step--;) {
        const size_t term = self->taken[step];
        for (size_t later = step + 1; later < steps; later++)
            amounts[step] -= self->factor[step][self->taken[later]] * amounts[later];
        amounts[step] /= self->factor[step][term];
        coefficients[term] = amounts[step] * length / self->lengths[term];
    }
    const double rows = (double)self->rows;
    return steps ? CLAMP(1 - unexplained * (rows - 1) / (rows - 1 - (double)steps), 0, 1) : 0;
}
