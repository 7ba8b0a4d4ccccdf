#include "fit/aging.h"

#include "base/number.h"
#include "fit/pooling.h"
#include "fit/solver.h"

#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics.h>
#include <math.h>

enum {
    MOST_POINTS = 120 /* of a series; more are averaged */
};

/* The unknowns of a decay are the stretch, and then these for each series. */
enum {
    LN_START,
    LN_TAU,
    OWN_COUNT
};

static const double boltzmann = 8.617333e-5; /* eV/K */
static const double room_kelvin = 298.15;

typedef struct {
    const pxc_aging_series *series;
    size_t count;
    PXC_LIST(size_t) owners;
    pxc_numbers hours, light; /* of all series, the light over its first reading */
    double *values, *covariance;
} decay;

static double efficiency_at(const double *values, size_t series, double hours)
{
    return exp(-pow(hours / exp(values[1 + series * OWN_COUNT + LN_TAU]), values[0]));
}

static bool evaluate(void *context, const double *values, double *residuals)
{
    const decay *self = context;
    for (size_t i = 0; i < self->owners.count; i++) {
        const size_t series = self->owners.at[i];
        residuals[i] = exp(values[1 + series * OWN_COUNT + LN_START]) *
                           efficiency_at(values, series, self->hours.at[i]) -
                       self->light.at[i];
    }
    return true;
}

/* Errors that follow each other, as drift does, count as fewer points. */
static double variance_of(const double *residuals, size_t count, size_t unknowns)
{
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += residuals[i] * residuals[i];
    const double lag = squares > 0 ? gsl_stats_lag1_autocorrelation(residuals, 1, count) : 0;
    const double follows = fmin(fmax(lag, 0), 0.98);
    return squares / (double)(count - unknowns) * (1 + follows) / (1 - follows);
}

static void add_points(pxc_arena *arena, decay *self, size_t index)
{
    const pxc_aging_series *series = &self->series[index];
    for (size_t i = 0; i < series->count;) {
        /* The steep start is not averaged. */
        const size_t group = MIN(MIN(series->count / MOST_POINTS, i / 8) + 1, series->count - i);
        PXC_PUSH(arena, self->owners, index);
        PXC_PUSH(arena, self->hours, gsl_stats_mean(series->hours + i, 1, group));
        PXC_PUSH(arena, self->light,
                 gsl_stats_mean(series->light + i, 1, group) / series->light[0]);
        i += group;
    }
}

/* Fits one stretch to all the series, and a start and a tau to each. */
static decay fit_decay(pxc_arena *arena, const pxc_aging_series *series, size_t count)
{
    const size_t unknown_count = 1 + count * OWN_COUNT;
    decay self = {.series = series,
                  .count = count,
                  .values = PXC_NEW(arena, double, unknown_count),
                  .covariance = PXC_NEW(arena, double, unknown_count *unknown_count)};
    pxc_unknown *unknowns = PXC_NEW(arena, pxc_unknown, unknown_count);
    unknowns[0] = (pxc_unknown){0.7, 0.05, 3, 1e-7, 0, 0};
    for (size_t i = 0; i < count; i++) {
        add_points(arena, &self, i);
        const size_t last = self.light.count - 1;
        const double ln_tau =
            log(self.hours.at[last]) - log(fmax(-log(self.light.at[last]), 1e-3)) / 0.7;
        unknowns[1 + i * OWN_COUNT + LN_START] = (pxc_unknown){0, -1, 1, 1e-7, 1 + LN_START, i};
        unknowns[1 + i * OWN_COUNT + LN_TAU] =
            (pxc_unknown){ln_tau, ln_tau - 25, ln_tau + 25, 1e-7, 1 + LN_TAU, i};
    }
    pxc_problem problem = {.unknowns = unknowns,
                           .unknown_count = unknown_count,
                           .residual_count = self.owners.count,
                           .owners = self.owners.at,
                           .evaluate = evaluate,
                           .context = &self,
                           .most_steps = 300,
                           .tolerance = 1e-8,
                           .covariance = self.covariance};
    pxc_solve(&problem);
    for (size_t i = 0; i < unknown_count; i++)
        self.values[i] = unknowns[i].value;
    double *residuals = PXC_NEW(arena, double, self.owners.count);
    evaluate(&self, self.values, residuals);
    const double variance = variance_of(residuals, self.owners.count, unknown_count);
    for (size_t i = 0; i < unknown_count * unknown_count; i++)
        self.covariance[i] *= variance;
    return self;
}

