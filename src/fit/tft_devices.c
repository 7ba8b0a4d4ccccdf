#include "base/number.h"
#include "fit/facts.h"
#include "fit/tft.h"

#include <math.h>
#include <string.h>

/* What a card is written for where neither a file nor a flag tells. */
static const double assumed_size = 10e-6, assumed_tox = 100e-9, assumed_epsr = 3.9;

static double largest(const double *values, size_t count)
{
    double top = 0;
    for (size_t i = 0; i < count; i++)
        top = fabs(values[i]) > fabs(top) ? values[i] : top;
    return top;
}

/* A gate turns an n-type device on as it rises. Returns 0 for a curve that does not tell. */
static double polarity_of(const pxc_tft_curve *curve, bool by_output)
{
    if (curve->is_output)
        return by_output ? copysign(1, largest(curve->x, curve->count)) : 0;
    const double rise = fabs(curve->current[curve->count - 1]) / fabs(curve->current[0]);
    return rise > 3 ? 1 : rise < 1.0 / 3 ? -1 : 0;
}

static double top_of_table(pxc_tft_readings readings, const pxc_table *table)
{
    double top = 0;
    PXC_EACH (reading, readings)
        if (reading->table == table)
            top = fmax(top, fabs(largest(reading->curve.current, reading->curve.count)));
    return top;
}

static bool find_polarity(pxc_tft_readings readings, double *polarity, pxc_error *error)
{
    const pxc_tft_reading *first = NULL;
    for (int by_output = 0; by_output < 2 && !first; by_output++) {
        double top = 0;
        PXC_EACH (reading, readings) {
            const double own = polarity_of(&reading->curve, by_output);
            /* Leakage at a low bias may rise the other way. */
            if (reading == readings.at || reading[-1].table != reading->table)
                top = top_of_table(readings, reading->table);
            if (own == 0 || fabs(largest(reading->curve.current, reading->curve.count)) < 0.1 * top)
                continue;
            if (first && own != *polarity)
                return pxc_fail_at(error, (pxc_place){reading->curve.source, reading->line},
                                   "this device is %c-type and that of %s is not; fit them one "
                                   "after the other",
                                   own > 0 ? 'n' : 'p', first->curve.source->shown);
            first = first ? first : reading;
            *polarity = own;
        }
    }
    return first ||
           pxc_fail_at(error, (pxc_place){readings.at->curve.source, 0},
                       "the current hardly changes with the gate voltage, so this is no "
                       "working transistor; if the columns are mixed up, name them with --columns");
}

static void turn(double *x, double *current, size_t count, double x_sign, double current_sign)
{
    for (size_t i = 0; i < count; i++) {
        x[i] = x[i] * x_sign + 0.0;
        current[i] *= current_sign;
    }
    for (size_t i = 0; x_sign < 0 && i < count / 2; i++) {
        const double kept[] = {x[i], current[i]};
        x[i] = x[count - 1 - i];
        current[i] = current[count - 1 - i];
        x[count - 1 - i] = kept[0];
        current[count - 1 - i] = kept[1];
    }
}

static bool make_n_type(pxc_fit *fit, pxc_tft_reading *reading, double polarity, pxc_error *error)
{
    pxc_tft_curve *curve = &reading->curve;
    const double drain = curve->is_output ? largest(curve->x, curve->count) : curve->bias;
    const double top = largest(curve->current, curve->count);
    const pxc_place place = {curve->source, reading->line};
    if (fabs(top) > 0.5)
        return pxc_fail_at(error, place,
                           "a drain current of %g A is too large for a thin-film transistor; give "
                           "its unit, as in --columns 'vg,id(uA)'",
                           top);
    if (fmax(fabs(largest(curve->x, curve->count)), fabs(curve->bias)) > 500)
        return pxc_fail_at(error, place,
                           "the voltages are over the limit of 500 V; give their "
                           "unit, as in --columns 'vg(mV),id'");
    if (drain * polarity < 0 && (reading->bias_signed || curve->is_output))
        PXC_FIT_WARN(
            fit,
            "%s: the drain voltage has the wrong sign for %s-type device, and is taken by its size",
            curve->source->shown, polarity > 0 ? "an n" : "a p");
    const double x_sign = curve->is_output ? copysign(1, drain) : polarity;
    turn(curve->x, curve->current, curve->count, x_sign, copysign(1, top));
    turn(curve->back_x.at, curve->back_current.at, curve->back_x.count, x_sign, copysign(1, top));
    /* In "output-40V" the minus may be a hyphen, and "40VGS" leaves it out. */
    const bool from_name =
        strstr(pxc_fact_stem(fit->arena, curve->source), pxc_number_exact(fabs(curve->bias)).text);
    const bool by_size = !curve->is_output || (!reading->bias_signed && from_name);
    curve->bias =
        by_size ? fabs(curve->bias) : curve->bias * (x_sign == polarity ? polarity : 1) + 0.0;
    return true;
}

