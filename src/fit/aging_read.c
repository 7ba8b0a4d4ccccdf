#include "base/number.h"
#include "fit/aging.h"
#include "fit/columns.h"
#include "fit/facts.h"
#include "fit/oled.h"

#include <math.h>
#include <string.h>

enum {
    TIME,
    LIGHT,
    DETECTOR,
    VOLTAGE,
    TEMPERATURE,
    STRESS,
    BRIGHTNESS, /* the light, or the stress if another column is the light */
    CURRENT
};

enum {
    FEWEST_POINTS = 5
};

static const char time_words[] =
    "t|time|hours|hour|hrs|h|seconds|minutes|days|elapsed|duration|age|stress time";
static const char stress_words[] =
    "l 0|lum 0|luminance 0|initial luminance|start luminance|stress|stress luminance";
static const char temperature_words[] = "temp|temperature|t amb|ambient";

static const pxc_quantity quantities[] = {
    [TIME] = {time_words, "h"},
    [LIGHT] = {"l|lv|lum|luminance|l/l 0|relative luminance|rel luminance|normalized "
               "luminance|normalised luminance|efficiency",
               "cd/m2"},
    [DETECTOR] = {pxc_oled_light_words, NULL},
    [VOLTAGE] = {pxc_oled_voltage_words, "V"},
    [TEMPERATURE] = {temperature_words, "C"},
    [STRESS] = {stress_words, NULL},
    [BRIGHTNESS] = {"brightness|relative brightness", NULL},
    [CURRENT] = {pxc_oled_current_words, "A"}};

typedef struct {
    pxc_fit *fit;
    pxc_aging_set *set;
    pxc_names found;
    pxc_roles roles;
    pxc_error *error;
} reader;

static bool assign_roles(reader *self)
{
    static const char *const names[CURRENT + 1] = {"time",
                                                   "light",
                                                   NULL,
                                                   "voltage",
                                                   "temperature",
                                                   "luminance at the start",
                                                   "relative brightness"};
    pxc_roles *roles = &self->roles;
    const bool has_light = pxc_roles_count(roles, LIGHT);
    const bool has_any_light = has_light || pxc_roles_count(roles, DETECTOR);
    PXC_EACH (column, roles->all) {
        const char *unit = column->data->unit;
        if (column->quantity == TIME && g_strcmp0(unit, "C") == 0)
            column->quantity = TEMPERATURE;
        else if ((column->quantity == DETECTOR && !has_light) ||
                 (column->quantity == BRIGHTNESS && !has_any_light))
            column->quantity = LIGHT;
        else if (column->quantity == BRIGHTNESS && g_strcmp0(unit, "cd/m2") == 0)
            column->quantity = STRESS;
        else if (column->quantity == STRESS &&
                 (column->data->first_text == 0 || (unit && strcmp(unit, "cd/m2") != 0))) {
            roles->device = roles->device ? roles->device : column->data;
            column->quantity = PXC_NONE;
        } else if (column->quantity == PXC_NONE &&
                   !isnan(pxc_fact_with_unit(column->data->heading, "cd/m2", ',').value)) {
            column->quantity = LIGHT;
            column->tag = column->data->heading;
        }
    }
    if (!pxc_roles_count(roles, TIME) || !pxc_roles_count(roles, LIGHT))
        return pxc_roles_fail(self->fit, roles, "the time and the light",
                              "'time(h),luminance(cd/m2),voltage'", self->error);
    return pxc_roles_accept(self->fit, roles, names, self->error);
}

static const double *values_of(const reader *self, const pxc_role_column *light, size_t quantity)
{
    const pxc_table_column *column = pxc_roles_partner(&self->roles, light, quantity);
    return column ? column->value : NULL;
}

/* Hours for each unit of the column; NaN if it does not say. */
static double hours_per_unit(const pxc_table_column *time)
{
    pxc_unit unit = {time->unit, 1, 0};
    if (!unit.base && !pxc_unit_parse(time->name, &unit))
        return NAN;
    return strcmp(unit.base, "h") == 0   ? unit.scale
           : strcmp(unit.base, "s") == 0 ? unit.scale / 3600
                                         : NAN;
}

static double median_over(const double *values, pxc_rows rows)
{
    g_autofree double *picked = g_new(double, rows.count);
    for (size_t i = 0; i < rows.count; i++)
        picked[i] = values ? values[rows.at[i]] : NAN;
    return pxc_fit_quantile(picked, rows.count, 0.5);
}

/* From the column's heading, the device's name, the file's notes or the file's name. */
static double stated(const reader *self, const pxc_role_column *light,
                     const pxc_aging_series *series, size_t line, const char *words,
                     const char *base)
{
    const pxc_table *table = self->roles.table;
    double value = pxc_fact_with_unit(light->data->heading, base, table->decimal).value;
    value = isnan(value) ? pxc_fact_with_unit(series->name, base, table->decimal).value : value;
    value = isnan(value) ? pxc_fact_in_file(table, line, words, base).value : value;
    return isnan(value) ? pxc_fact_in_file(table, line, NULL, base).value : value;
}