typedef struct {
    double value, low, high; /* NaN if the data do not tell */
} constant;

typedef struct {
    constant tau, stretch, accel, ea, rise;
    double luminance; /* at relative brightness 1 */
    double kelvin;    /* at which tau holds */
    double tau_scatter, rise_scatter;
} constants;

static constant with_margin(double value, double margin)
{
    return (constant){value, value - margin, value + margin};
}

/* Each series' own stretch shows whether they agree as well as their errors say. */
static constant pool_stretch(pxc_arena *arena, const decay *all, json_t **rows)
{
    double *own = PXC_NEW(arena, double, all->count);
    double *covariance = PXC_NEW(arena, double, all->count * all->count);
    for (size_t i = 0; i < all->count; i++) {
        const decay one = fit_decay(arena, &all->series[i], 1);
        own[i] = one.values[0];
        covariance[i * all->count + i] = one.covariance[0];
        pxc_json_set_number(rows[i], "stretch", own[i]);
    }
    pxc_pooled pooled;
    const bool known =
        pxc_pool_estimates((pxc_estimates){all->count, 1, NULL, own, covariance}, &pooled);
    return with_margin(all->values[0],
                       fmax(known ? pooled.margin[0] : 0, 1.96 * sqrt(all->covariance[0])));
}

/* Whether the stresses differ by more than `least`. Fails if only some of the series have one. */
static bool differ(const pxc_aging_set *set, const double *stress, double least, const char *what,
                   bool *varies, pxc_error *error)
{
    const double range =
        pxc_fit_quantile(stress, set->count, 1) - pxc_fit_quantile(stress, set->count, 0);
    *varies = range > least;
    for (size_t i = 0; !isnan(range) && i < set->count; i++)
        if (isnan(stress[i]))
            return pxc_fail_at(error, (pxc_place){set->at[i].source, 0},
                               "series %s does not say its %s, as others do; add a column, or a "
                               "line such as \"# L0 = 2000 cd/m2, 25 C\"",
                               set->at[i].name, what);
    return true;
}

static void explain_references(pxc_fit *fit, bool by_brightness, bool by_heat, constants *out)
{
    if (isnan(out->luminance))
        PXC_FIT_WARN(
            fit,
            "the files give no luminance in cd/m2, so all series count as one stress, which is "
            "relative brightness 1; a column L0 or a line \"# L0 = 2000 cd/m2\" gives it");
    else if (!by_brightness)
        PXC_FIT_WARN(fit,
                     "all series start at %.4g cd/m2, so oled_accel is unknown and relative "
                     "brightness 1 is that luminance",
                     out->luminance);
    if (isnan(out->kelvin))
        PXC_FIT_WARN(fit,
                     "the files give no temperature, so 25 C is assumed and oled_ea is unknown");
    else if (!by_heat)
        PXC_FIT_WARN(fit,
                     "all series are at %.3g C, so oled_ea is unknown and oled_tau holds at that "
                     "temperature",
                     out->kelvin - 273.15);
    out->kelvin = isnan(out->kelvin) ? room_kelvin : out->kelvin;
}