/* A bare number of 0.01 or more is no length in metres. */
static double length_in(pxc_fit *fit, const pxc_tft_reading *reading, pxc_fact fact,
                        const char *what, double usual_unit)
{
    if (!(fact.value > 0))
        return NAN;
    if (fact.unit || fact.value < 0.01)
        return fact.value;
    PXC_FIT_NOTE(fit, "%s: the %s has no unit, and is taken as %s", reading->curve.source->shown,
                 what, pxc_number_si(fact.value * usual_unit, "m").text);
    return pxc_unit_apply((pxc_unit){"m", usual_unit, 0}, fact.value);
}

static double or_flag(pxc_fit *fit, const pxc_tft_reading *reading, double stated, double flag,
                      const char *name)
{
    if (flag > 0 && fabs(stated / flag - 1) > 1e-3)
        PXC_FIT_WARN(fit, "%s states %g, which counts in place of --%s",
                     reading->curve.source->shown, stated, name);
    return !isnan(stated) ? stated : flag > 0 ? flag : NAN;
}

/* "W/L = 100/10 um" */
static bool read_ratio(const pxc_table *table, pxc_fact *width, pxc_fact *length)
{
    PXC_EACH (note, table->notes) {
        const pxc_fact first = pxc_fact_in_text(note->text, "w/l|w / l", table->decimal);
        const char *rest = note->text + first.end + strspn(note->text + first.end, " ");
        if (isnan(first.value) || *rest != '/')
            continue;
        g_autofree char *second = g_strconcat("l=", rest + 1, NULL);
        g_autofree char *both = g_strdup_printf("l=%s%s", pxc_number_exact(first.value).text,
                                                rest + 1 + strspn(rest + 1, " 0123456789.,"));
        *length = pxc_fact_in_text(second, "l", table->decimal);
        *width = first.unit || first.value < 0.01 ? first : pxc_fact_in_text(both, "l", '.');
        return true;
    }
    return false;
}

static pxc_fact size_of(const pxc_tft_reading *reading, const char *words)
{
    const pxc_table *table = reading->table;
    size_t row = 0;
    while (table->lines[row] != reading->line)
        row++;
    PXC_EACH (column, table->columns)
        if (column->value && g_strcmp0(pxc_words_after(column->name, words), "") == 0)
            return (pxc_fact){.value = column->value[row], .unit = column->unit};
    return pxc_fact_in_file(table, reading->line, words, "m");
}

static void read_sizes(pxc_fit *fit, const pxc_tft_reading *reading, pxc_tft_device *device)
{
    pxc_fact width;
    pxc_fact length;
    if (!read_ratio(reading->table, &width, &length)) {
        width = size_of(reading, "w|wg|w ch|width|channel width");
        length = size_of(reading, "l|lg|l ch|length|channel length");
    }
    device->width = or_flag(fit, reading, length_in(fit, reading, width, "width", 1e-6),
                            fit->options.width, "width");
    device->length = or_flag(fit, reading, length_in(fit, reading, length, "length", 1e-6),
                             fit->options.length, "length");
}

