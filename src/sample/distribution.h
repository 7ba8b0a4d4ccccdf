/* How one quantity spreads around its nominal value. */
#pragma once

#include "study/node.h"

typedef struct pxc_distribution pxc_distribution;

typedef struct {
    const char *name;
    bool (*read)(pxc_distribution *self, pxc_node *node, pxc_error *error);
    /* The value below which the share u of draws falls. */
    double (*quantile)(const pxc_distribution *self, double nominal, double u);
} pxc_distribution_type;

struct pxc_distribution {
    const pxc_distribution_type *type;
    bool relative; /* the width is a share of the nominal value */
    double width;
    double centre; /* NaN: the nominal value */
};

/* Reads a map such as {dist: normal, sigma: 10%}. */
bool pxc_distribution_read(pxc_distribution *self, pxc_node *node, pxc_error *error);