static bool find_stress(const reader *self, const pxc_role_column *light, pxc_rows rows,
                        pxc_aging_series *series)
{
    const size_t line = self->roles.table->lines[rows.at[0]];
    double celsius = median_over(values_of(self, light, TEMPERATURE), rows);
    celsius = isnan(celsius) ? stated(self, light, series, line, temperature_words, "C") : celsius;
    if (celsius > 200 || celsius < -100)
        return pxc_fail_at(self->error, (pxc_place){series->source, line},
                           "%g C is no temperature for an OLED; for kelvin, write the unit, as in "
                           "\"temperature (K)\"",
                           celsius);
    series->kelvin = celsius + 273.15;
    double luminance = median_over(values_of(self, light, STRESS), rows);
    if (isnan(luminance))
        luminance =
            median_over(values_of(self, light, BRIGHTNESS), rows) * pxc_aging_reference(self->fit);
    if (isnan(luminance))
        luminance = stated(self, light, series, line, stress_words, "cd/m2");
    /* Without a unit, light that starts at 1 or 100 is relative. */
    const double start = series->light[0];
    const bool absolute = light->data->unit ? strcmp(light->data->unit, "cd/m2") == 0
                                            : start > 110 && !pxc_words_after(light->data->name,
                                                                              pxc_oled_light_words);
    series->luminance = luminance > 0 ? luminance : absolute ? start : NAN;
    return true;
}

static bool add_series(reader *self, const pxc_role_column *light, pxc_rows rows, const char *name)
{
    pxc_arena *arena = self->fit->arena;
    const pxc_table *table = self->roles.table;
    const pxc_table_column *time = pxc_roles_partner(&self->roles, light, TIME);
    const double *volts = values_of(self, light, VOLTAGE);
    pxc_aging_series series = {.name = pxc_fit_claim_name(self->fit, &self->found, name),
                               .source = table->source};
    if (!pxc_fit_wants(self->fit, series.name))
        return true;
    const double scale = hours_per_unit(time);
    const pxc_place place = {table->source, table->lines[rows.at[0]]};
    if (isnan(scale))
        return pxc_fail_at(self->error, place,
                           "the time has no unit; write it in the header as in \"time (h)\", or "
                           "give it with --columns");
    if (self->set->count == PXC_AGING_MAX_SERIES)
        return pxc_fail_at(self->error, place,
                           "there are over %d series; choose some with --device",
                           PXC_AGING_MAX_SERIES);
    series.hours = PXC_NEW(arena, double, rows.count);
    series.light = PXC_NEW(arena, double, rows.count);
    series.voltage = volts ? PXC_NEW(arena, double, rows.count) : NULL;
    const double sign = copysign(1, median_over(light->data->value, rows));
    PXC_EACH (row, rows) {
        series.hours[series.count] = time->value[*row] * scale;
        series.light[series.count] = light->data->value[*row] * sign;
        if (volts)
            series.voltage[series.count] = fabs(volts[*row]);
        series.count += series.hours[series.count] >= 0 && series.light[series.count] > 0;
    }
    if (series.count < rows.count)
        PXC_FIT_NOTE(self->fit, "series %s: %s left out, dark or before the start", series.name,
                     pxc_number_count(rows.count - series.count, "point").text);
    if (series.count < FEWEST_POINTS)
        return pxc_fail_at(self->error, place, "series %s has fewer than %d points; leave it out",
                           series.name, FEWEST_POINTS);
    if (!find_stress(self, light, rows, &series))
        return false;
    PXC_PUSH(arena, *self->set, series);
    return true;
}

/* A set point may tell series apart. A thermometer's readings may not, so they are rounded. */
static const double *temperature_steps(const reader *self, const pxc_role_column *light)
{
    const double *celsius = values_of(self, light, TEMPERATURE);
    double *steps = celsius ? PXC_NEW(self->fit->arena, double, self->roles.table->rows) : NULL;
    g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t row = 0; celsius && row < self->roles.table->rows; row++) {
        guint level = 0;
        while (level < MIN(levels->len, 100) &&
               fabs(g_array_index(levels, double, level) - celsius[row]) > 4)
            level++;
        if (level == levels->len && !isnan(celsius[row]))
            g_array_append_val(levels, celsius[row]);
        steps[row] = isnan(celsius[row]) ? NAN : (double)level;
    }
    return steps;
}

static bool read_table(void *context, const pxc_table *table, pxc_error *error)
{
    reader *self = context;
    pxc_arena *arena = self->fit->arena;
    self->roles = pxc_roles_find(arena, table, quantities, G_N_ELEMENTS(quantities));
    self->error = error;
    if (!assign_roles(self))
        return false;
    const bool wide = pxc_roles_count(&self->roles, LIGHT) > 1;
    const pxc_role_column *first = NULL;
    PXC_EACH (light, self->roles.all) {
        /* "L" and "L/L0" side by side are one series. */
        if (light->quantity != LIGHT ||
            (first && !*light->tag && strcmp(light->data->name, first->data->name) != 0))
            continue;
        first = first ? first : light;
        const double *time = values_of(self, light, TIME);
        const double *stress = values_of(self, light, STRESS);
        const pxc_row_sets sets = pxc_rows_group(
            arena, &self->roles, time, light->data->value,
            stress ? stress : values_of(self, light, BRIGHTNESS), temperature_steps(self, light));
        if (!pxc_fit_check_sweeps(table, sets.count, error))
            return false;
        PXC_EACH (rows, sets) {
            const pxc_sweeps runs = pxc_rows_sweeps(arena, *rows, time);
            PXC_EACH (run, runs)
                if (!add_series(
                        self, light, run->there,
                        pxc_roles_device(arena, &self->roles, rows->at[0], wide ? light->tag : "")))
                    return false;
        }
    }
    return true;
}

bool pxc_aging_read(pxc_fit *fit, pxc_aging_set *set, pxc_error *error)
{
    reader self = {.fit = fit, .set = set};
    return pxc_fit_read(fit, read_table, &self, error) &&
           pxc_fit_check_devices(fit, self.found, set->count, error);
}