static bool read_insulator(pxc_fit *fit, const pxc_tft_reading *reading, pxc_tft_set *set,
                           pxc_error *error)
{
    const pxc_fact thickness =
        size_of(reading, "t ox|ch height|oxide thickness|dielectric thickness|insulator thickness");
    double tox =
        or_flag(fit, reading, length_in(fit, reading, thickness, "insulator's thickness", 1e-9),
                fit->options.tox, "tox");
    const double stated = pxc_fact_in_file(reading->table, reading->line,
                                           "eps r|epsilon r|permittivity|dielectric constant", "")
                              .value;
    double epsr = or_flag(fit, reading, stated >= 1 ? stated : NAN, fit->options.epsr, "epsr");
    const pxc_fact cox = pxc_fact_in_file(reading->table, reading->line, "c ox|ci", "F/m2");
    if (isnan(tox) && cox.unit && cox.value > 0) {
        epsr = isnan(epsr) ? assumed_epsr : epsr;
        tox = pxc_tft_cox(&(pxc_tft_set){.tox = cox.value, .epsr = epsr});
    }
    if (fabs(tox / set->tox - 1) > 0.01 || fabs(epsr / set->epsr - 1) > 0.01)
        return pxc_fail_at(
            error, (pxc_place){reading->curve.source, 0},
            "its gate insulator differs from that of the files before it, and a card "
            "has only one; fit them one after the other");
    set->tox = isnan(tox) ? set->tox : tox;
    set->epsr = isnan(epsr) ? set->epsr : epsr;
    return true;
}

static bool may_be_one(const pxc_tft_device *a, const pxc_tft_device *b)
{
    return !(fabs(a->width / b->width - 1) > 1e-3) && !(fabs(a->length / b->length - 1) > 1e-3);
}

static bool has_bias(const pxc_tft_device *device, const pxc_tft_curve *curve)
{
    PXC_EACH (other, device->curves)
        if (other->is_output == curve->is_output && fabs(other->bias - curve->bias) < 1e-3)
            return true;
    return false;
}

static void absorb(pxc_arena *arena, pxc_tft_device *device, const pxc_tft_device *part)
{
    device->width = isnan(device->width) ? part->width : device->width;
    device->length = isnan(device->length) ? part->length : device->length;
    PXC_EACH (curve, part->curves)
        PXC_PUSH(arena, device->curves, *curve);
}

/* A second curve at the same bias is another device's. */
static void place_reading(pxc_fit *fit, const pxc_tft_reading *reading, pxc_tft_set *set)
{
    pxc_arena *arena = fit->arena;
    const char *stem = pxc_fact_stem(arena, reading->curve.source);
    const char *name = *reading->label ? reading->label : pxc_tft_bare_name(arena, stem);
    pxc_tft_device part = {.name = *name ? name : "device"};
    read_sizes(fit, reading, &part);
    PXC_PUSH(arena, part.curves, reading->curve);
    name = part.name;
    size_t copy = 1;
    PXC_EACH (device, set->devices) {
        if (g_ascii_strcasecmp(device->name, part.name) != 0)
            continue;
        if (may_be_one(device, &part) && !has_bias(device, &reading->curve)) {
            absorb(arena, device, &part);
            return;
        }
        part.name = pxc_arena_printf(arena, "%s#%zu", name, ++copy);
    }
    PXC_PUSH(arena, set->devices, part);
}

static bool has_transfer(const pxc_tft_device *device)
{
    PXC_EACH (curve, device->curves)
        if (!curve->is_output)
            return true;
    return false;
}

/* Output curves under other names belong to the only device that has transfer curves. */
static void adopt_outputs(pxc_arena *arena, pxc_tft_set *set)
{
    pxc_tft_device *owner = NULL;
    PXC_EACH (device, set->devices) {
        if (owner && has_transfer(device))
            return;
        owner = has_transfer(device) ? device : owner;
    }
    PXC_EACH (device, set->devices) {
        if (owner && device != owner && may_be_one(owner, device) &&
            !has_bias(owner, device->curves.at)) {
            absorb(arena, owner, device);
            device->curves.count = 0;
        }
    }
}

