#include "base/number.h"
#include "fit/columns.h"
#include "fit/facts.h"
#include "fit/oled.h"

#include <gsl/gsl_statistics.h>
#include <math.h>
#include <string.h>

enum {
    VOLTAGE,
    CURRENT,
    DENSITY,
    LUMINANCE,
    DETECTOR,
    AREA,
    OTHER
};

enum {
    FEWEST_LIT = 5
};

static const double lit_luminance = 10; /* cd/m2 */

const char pxc_oled_voltage_words[] =
    "v|u|volt|volts|voltage|bias|vf|v oled|oled voltage|device voltage|applied voltage|spannung";
const char pxc_oled_current_words[] = "i|current|if|i oled|oled current|device current|strom";
const char pxc_oled_light_words[] = "photodiode|photo diode|photocurrent|photo current|pd|i pd|v "
                                    "pd|i ph|i photo|light|el|intensity|radiance|signal|detector";

static const pxc_quantity quantities[] = {
    [VOLTAGE] = {pxc_oled_voltage_words, "V"},
    [CURRENT] = {pxc_oled_current_words, "A"},
    [DENSITY] = {"j|current density|density", "A/m2"},
    [LUMINANCE] = {"l|lv|lum|luminance|brightness|leuchtdichte", "cd/m2"},
    [DETECTOR] = {pxc_oled_light_words, NULL},
    [AREA] = {"area", "m2"},
    [OTHER] = {
        "time|t|index|eqe|efficiency|efficacy|current efficiency|current efficacy|ce|pe|power|cie|"
        "luminance efficiency|luminous|resistance",
        NULL}};

typedef struct {
    pxc_fit *fit;
    pxc_oled_devices *devices;
    pxc_names found;
    pxc_roles roles;
    pxc_error *error;
} reader;

static bool assign_roles(reader *self)
{
    static const char *const names[OTHER + 1] = {"voltage", "current", "current density",
                                                 "luminance", "light"};
    pxc_roles *roles = &self->roles;
    bool named = false;
    PXC_EACH (column, roles->all) {
        const char *unit = column->data->unit;
        named |= *column->data->heading != '\0';
        if (column->quantity == CURRENT && g_strcmp0(unit, "A/m2") == 0)
            column->quantity = DENSITY;
        else if (column->quantity == DETECTOR && g_strcmp0(unit, "cd/m2") == 0)
            column->quantity = LUMINANCE;
        else if ((column->quantity == LUMINANCE && unit && strcmp(unit, "cd/m2") != 0) ||
                 (column->quantity <= CURRENT &&
                  pxc_words_occur(column->tag, pxc_oled_light_words)))
            column->quantity = DETECTOR;
        if (pxc_words_occur(column->tag, "std|sigma|err|error|limit|compliance|set|range"))
            column->quantity = OTHER;
    }
    /* Without headings, two columns can only be these. A third may be any kind of light. */
    for (size_t i = 0; !named && roles->all.count <= 3 && i < roles->all.count; i++)
        roles->all.at[i].quantity = i == 2 ? DETECTOR : i;
    if (!pxc_roles_count(roles, VOLTAGE) && roles->all.count && !*roles->all.at->data->heading &&
        named)
        roles->all.at->quantity = VOLTAGE;
    /* Of current and density, take the one whose unit is known. */
    bool current_has_unit = false;
    bool density_has_unit = false;
    PXC_EACH (column, roles->all) {
        current_has_unit |= column->quantity == CURRENT && column->data->unit;
        density_has_unit |= column->quantity == DENSITY && column->data->unit;
    }
    const bool by_density =
        !pxc_roles_count(roles, CURRENT) || (density_has_unit && !current_has_unit);
    const bool has_luminance = pxc_roles_count(roles, LUMINANCE);
    PXC_EACH (column, roles->all)
        if ((column->quantity == CURRENT && by_density) ||
            (column->quantity == DETECTOR && has_luminance))
            column->quantity = OTHER;
    if (!pxc_roles_count(roles, VOLTAGE) || !pxc_roles_count(roles, by_density ? DENSITY : CURRENT))
        return pxc_roles_fail(self->fit, roles, "the voltage and the current", "'v,i(mA),l(cd/m2)'",
                              self->error);
    if (by_density && !density_has_unit)
        return pxc_fail_at(
            self->error, (pxc_place){roles->table->source, 0},
            "the current density has no unit; give it, as in --columns 'v,j(mA/cm2),l'");
    if (!by_density && !current_has_unit)
        PXC_FIT_NOTE(
            self->fit,
            "%s: the current has no unit, and is taken in amperes; --columns can give another",
            roles->table->source->shown);
    return pxc_roles_accept(self->fit, roles, names, self->error);
}

