#include "stats/rate.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

static const double least_effective = 50;
static const double most_for_one_sample = 0.08;

/* The logarithm of the outcomes' chance, averaged over a beta distribution of shares. */
static double log_evidence(double hits, double misses, double a, double b)
{
    return gsl_sf_lnbeta(a + hits, b + misses) - gsl_sf_lnbeta(a, b);
}

static double find_end(double hits, double misses, double least, double inside, double outside)
{
    for (int step = 0; step < 100; step++) {
        const double middle = (inside + outside) / 2;
        *(hits * log(middle) + misses * log1p(-middle) > least ? &inside : &outside) = middle;
    }
    return outside;
}

/* Robbins's confidence sequence. By Ville's inequality, the averaged chance ever comes to 20 times
 * the true share's in at most one run in 20. */
pxc_interval pxc_anytime_interval(size_t hits, size_t trials, double target)
{
    if (!trials)
        return (pxc_interval){0, 1};
    const double k = (double)hits;
    const double misses = (double)(trials - hits);
    const double near = log(0.8) + log_evidence(k, misses, 0.5, 0.5 * (1 - target) / target);
    const double anywhere = log(0.2) + log_evidence(k, misses, 0.5, 0.5);
    const double least = fmax(near, anywhere) + log1p(exp(-fabs(near - anywhere))) - log(20);
    const double share = k / (double)trials;
    return (pxc_interval){hits ? find_end(k, misses, least, share, 0) : 0,
                          hits < trials ? find_end(k, misses, least, share, 1) : 1};
}

void pxc_weights_add(pxc_weights *self, double weight)
{
    *self = (pxc_weights){self->count + 1, self->sum + weight, self->squares + weight * weight,
                          fmax(self->largest, weight)};
}

/* On the logarithm, since a few large weights skew the estimate. */
pxc_estimated pxc_weights_rate(pxc_weights self)
{
    if (!(self.sum > 0) || self.count < 2)
        return (pxc_estimated){0, {0, 1}};
    const double n = (double)self.count;
    const double rate = self.sum / n;
    const double error = sqrt(fmax(n / pxc_weights_effective(self) - 1, 0) / (n - 1));
    const double factor = exp(pxc_student_factor(self.count) * error);
    return (pxc_estimated){fmin(rate, 1), {fmin(rate, 1) / factor, fmin(rate * factor, 1)}};
}

double pxc_weights_effective(pxc_weights self)
{
    return self.squares > 0 ? self.sum * self.sum / self.squares : 0;
}

bool pxc_weights_trusted(pxc_weights self)
{
    return pxc_weights_effective(self) >= least_effective &&
           self.largest <= most_for_one_sample * self.sum;
}