static void assume_the_rest(pxc_fit *fit, pxc_tft_set *set)
{
    g_autoptr(GString) assumed = g_string_new(NULL);
    bool no_width = false;
    bool no_length = false;
    PXC_EACH (device, set->devices) {
        no_width |= isnan(device->width) != 0;
        no_length |= isnan(device->length) != 0;
        device->width = isnan(device->width) ? assumed_size : device->width;
        device->length = isnan(device->length) ? assumed_size : device->length;
    }
    if (no_width)
        g_string_append_printf(assumed, " --width %s", pxc_number_exact(assumed_size).text);
    if (no_length)
        g_string_append_printf(assumed, " --length %s", pxc_number_exact(assumed_size).text);
    if (isnan(set->tox))
        g_string_append_printf(assumed, " --tox %s", pxc_number_exact(set->tox = assumed_tox).text);
    set->sizes_known = !assumed->len;
    if (isnan(set->epsr))
        g_string_append_printf(assumed, " --epsr %s",
                               pxc_number_exact(set->epsr = assumed_epsr).text);
    if (assumed->len)
        PXC_FIT_WARN(fit,
                     "the files leave sizes unsaid, so the fit assumes%s. The card gives the "
                     "measured currents at these sizes, but its capacitances and the mobility "
                     "need the true ones",
                     assumed->str);
}

static void describe(pxc_fit *fit, const pxc_tft_set *set, const pxc_tft_device *device)
{
    g_autoptr(GString) text = g_string_new(NULL);
    PXC_EACH (curve, device->curves) {
        const bool first = curve == device->curves.at || curve[-1].source != curve->source ||
                           curve[-1].is_output != curve->is_output;
        if (first)
            g_string_append_printf(
                text, "; %s of %s at %s =", curve->is_output ? "output" : "transfer",
                pxc_fact_stem(fit->arena, curve->source), curve->is_output ? "Vg" : "Vd");
        g_string_append_printf(text, "%s %g V%s", first ? "" : ",",
                               curve->bias * set->polarity + 0.0,
                               curve->back_x.count ? " (the first pass of a double sweep)" : "");
    }
    PXC_FIT_NOTE(fit, "device %s: W = %s, L = %s%s", device->name,
                 pxc_number_si(device->width, "m").text, pxc_number_si(device->length, "m").text,
                 text->str);
}

bool pxc_tft_gather(pxc_fit *fit, pxc_tft_readings readings, pxc_tft_set *set, pxc_error *error)
{
    *set = (pxc_tft_set){.tox = NAN, .epsr = NAN};
    pxc_names found = {0};
    if (!readings.count)
        return pxc_fit_check_devices(fit, found, 0, error);
    if (!find_polarity(readings, &set->polarity, error))
        return false;
    PXC_EACH (reading, readings) {
        if (!make_n_type(fit, reading, set->polarity, error) ||
            !read_insulator(fit, reading, set, error))
            return false;
        place_reading(fit, reading, set);
        if (set->devices.count > (size_t)10 * PXC_FIT_MAX_DEVICES)
            return pxc_fit_check_devices(fit, found, set->devices.count, error);
    }
    adopt_outputs(fit->arena, set);
    size_t kept = 0;
    PXC_EACH (device, set->devices) {
        if (device->curves.count > PXC_FIT_MAX_CURVES)
            return pxc_fail_at(error, (pxc_place){device->curves.at->source, 0},
                               "%zu curves of one device are over the limit of %d",
                               device->curves.count, PXC_FIT_MAX_CURVES);
        PXC_PUSH(fit->arena, found, device->name);
        if (device->curves.count && pxc_fit_wants(fit, device->name))
            set->devices.at[kept++] = *device;
    }
    set->devices.count = kept;
    assume_the_rest(fit, set);
    PXC_EACH (device, set->devices)
        describe(fit, set, device);
    return pxc_fit_check_devices(fit, found, kept, error);
}
