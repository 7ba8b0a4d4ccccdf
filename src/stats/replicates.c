#include "stats/replicates.h"

#include <glib.h>
#include <math.h>

/* With fewer hits in each replicate, their scatter says little. */
static const double least_hits_each = 2;

typedef struct {
    double count, sum, squares;
} sums;

static double jackknife_error(const double *without_each, size_t count)
{
    return pxc_describe(without_each, count).sigma * ((double)count - 1) / sqrt((double)count);
}

pxc_moment_intervals pxc_replicated_moments(pxc_replicated sample, pxc_description whole)
{
    const size_t groups = sample.replicates;
    if (groups < 2 || whole.count < 2 * groups || !(whole.sigma > 0))
        return (pxc_moment_intervals){pxc_mean_interval(whole), pxc_sigma_interval(whole)};
    g_autofree sums *each = g_new0(sums, groups);
    for (size_t i = 0; i < sample.count; i++) {
        const double score = (sample.values[i] - whole.mean) / whole.sigma;
        sums *own = &each[i % groups];
        if (isfinite(score))
            *own = (sums){own->count + 1, own->sum + score, own->squares + score * score};
    }
    g_autofree double *means = g_new(double, groups);
    g_autofree double *variances = g_new(double, groups);
    for (size_t i = 0; i < groups; i++) {
        const double others = (double)whole.count - each[i].count;
        means[i] = -each[i].sum / others;
        variances[i] = ((double)whole.count - 1 - each[i].squares) / others - means[i] * means[i];
    }
    const double factor = pxc_student_factor(groups);
    const double half = factor * jackknife_error(means, groups) * whole.sigma;
    const double log_half = factor * jackknife_error(variances, groups) / 2;
    /* An even design pins the mean, so dividing by n - 1 may leave sigma that much too high. */
    const double lowest = whole.sigma * sqrt(1 - 1 / (double)whole.count);
    return (pxc_moment_intervals){{whole.mean - half, whole.mean + half},
                                  {lowest * exp(-log_half), whole.sigma * exp(log_half)}};
}

bool pxc_replicated_share_is_exact(pxc_replicated sample)
{
    double hits = 0;
    for (size_t i = 0; i < sample.count; i++)
        hits += sample.values[i];
    return sample.replicates < 2 ||
           fmin(hits, (double)sample.count - hits) < least_hits_each * (double)sample.replicates;
}

/* Korn and Graubard's interval: the exact one, for as many independent samples as would scatter as
 * little as these do. */
pxc_estimated pxc_replicated_share(pxc_replicated sample)
{
    const size_t groups = sample.replicates;
    g_autofree double *shares = g_new0(double, groups);
    double hits = 0;
    for (size_t i = 0; i < sample.count; i++) {
        const size_t size = (sample.count - i % groups + groups - 1) / groups;
        shares[i % groups] += sample.values[i] / (double)size;
        hits += sample.values[i];
    }
    const double trials = (double)sample.count;
    const double share = hits / trials;
    if (pxc_replicated_share_is_exact(sample))
        return (pxc_estimated){share, pxc_effective_share_interval(hits, trials)};
    /* Counts are whole, so replicates may agree by luck: allow each the scatter of rounding. */
    const double scatter =
        fmax(pxc_describe(shares, groups).sigma, (double)groups / trials / sqrt(12));
    const double error = scatter / sqrt((double)groups) * pxc_student_factor(groups) /
                         pxc_student_factor(sample.count);
    const double effective = share * (1 - share) / (error * error);
    return (pxc_estimated){share, pxc_effective_share_interval(share * effective, effective)};
}