/* ln tau = ln oled_tau - oled_accel ln brightness + oled_ea (1/T - 1/T0)/k */
static bool fit_stresses(pxc_fit *fit, const pxc_aging_set *set, const decay *all, constants *out,
                         pxc_error *error)
{
    const size_t count = set->count;
    double *dimming = PXC_NEW(fit->arena, double, count);
    double *cold = PXC_NEW(fit->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        dimming[i] = -log(set->at[i].luminance / pxc_aging_reference(fit));
        cold[i] = (1 / set->at[i].kelvin - 1 / room_kelvin) / boltzmann;
    }
    bool by_brightness = false;
    bool by_heat = false;
    if (!differ(set, dimming, 0.15, "luminance", &by_brightness, error) ||
        !differ(set, cold, 0.5, "temperature", &by_heat, error))
        return false;
    const size_t terms = (size_t)1 + by_brightness + by_heat;
    double *design = PXC_NEW(fit->arena, double, count *terms);
    double *ln_tau = PXC_NEW(fit->arena, double, count);
    double *covariance = PXC_NEW(fit->arena, double, count *count);
    for (size_t i = 0; i < count; i++) {
        design[i * terms + terms - 1] = by_heat ? cold[i] : dimming[i];
        design[i * terms + by_brightness] = dimming[i];
        design[i * terms] = 1;
        ln_tau[i] = all->values[1 + i * OWN_COUNT + LN_TAU];
        for (size_t j = 0; j < count; j++)
            covariance[i * count + j] =
                all->covariance[(1 + i * OWN_COUNT + LN_TAU) * (1 + count * OWN_COUNT) + 1 +
                                j * OWN_COUNT + LN_TAU];
    }
    pxc_pooled law;
    if ((terms == 3 && fabs(gsl_stats_correlation(dimming, 1, cold, 1, count)) > 0.995) ||
        !pxc_pool_estimates((pxc_estimates){count, terms, design, ln_tau, covariance}, &law))
        return pxc_fail(
            error, PXC_BAD_INPUT,
            "luminance and temperature change together in these series, so their effects cannot be "
            "told apart; add a series in which only one changes, or choose some with --device");
    out->tau = (constant){exp(law.value[0]), exp(law.value[0] - law.margin[0]),
                          exp(law.value[0] + law.margin[0])};
    out->accel =
        with_margin(by_brightness ? law.value[1] : NAN, by_brightness ? law.margin[1] : NAN);
    out->ea = with_margin(by_heat ? law.value[terms - 1] : NAN, law.margin[terms - 1]);
    out->tau_scatter = law.scatter;
    out->luminance =
        pxc_aging_reference(fit) * (by_brightness ? 1 : exp(-gsl_stats_mean(dimming, 1, count)));
    out->kelvin =
        by_heat ? room_kelvin : 1 / (gsl_stats_mean(cold, 1, count) * boltzmann + 1 / room_kelvin);
    explain_references(fit, by_brightness, by_heat, out);
    if (isnan(law.scatter))
        PXC_FIT_WARN(
            fit, "there are no more series than constants to find, so the intervals hold only the "
                 "noise of the readings, and nothing of how devices differ");
    return true;
}

static const bool *all_used(pxc_arena *arena, size_t count)
{
    bool *used = PXC_NEW(arena, bool, count);
    for (size_t i = 0; i < count; i++)
        used[i] = true;
    return used;
}

/* The slope of the voltage against the efficiency lost, and its variance. */
static bool fit_rise(pxc_fit *fit, const decay *all, size_t index, double *rise, double *variance)
{
    const pxc_aging_series *series = &all->series[index];
    pxc_numbers hours = {0};
    pxc_numbers lost = {0};
    pxc_numbers volts = {0};
    for (size_t i = 0; series->voltage && i < series->count; i++) {
        if (isnan(series->voltage[i]))
            continue;
        PXC_PUSH(fit->arena, hours, series->hours[i]);
        PXC_PUSH(fit->arena, lost, 1 - efficiency_at(all->values, index, series->hours[i]));
        PXC_PUSH(fit->arena, volts, series->voltage[i]);
    }
    if (volts.count < 4)
        return false;
    double start = 0;
    double unused[4];
    gsl_fit_linear(lost.at, 1, volts.at, 1, volts.count, &start, rise, unused, unused + 1,
                   unused + 2, unused + 3);
    double *fitted = PXC_NEW(fit->arena, double, volts.count);
    double *residuals = PXC_NEW(fit->arena, double, volts.count);
    for (size_t i = 0; i < volts.count; i++) {
        fitted[i] = start + *rise * lost.at[i];
        residuals[i] = fitted[i] - volts.at[i];
    }
    /* The efficiency is measured against a start that has an error too. */
    const size_t at = 1 + index * OWN_COUNT + LN_START;
    *variance = variance_of(residuals, volts.count, 2) / gsl_stats_tss(lost.at, 1, lost.count) +
                *rise * *rise * all->covariance[at * (1 + all->count * OWN_COUNT) + at];
    pxc_fit_add_trace(fit, (pxc_fit_panel){"", "voltage", "time (h)", "", "voltage", "V", true},
                      (pxc_fit_trace){series->name, NAN, hours.at, volts.at, fitted,
                                      all_used(fit->arena, volts.count), volts.count});
    return isfinite(*variance);
}

