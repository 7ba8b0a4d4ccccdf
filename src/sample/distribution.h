/* How one quantity spreads around its nominal value. */
#pragma once

#include "study/node.h"

typedef struct pxc_distribution pxc_distribution;
typedef struct pxc_distribution_type pxc_distribution_type;

struct pxc_distribution {
    const pxc_distribution_type *type;
    bool relative; /* the width is a share of the nominal value */
    double width;
    double centre;       /* NaN: the nominal value */
    double median_share; /* a lognormal's median over its centre */
    double dof;          /* of Student's t */
    double most_widths;  /* draws stay within so many widths of the centre */
    double min, max;     /* and within these; infinite where there is no limit */
    struct {
        const double *at;
        size_t count;
    } rows; /* the values to resample */
};

/* Reads a map such as {dist: normal, sigma: 10%}. For "resample", the caller supplies the rows. */
bool pxc_distribution_read(pxc_distribution *self, pxc_node *node, pxc_error *error);

/* One that always gives the nominal value. */
pxc_distribution pxc_distribution_fixed(bool relative);

bool pxc_distribution_resamples(const pxc_distribution *self);

/* The value of the nominal sample. */
double pxc_distribution_centre(const pxc_distribution *self, double nominal);

/* The value below which the share u of draws falls. Resampling takes its rows in their order. */
double pxc_distribution_quantile(const pxc_distribution *self, double nominal, double u);

/* The share of a standard normal below z, kept strictly between 0 and 1. */
double pxc_normal_share(double z);
