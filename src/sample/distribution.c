#include "sample/distribution.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static double place(const pxc_distribution *self, double nominal, double widths)
{
    const double centre = isnan(self->centre) ? nominal : self->centre;
    return centre + widths * self->width * (self->relative ? fabs(centre) : 1);
}

static bool read_normal(pxc_distribution *self, pxc_node *node, pxc_error *error)
{
    const pxc_node *sigma = pxc_node_require(node, "sigma", error);
    return sigma && pxc_node_fraction(sigma, &self->width, &self->relative, error) &&
           pxc_node_number(pxc_node_get(node, "mean"), &self->centre, error);
}

static double normal_quantile(const pxc_distribution *self, double nominal, double u)
{
    return place(self, nominal, gsl_cdf_ugaussian_Pinv(u));
}

static bool read_uniform(pxc_distribution *self, pxc_node *node, pxc_error *error)
{
    const pxc_node *low = pxc_node_get(node, "min");
    const pxc_node *high = pxc_node_get(node, "max");
    if (!low && !high) {
        const pxc_node *tolerance = pxc_node_require(node, "tolerance", error);
        return tolerance && pxc_node_fraction(tolerance, &self->width, &self->relative, error);
    }
    if (!low || !high || pxc_node_get(node, "tolerance"))
        return pxc_node_fail(node, error, "give either tolerance, or both min and max");
    double ends[2] = {0, 0};
    if (!pxc_node_number(low, &ends[0], error) || !pxc_node_number(high, &ends[1], error))
        return false;
    self->centre = (ends[0] + ends[1]) / 2;
    self->width = (ends[1] - ends[0]) / 2;
    return self->width >= 0 || pxc_node_fail(node, error, "min is above max");
}

static double uniform_quantile(const pxc_distribution *self, double nominal, double u)
{
    return place(self, nominal, 2 * u - 1);
}

static const pxc_distribution_type types[] = {
    {.name = "normal", .read = read_normal, .quantile = normal_quantile},
    {.name = "uniform", .read = read_uniform, .quantile = uniform_quantile},
};

bool pxc_distribution_read(pxc_distribution *self, pxc_node *node, pxc_error *error)
{
    const char *names[G_N_ELEMENTS(types)];
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        names[i] = types[i].name;
    size_t type = 0;
    if (!pxc_node_map(node, error) ||
        !pxc_node_choice(pxc_node_get(node, "dist"), (pxc_names){names, G_N_ELEMENTS(names)}, &type,
                         error))
        return false;
    *self = (pxc_distribution){.type = &types[type], .centre = NAN};
    return self->type->read(self, node, error);
}
