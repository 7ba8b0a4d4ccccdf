#include "stats/describe.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdbool.h>

static const double tail = 0.025;

pxc_description pxc_describe(const double *values, size_t count)
{
    pxc_description out = {0, NAN, NAN, NAN, NAN, NAN, NAN};
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(values[i]))
            continue;
        mean += (values[i] - mean) / (double)++out.count;
        out.min = fmin(out.min, values[i]);
        out.max = fmax(out.max, values[i]);
    }
    out.mean = out.count ? mean : NAN;
    if (out.count < 2)
        return out;
    /* In units of the range, so that fourth powers of femtofarads stay far from underflow. */
    const double range = out.max > out.min ? out.max - out.min : 1;
    const double n = (double)out.count;
    double second = 0;
    double third = 0;
    double fourth = 0;
    for (size_t i = 0; i < count; i++) {
        const double deviation = isfinite(values[i]) ? (values[i] - mean) / range : 0;
        const double square = deviation * deviation;
        second += square / n;
        third += square * deviation / n;
        fourth += square * square / n;
    }
    out.sigma = range * sqrt(second * n / (n - 1));
    out.skewness = second > 0 ? third / pow(second, 1.5) : 0;
    out.kurtosis = second > 0 ? fourth / (second * second) : 3;
    return out;
}

double pxc_student_factor(size_t count)
{
    return count > 1 ? gsl_cdf_tdist_Qinv(tail, (double)count - 1) : NAN;
}

pxc_interval pxc_mean_interval(pxc_description sample)
{
    const double half =
        pxc_student_factor(sample.count) * sample.sigma / sqrt((double)sample.count);
    return (pxc_interval){sample.mean - half, sample.mean + half};
}

/* The delta method on log(cv). A small sample's kurtosis is biased low, so a normal
 * distribution's is the least that is assumed. */
pxc_interval pxc_cv_interval(pxc_description sample)
{
    const double cv = sample.sigma / fabs(sample.mean);
    const double skewness = sample.mean < 0 ? -sample.skewness : sample.skewness;
    const double variance = (fmax(sample.kurtosis, 3) - 1) / 4 + cv * cv - skewness * cv;
    const double half =
        pxc_student_factor(sample.count) * sqrt(fmax(variance, 0.5) / ((double)sample.count - 1));
    return (pxc_interval){cv * exp(-half), cv * exp(half)};
}

/* Bonett's interval, on the logarithm of the variance. */
pxc_interval pxc_sigma_interval(pxc_description sample)
{
    if (sample.count < 2)
        return (pxc_interval){NAN, NAN};
    const double n = (double)sample.count;
    /* Too few to tell the tails: the chi-squared interval of a normal distribution. */
    if (sample.count < 10)
        return (pxc_interval){sample.sigma * sqrt((n - 1) / gsl_cdf_chisq_Qinv(tail, n - 1)),
                              sample.sigma * sqrt((n - 1) / gsl_cdf_chisq_Pinv(tail, n - 1))};
    const double factor = pxc_student_factor(sample.count);
    const double stretch = n / (n - factor);
    const double half = factor * stretch * sqrt((sample.kurtosis - (n - 3) / n) / (n - 1));
    return (pxc_interval){sample.sigma * sqrt(stretch * exp(-half)),
                          sample.sigma * sqrt(stretch * exp(half))};
}

/* The delta method. For a normal distribution it is Bissell's formula. */
pxc_estimated pxc_cpk(pxc_description sample, double min, double max)
{
    const bool upper = max - sample.mean < sample.mean - min;
    const double cpk = (upper ? max - sample.mean : sample.mean - min) / (3 * sample.sigma);
    const double variance = 1.0 / 9 + cpk * cpk * (fmax(sample.kurtosis, 3) - 1) / 4 +
                            cpk * (upper ? sample.skewness : -sample.skewness) / 3;
    const double half =
        pxc_student_factor(sample.count) * sqrt(variance / ((double)sample.count - 1));
    return (pxc_estimated){cpk, {cpk - half, cpk + half}};
}

/* GSL's inverse of the beta distribution fails to converge for large counts; bisection does not. */
static double beta_quantile(double probability, double a, double b)
{
    double low = 0;
    double high = 1;
    for (int step = 0; step < 100; step++) {
        const double middle = (low + high) / 2;
        const double below = gsl_cdf_beta_P(middle, a, b);
        const bool too_low = isnan(below) ? middle < a / (a + b) : below < probability;
        *(too_low ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

pxc_interval pxc_effective_share_interval(double hits, double trials)
{
    return (pxc_interval){hits > 0 ? beta_quantile(tail, hits, trials - hits + 1) : 0,
                          hits < trials ? beta_quantile(1 - tail, hits + 1, trials - hits) : 1};
}

pxc_interval pxc_share_interval(size_t hits, size_t trials)
{
    return pxc_effective_share_interval((double)hits, (double)trials);
}
