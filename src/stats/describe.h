/* Summaries of a sample, and 95 % confidence intervals. NaN stands for a missing value. */
#pragma once

#include <stddef.h>

typedef struct {
    size_t count; /* of the values that are numbers */
    double mean, sigma, min, max;
    double skewness, kurtosis; /* 0 and 3 for a normal distribution */
} pxc_description;

typedef struct {
    double low, high;
} pxc_interval;

typedef struct {
    double value;
    pxc_interval interval;
} pxc_estimated;

/* Leaves missing values out. What too few values cannot give is NaN. */
pxc_description pxc_describe(const double *values, size_t count);

/* How many standard errors of a mean of so many values reach the end of its interval. */
double pxc_student_factor(size_t count);

/* These take the values to be independent; stats/replicates.h is for those that are not. */
pxc_interval pxc_mean_interval(pxc_description sample);
pxc_interval pxc_sigma_interval(pxc_description sample);

/* The distance from the mean to the nearer limit, in units of three sigmas. */
pxc_estimated pxc_cpk(pxc_description sample, double min, double max);

/* For sigma/|mean|. It allows for skew and heavy tails, which uncompensated currents have. */
pxc_interval pxc_cv_interval(pxc_description sample);

/* The exact (Clopper-Pearson) interval of a share. */
pxc_interval pxc_share_interval(size_t hits, size_t trials);

/* The same for counts that need not be whole. */
pxc_interval pxc_effective_share_interval(double hits, double trials);