static void pool_rise(pxc_fit *fit, const decay *all, json_t **rows, constants *out)
{
    double *rises = PXC_NEW(fit->arena, double, all->count);
    double *variances = PXC_NEW(fit->arena, double, all->count);
    size_t count = 0;
    for (size_t i = 0; i < all->count; i++)
        if (fit_rise(fit, all, i, &rises[count], &variances[count]))
            pxc_json_set_number(rows[i], "rise", rises[count++]);
    double *covariance = PXC_NEW(fit->arena, double, count *count);
    for (size_t i = 0; i < count; i++)
        covariance[i * count + i] = variances[i];
    pxc_pooled pooled;
    const bool known =
        pxc_pool_estimates((pxc_estimates){count, 1, NULL, rises, covariance}, &pooled);
    out->rise = known ? with_margin(pooled.value[0], pooled.margin[0]) : with_margin(NAN, NAN);
    out->rise_scatter = known ? pooled.scatter : NAN;
    if (!known)
        PXC_FIT_WARN(fit, "the files give no voltage, so oled_rise is unknown");
}

/* Draws the law with its final constants, which is what a study will use. */
static void describe_series(pxc_fit *fit, const decay *all, size_t index, const constants *law,
                            json_t *row, pxc_rms *total)
{
    const pxc_aging_series *series = &all->series[index];
    const double *own = all->values + 1 + index * OWN_COUNT;
    double tau = law->tau.value;
    if (!isnan(law->accel.value))
        tau *= pow(series->luminance / law->luminance, -law->accel.value);
    if (!isnan(law->ea.value))
        tau *= exp(law->ea.value / boltzmann * (1 / series->kelvin - 1 / room_kelvin));
    double *measured = PXC_NEW(fit->arena, double, series->count);
    double *fitted = PXC_NEW(fit->arena, double, series->count);
    pxc_rms rms = {0};
    for (size_t i = 0; i < series->count; i++) {
        measured[i] = series->light[i] / (series->light[0] * exp(own[LN_START]));
        fitted[i] = exp(-pow(series->hours[i] / tau, law->stretch.value));
        pxc_rms_add(&rms, fitted[i] / measured[i] - 1);
        pxc_rms_add(total, fitted[i] / measured[i] - 1);
    }
    pxc_json_set_number(row, "luminance", series->luminance);
    pxc_json_set_number(row, "temp", series->kelvin - 273.15);
    pxc_json_set_number(row, "hours", series->hours[series->count - 1]);
    pxc_json_set_number(row, "efficiency", measured[series->count - 1]);
    pxc_json_set_number(row, "tau", exp(own[LN_TAU]));
    pxc_json_set_number(row, "law_tau", tau);
    pxc_json_set_number(row, "rms_error", pxc_rms_value(rms));
    pxc_fit_add_trace(fit,
                      (pxc_fit_panel){"", "efficiency", "time (h)", "", "efficiency", "%", true},
                      (pxc_fit_trace){series->name, NAN, series->hours, measured, fitted,
                                      all_used(fit->arena, series->count), series->count});
}

