#include "sample/distribution.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Each shape is symmetric, and is given here with its centre at 0 and a width of 1. */
struct pxc_distribution_type {
    const char *name;
    bool logarithmic; /* the shape is that of the value's logarithm */
    bool (*read)(pxc_distribution *self, pxc_node *node, pxc_error *error);
    /* Both for the lower half alone. */
    double (*share_below)(const pxc_distribution *self, double widths);
    double (*widths_at)(const pxc_distribution *self, double share);
};

static double off_the_ends(double u)
{
    return CLAMP(u, 0x1p-53, 1 - 0x1p-53);
}

double pxc_normal_share(double z)
{
    return off_the_ends(gsl_cdf_ugaussian_P(z));
}

/* A median in percent is of the nominal value, so corners still move it. */
static bool read_centre(pxc_distribution *self, pxc_node *node, pxc_error *error)
{
    if (!self->type->logarithmic)
        return pxc_node_number(pxc_node_get(node, "mean"), &self->centre, error);
    const pxc_node *median = pxc_node_get(node, "median");
    const char *text = "";
    if (!pxc_node_text(median, &text, error))
        return false;
    if (!g_str_has_suffix(text, "%"))
        return pxc_node_number(median, &self->centre, error);
    return pxc_node_fraction(median, &self->median_share, NULL, error) &&
           (self->median_share > 0 || pxc_node_fail(median, error, "must be above 0"));
}

static bool read_bell(pxc_distribution *self, pxc_node *node, pxc_error *error)
{
    const pxc_node *sigma = pxc_node_require(node, "sigma", error);
    return sigma && pxc_node_fraction(sigma, &self->width, &self->relative, error) &&
           read_centre(self, node, error) &&
           pxc_node_positive(pxc_node_get(node, "truncate"), &self->most_widths, error) &&
           pxc_node_number(pxc_node_get(node, "min"), &self->min, error) &&
           pxc_node_number(pxc_node_get(node, "max"), &self->max, error) &&
           (self->min < self->max || pxc_node_fail(node, error, "min must be below max"));
}

static double normal_share(G_GNUC_UNUSED const pxc_distribution *self, double widths)
{
    return gsl_cdf_ugaussian_P(widths);
}

static double normal_widths(G_GNUC_UNUSED const pxc_distribution *self, double share)
{
    return gsl_cdf_ugaussian_Pinv(share);
}

static bool read_lognormal(pxc_distribution *self, pxc_node *node, pxc_error *error)
{
    if (!read_bell(self, node, error))
        return false;
    /* Such a number was surely meant in ohms or farads. */
    if (!self->relative && self->width > 0 && (self->width < 1e-4 || self->width > 5))
        return pxc_node_fail(pxc_node_get(node, "sigma"), error,
                             "a lognormal's sigma is that of the natural logarithm, and has no "
                             "unit; write it as 0.1 or 10%%");
    self->relative = true;
    return true;
}

static bool read_student(pxc_distribution *self, pxc_node *node, pxc_error *error)
{
    const pxc_node *dof =
        read_bell(self, node, error) ? pxc_node_require(node, "dof", error) : NULL;
    return dof && pxc_node_number(dof, &self->dof, error) &&
           (self->dof > 2 || pxc_node_fail(dof, error, "must be above 2, or there is no sigma"));
}

static double student_share(const pxc_distribution *self, double widths)
{
    return gsl_cdf_tdist_P(widths / sqrt(1 - 2 / self->dof), self->dof);
}

static double student_widths(const pxc_distribution *self, double share)
{
    return gsl_cdf_tdist_Pinv(share, self->dof) * sqrt(1 - 2 / self->dof);
}

static double laplace_share(G_GNUC_UNUSED const pxc_distribution *self, double widths)
{
    return exp(widths * M_SQRT2) / 2;
}

static double laplace_widths(G_GNUC_UNUSED const pxc_distribution *self, double share)
{
    return log(2 * share) / M_SQRT2;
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

static double uniform_share(G_GNUC_UNUSED const pxc_distribution *self, double widths)
{
    return fmax(widths + 1, 0) / 2;
}

static double uniform_widths(G_GNUC_UNUSED const pxc_distribution *self, double share)
{
    return 2 * share - 1;
}

static const pxc_distribution_type types[] = {
    {"normal", false, read_bell, normal_share, normal_widths},
    {"lognormal", true, read_lognormal, normal_share, normal_widths},
    {"uniform", false, read_uniform, uniform_share, uniform_widths},
    {"student", false, read_student, student_share, student_widths},
    {"laplace", false, read_bell, laplace_share, laplace_widths},
    {"resample", false, NULL, NULL, NULL},
};

pxc_distribution pxc_distribution_fixed(bool relative)
{
    return (pxc_distribution){.type = &types[0],
                              .relative = relative,
                              .centre = NAN,
                              .median_share = 1,
                              .most_widths = INFINITY,
                              .min = -INFINITY,
                              .max = INFINITY};
}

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
    *self = pxc_distribution_fixed(false);
    self->type = &types[type];
    return !self->type->read || self->type->read(self, node, error);
}

bool pxc_distribution_resamples(const pxc_distribution *self)
{
    return !self->type->widths_at;
}

double pxc_distribution_centre(const pxc_distribution *self, double nominal)
{
    return isnan(self->centre) ? nominal : self->centre;
}

/* A logarithmic shape around a negative centre is the mirror image, so that values still rise. */
static double to_value(const pxc_distribution *self, double centre, double widths)
{
    if (self->type->logarithmic)
        return centre * exp(widths * copysign(self->width, centre));
    return centre + widths * self->width * (self->relative ? fabs(centre) : 1);
}

static double to_widths(const pxc_distribution *self, double centre, double value)
{
    if (self->type->logarithmic)
        return log(fmax(value / centre, 0)) / copysign(self->width, centre);
    return (value - centre) / (self->width * (self->relative ? fabs(centre) : 1));
}

/* The share of the shape that lies beyond a limit so many widths from the centre. */
static double cut_off(const pxc_distribution *self, double widths)
{
    widths = fmin(widths, self->most_widths);
    return isinf(widths) ? 0 : self->type->share_below(self, -widths);
}

double pxc_distribution_quantile(const pxc_distribution *self, double nominal, double u)
{
    if (pxc_distribution_resamples(self))
        return self->rows.at[MIN((size_t)(u * (double)self->rows.count), self->rows.count - 1)];
    const double centre = pxc_distribution_centre(self, nominal) * self->median_share;
    if (self->width == 0 || (self->relative && centre == 0))
        return centre;
    const double below = cut_off(self, -to_widths(self, centre, self->min));
    const double above = cut_off(self, to_widths(self, centre, self->max));
    const double share = off_the_ends(below + u * (1 - below - above));
    const double widths =
        share <= 0.5 ? self->type->widths_at(self, share) : -self->type->widths_at(self, 1 - share);
    return CLAMP(to_value(self, centre, widths), self->min, self->max);
}