static bool find_area(const reader *self, const pxc_role_column *current, pxc_rows rows,
                      double *area)
{
    const pxc_table *table = self->roles.table;
    const size_t last = rows.at[rows.count - 1];
    const pxc_table_column *column = pxc_roles_partner(&self->roles, current, AREA);
    const pxc_table_column *density = pxc_roles_partner(&self->roles, current, DENSITY);
    pxc_fact fact = pxc_fact_in_file(table, table->lines[last],
                                     "area|pixel area|device area|active area", "m2");
    if (column && column->value)
        fact = (pxc_fact){.value = column->value[last], .unit = column->unit};
    else if (!fact.unit && current->quantity == CURRENT && density && density->unit)
        fact = (pxc_fact){.value = fabs(current->data->value[last] / density->value[last]),
                          .unit = "m2"};
    else if (isnan(fact.value))
        fact = pxc_fact_in_file(table, table->lines[last], NULL, "m2");
    const double flag = self->fit->options.area;
    if (!fact.unit && fact.value >= 1e-3) {
        fact.value = NAN;
        if (!(flag > 0))
            return pxc_fail_at(self->error, (pxc_place){table->source, 0},
                               "the area has no unit; give it in m2 with --area");
    }
    if (flag > 0 && fabs(fact.value / flag - 1) > 1e-3)
        PXC_FIT_WARN(self->fit, "%s states an area of %g m2, which counts in place of --area",
                     table->source->shown, fact.value);
    *area = fact.value > 0 && isfinite(fact.value) ? fact.value : flag > 0 ? flag : NAN;
    if (isnan(*area) && current->quantity == DENSITY) {
        *area = 1e-6;
        PXC_FIT_WARN(
            self->fit,
            "%s has a current density and no area, so model.lib is for 1 mm2; --area sets another",
            table->source->shown);
    }
    return true;
}

/* Forward is the way in which most current flows. */
static void take_sweep(const reader *self, const pxc_role_column *current, pxc_rows rows,
                       pxc_oled_device *device)
{
    pxc_arena *arena = self->fit->arena;
    const double *volts = pxc_roles_partner(&self->roles, current, VOLTAGE)->value;
    const double *amps = current->data->value;
    const pxc_table_column *light = pxc_roles_partner(&self->roles, current, LUMINANCE);
    device->light_kind = light ? PXC_LIGHT_LUMINANCE : PXC_LIGHT_RELATIVE;
    light = light ? light : pxc_roles_partner(&self->roles, current, DETECTOR);
    device->light_kind = light ? device->light_kind : PXC_LIGHT_NONE;
    const size_t ends[] = {rows.at[0], rows.at[rows.count - 1]};
    const bool reversed = fabs(amps[ends[0]]) > fabs(amps[ends[1]]) && volts[ends[0]] < 0;
    if (reversed)
        PXC_FIT_NOTE(self->fit, "%s: forward bias is recorded as negative", device->source->shown);
    const double scale =
        copysign(current->quantity == DENSITY ? device->area : 1, amps[ends[!reversed]]);
    device->count = rows.count;
    device->voltage = PXC_NEW(arena, double, rows.count);
    device->current = PXC_NEW(arena, double, rows.count);
    device->light = PXC_NEW(arena, double, rows.count);
    for (size_t i = 0; i < rows.count; i++) {
        const size_t row = rows.at[reversed ? rows.count - 1 - i : i];
        device->voltage[i] = (reversed ? -1 : 1) * volts[row] + 0.0;
        device->current[i] = scale * amps[row];
        device->light[i] = light && fabs(light->value[row]) < 1e30 ? light->value[row] : NAN;
    }
}

/* Takes off what the detector reads in the dark. Returns the light from which a point is lit. */
static double calibrate_light(pxc_oled_device *device, double top_current)
{
    size_t dark = 0;
    while (dark < device->count && fabs(device->current[dark]) < 1e-4 * top_current)
        dark++;
    size_t no_bias = 0;
    while (no_bias < device->count && device->voltage[no_bias] < 1.5)
        no_bias++;
    dark = no_bias >= 3 ? no_bias : dark;
    const double offset = dark ? pxc_fit_quantile(device->light, dark, 0.5) : 0;
    const double noise =
        pxc_fit_quantile(device->light, dark, 0.84) - pxc_fit_quantile(device->light, dark, 0.16);
    const double high = pxc_fit_quantile(device->light, device->count, 1) - offset;
    const double low = pxc_fit_quantile(device->light, device->count, 0) - offset;
    for (size_t i = 0; i < device->count; i++)
        device->light[i] =
            (device->light[i] - (isnan(offset) ? 0 : offset)) * (-low > high ? -1 : 1);
    const double top = fmax(high, -low);
    if (device->light_kind == PXC_LIGHT_LUMINANCE)
        return fmin(lit_luminance, 0.05 * top);
    return fmax(1e-3 * top, 5 * noise);
}