static void write_params(pxc_fit *fit, const constants *law)
{
    const struct {
        const char *name, *unit;
        constant found;
    } params[] = {{"oled_tau", " h", law->tau},
                  {"oled_stretch", "", law->stretch},
                  {"oled_accel", "", law->accel},
                  {"oled_ea", " eV", law->ea},
                  {"oled_rise", " V", law->rise}};
    json_t *figures = pxc_json_object(fit->result, "fit");
    g_autoptr(GString) text = g_string_new("# Ageing constants, each with its 95 % interval.\n");
    if (isnan(law->luminance))
        g_string_append(text,
                        "# Relative brightness 1 is the stress that was measured.\nparams:\n");
    else
        g_string_append_printf(text, "# Relative brightness 1 is %.5g cd/m2.\nparams:\n",
                               law->luminance);
    for (size_t i = 0; i < G_N_ELEMENTS(params); i++) {
        const constant found = params[i].found;
        pxc_json_set_number(figures, params[i].name, found.value);
        json_t *interval = pxc_json_object(pxc_json_object(figures, "intervals"), params[i].name);
        pxc_json_set_number(interval, "low", found.low);
        pxc_json_set_number(interval, "high", found.high);
        /* Any other activation energy would move a tau that was measured in the heat. */
        if (isnan(found.value) && g_str_equal(params[i].name, "oled_ea") &&
            fabs(law->kelvin - room_kelvin) > 2)
            g_string_append_printf(text,
                                   "  oled_ea: 0   # not measured; oled_tau holds at %.3g C only\n",
                                   law->kelvin - 273.15);
        else if (isnan(found.value))
            g_string_append_printf(text, "  # %s was not measured\n", params[i].name);
        else
            g_string_append_printf(text, "  %s: %.5g   # %.4g to %.4g%s\n", params[i].name,
                                   found.value, found.low, found.high, params[i].unit);
    }
    pxc_json_set_number(figures, "luminance", law->luminance);
    pxc_json_set_number(figures, "temp", law->kelvin - 273.15);
    pxc_json_set_number(figures, "tau_scatter", law->tau_scatter);
    pxc_json_set_number(figures, "rise_scatter", law->rise_scatter);
    pxc_json_set_text(fit->result, "study", text->str);
}

static bool check_fading(const pxc_aging_set *set, pxc_error *error)
{
    PXC_EACH (series, *set) {
        const size_t part = MAX(series->count / 10, 2);
        if (gsl_stats_mean(series->light + series->count - part, 1, part) >
            0.997 * gsl_stats_mean(series->light, 1, part))
            return pxc_fail_at(error, (pxc_place){series->source, 0},
                               "series %s fades by less than 0.3 %%, which tells no lifetime; "
                               "leave it out, or measure for longer",
                               series->name);
    }
    return true;
}

bool pxc_fit_aging(pxc_fit *fit, pxc_error *error)
{
    pxc_aging_set set = {0};
    if (!pxc_aging_read(fit, &set, error) || !check_fading(&set, error))
        return false;
    const decay all = fit_decay(fit->arena, set.at, set.count);
    json_t **rows = PXC_NEW(fit->arena, json_t *, set.count);
    for (size_t i = 0; i < set.count; i++)
        rows[i] = pxc_fit_add_device(fit, set.at[i].name);
    constants law = {.stretch = pool_stretch(fit->arena, &all, rows)};
    if (!fit_stresses(fit, &set, &all, &law, error))
        return false;
    pxc_rms rms = {0};
    for (size_t i = 0; i < set.count; i++)
        describe_series(fit, &all, i, &law, rows[i], &rms);
    pool_rise(fit, &all, rows, &law);
    pxc_json_set_number(pxc_json_object(fit->result, "fit"), "rms_error", pxc_rms_value(rms));
    write_params(fit, &law);
    pxc_json_set_text(fit->result, "verdict",
                      pxc_arena_printf(fit->arena,
                                       "The law follows the light of %zu series to %s rms.",
                                       set.count, pxc_number_percent(pxc_rms_value(rms)).text));
    return true;
}
