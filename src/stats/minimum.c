#include "stats/minimum.h"

#include <glib.h>
#include <gsl/gsl_multimin.h>
#include <gsl/gsl_qrng.h>
#include <math.h>

enum {
    STEPS_FOR_EACH_DIMENSION = 40
};

static const double resolution = 1.5e-3;
static const double no_value = 1e100; /* the simplex refuses infinity */

typedef struct {
    pxc_objective_fn *objective;
    void *context;
    double *point;
    bool stopped;
} search;

/* Outside the cube the function is mirrored, so the simplex needs no bounds. */
static double evaluate(const gsl_vector *at, void *argument)
{
    search *self = argument;
    for (size_t i = 0; i < at->size; i++)
        self->point[i] = fabs(remainder(gsl_vector_get(at, i), 2));
    double value = INFINITY;
    self->stopped = self->stopped || !self->objective(self->context, self->point, &value);
    return isfinite(value) ? value : no_value;
}

/* Leaves the best point in best. Returns whether any had a value. */
static bool scan(search *self, size_t scanned, gsl_vector *best)
{
    gsl_qrng *spread = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)best->size);
    gsl_vector *at = gsl_vector_alloc(best->size);
    double lowest = no_value;
    for (size_t i = 0; i < scanned && !self->stopped; i++) {
        gsl_qrng_get(spread, at->data);
        if (best->size == 1)
            gsl_vector_set(at, 0, (double)i / (double)(scanned - 1));
        const double value = evaluate(at, self);
        if (value < lowest)
            gsl_vector_memcpy(best, at);
        lowest = fmin(lowest, value);
    }
    gsl_vector_free(at);
    gsl_qrng_free(spread);
    return lowest < no_value;
}

bool pxc_minimum_search(size_t dimensions, size_t scanned, pxc_objective_fn *objective,
                        void *context)
{
    g_autofree double *point = g_new(double, dimensions);
    search self = {objective, context, point, false};
    gsl_vector *start = gsl_vector_alloc(dimensions);
    gsl_vector *steps = gsl_vector_alloc(dimensions);
    gsl_multimin_fminimizer *simplex =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, dimensions);
    gsl_multimin_function function = {evaluate, dimensions, &self};
    gsl_vector_set_all(steps, 0.4 / pow((double)scanned, 1 / (double)dimensions));
    bool going = scan(&self, scanned, start) &&
                 gsl_multimin_fminimizer_set(simplex, &function, start, steps) == 0;
    for (size_t step = 0; going && !self.stopped && step < STEPS_FOR_EACH_DIMENSION * dimensions;
         step++)
        going = gsl_multimin_fminimizer_iterate(simplex) == 0 &&
                gsl_multimin_fminimizer_size(simplex) > resolution;
    gsl_multimin_fminimizer_free(simplex);
    gsl_vector_free(steps);
    gsl_vector_free(start);
    return !self.stopped;
}