static size_t screen(pxc_fit *fit, pxc_oled_device *device)
{
    const double top = gsl_stats_max(device->current, 1, device->count);
    const double limit = pxc_rows_plateau(device->voltage, device->current, device->count);
    const double least_light = calibrate_light(device, top);
    device->used = PXC_NEW(fit->arena, bool, device->count);
    device->lit = PXC_NEW(fit->arena, bool, device->count);
    /* Noise reaches as far above zero as below it. Past the peak, the device has broken down. */
    double noise = 0;
    for (size_t i = 0; i < device->count; i++)
        if (device->voltage[i] > 0.05 && device->current[i] < 0)
            noise = fmax(noise, -3 * device->current[i]);
    const size_t peak = gsl_stats_max_index(device->current, 1, device->count);
    size_t clipped = 0;
    size_t lit = 0;
    for (size_t i = 0; i < device->count; i++) {
        const bool above =
            device->voltage[i] > 0.05 && device->current[i] > fmax(noise, 1e-10 * top);
        const bool below = device->current[i] < 0.99 * limit && i <= peak;
        device->used[i] = above && below;
        device->lit[i] = device->used[i] && device->light[i] > least_light;
        clipped += !below;
        lit += device->lit[i];
    }
    if (lit < FEWEST_LIT && device->light_kind != PXC_LIGHT_NONE) {
        PXC_FIT_WARN(fit, "device %s gives next to no light, so only its current is fitted",
                     device->name);
        device->light_kind = PXC_LIGHT_NONE;
    }
    if (device->light_kind == PXC_LIGHT_NONE) {
        lit = 0;
        for (size_t i = 0; i < device->count; i++)
            lit += device->lit[i] =
                device->used[i] && device->voltage[i] > 2 && device->current[i] > 1e-3 * top;
    }
    if (clipped)
        PXC_FIT_WARN(fit, "device %s: %s left out, where the current no longer rises from %s",
                     device->name, pxc_number_count(clipped, "point").text,
                     pxc_number_si(top, "A").text);
    if (noise > 0)
        PXC_FIT_NOTE(fit, "device %s: currents below %s left out as noise", device->name,
                     pxc_number_si(noise, "A").text);
    return lit;
}

static bool add_device(reader *self, const pxc_role_column *current, pxc_sweep sweep,
                       const char *name)
{
    pxc_fit *fit = self->fit;
    pxc_oled_device device = {.name = pxc_fit_claim_name(fit, &self->found, name),
                              .source = self->roles.table->source};
    if (!pxc_fit_check_sweeps(self->roles.table, self->found.count, self->error))
        return false;
    if (self->devices->count > PXC_FIT_MAX_DEVICES)
        return pxc_fit_check_devices(fit, self->found, self->devices->count, self->error);
    if (!pxc_fit_wants(fit, device.name))
        return true;
    if (!find_area(self, current, sweep.there, &device.area))
        return false;
    take_sweep(self, current, sweep.there, &device);
    if (sweep.back.count)
        PXC_FIT_NOTE(fit, "device %s: of a double sweep, the first pass is fitted", device.name);
    const double top = gsl_stats_max(device.current, 1, device.count);
    const pxc_place place = {device.source, 0};
    if (!current->data->unit && (top > 1 || top / device.area > 1e5))
        return pxc_fail_at(self->error, place,
                           "a current of %g A is too large for this OLED; give its unit, as in "
                           "--columns 'v,i(mA),l'",
                           top);
    if (device.voltage[device.count - 1] > 500)
        return pxc_fail_at(
            self->error, place,
            "the voltage is over the limit of 500 V; give its unit, as in --columns 'v(mV),i,l'");
    if (screen(fit, &device) >= FEWEST_LIT) {
        PXC_PUSH(fit->arena, *self->devices, device);
        return true;
    }
    pxc_fail_at(self->error, place, "device %s has fewer than %d points at which it is on",
                device.name, FEWEST_LIT);
    PXC_FIT_WARN(fit, "left out: %s", self->error->message);
    return true;
}

static bool read_table(void *context, const pxc_table *table, pxc_error *error)
{
    reader *self = context;
    pxc_arena *arena = self->fit->arena;
    self->roles = pxc_roles_find(arena, table, quantities, G_N_ELEMENTS(quantities));
    self->error = error;
    if (!assign_roles(self))
        return false;
    const size_t quantity = pxc_roles_count(&self->roles, CURRENT) ? CURRENT : DENSITY;
    const bool wide = pxc_roles_count(&self->roles, quantity) > 1;
    PXC_EACH (column, self->roles.all) {
        if (column->quantity != quantity || (wide && strstr(column->data->name, "abs")))
            continue;
        const double *volts = pxc_roles_partner(&self->roles, column, VOLTAGE)->value;
        const pxc_row_sets sets =
            pxc_rows_group(arena, &self->roles, volts, column->data->value, NULL, NULL);
        if (!pxc_fit_check_sweeps(table, sets.count, error))
            return false;
        PXC_EACH (rows, sets) {
            const pxc_sweeps sweeps = pxc_rows_sweeps(arena, *rows, volts);
            PXC_EACH (sweep, sweeps)
                if (!add_device(self, column, *sweep,
                                pxc_roles_device(arena, &self->roles, rows->at[0],
                                                 wide ? column->tag : "")))
                    return false;
        }
    }
    return true;
}

bool pxc_oled_read(pxc_fit *fit, pxc_oled_devices *devices, pxc_error *error)
{
    reader self = {.fit = fit, .devices = devices};
    if (!pxc_fit_read(fit, read_table, &self, error))
        return false;
    /* If all were left out, the error says why the last was. */
    return (devices->count || !self.found.count || fit->options.device) &&
           pxc_fit_check_devices(fit, self.found, devices->count, error);
}
