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

/* Leaves missing values out. What too few values cannot give is NaN. */
pxc_description pxc_describe(const double *values, size_t count);

pxc_interval pxc_mean_interval(pxc_description sample);

/* For sigma/|mean|. It allows for skew and heavy tails, which uncompensated currents have. */
pxc_interval pxc_cv_interval(pxc_description sample);

/* The exact (Clopper-Pearson) interval of a share. */
pxc_interval pxc_share_interval(size_t hits, size_t trials);
