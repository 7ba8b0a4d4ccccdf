#include "display/converter.h"

#include <gsl/gsl_interp.h>
#include <math.h>
#include <string.h>

enum {
    MOST_BITS = 32,
    MOST_DAC_BITS = 20
};

/* Further from the input than this many sigmas of noise, a comparator never flips by mistake. */
static const double noise_reach = 8;

static bool read_scale(pxc_converter *self, pxc_node *node, size_t most_bits, pxc_error *error)
{
    const pxc_node *bits = pxc_node_require(node, "bits", error);
    pxc_node *range = bits ? pxc_node_require(node, "range", error) : NULL;
    return range && pxc_node_count(bits, 1, most_bits, &self->bits, error) &&
           pxc_node_range(range, self->range, error);
}

static bool read_input_errors(pxc_converter *self, pxc_node *node, pxc_error *error)
{
    const pxc_node *noise = pxc_node_get(node, "noise");
    return pxc_node_number(pxc_node_get(node, "offset"), &self->offset, error) &&
           pxc_node_number(noise, &self->noise, error) &&
           (self->noise >= 0 || pxc_node_fail(noise, error, "must not be negative"));
}

static double disturb(const pxc_converter *self, double input, pxc_stream *noise)
{
    return input + self->offset +
           (noise && self->noise > 0 ? self->noise * pxc_stream_normal(noise) : 0);
}

/* Cuts the range into 2^bits steps; code k stands for k + centre steps above its lower end. */
static pxc_conversion quantise(const pxc_converter *self, double input, double centre)
{
    const double codes = ldexp(1, (int)self->bits);
    const double step = (self->range[1] - self->range[0]) / codes;
    const double wanted = floor((input - self->range[0]) / step - centre + 0.5);
    const double code = fmin(fmax(wanted, 0), codes - 1);
    return (pxc_conversion){self->range[0] + (code + centre) * step, code, code != wanted};
}

static bool read_adc(pxc_converter *self, pxc_node *node, pxc_study *study, pxc_converters earlier,
                     pxc_error *error)
{
    (void)study, (void)earlier;
    return read_scale(self, node, MOST_BITS, error) && read_input_errors(self, node, error);
}

static pxc_conversion convert_adc(const pxc_converter *self, double input, pxc_stream *noise)
{
    return quantise(self, disturb(self, input, noise), 0.5);
}

static bool read_memory(pxc_converter *self, pxc_node *node, pxc_study *study,
                        pxc_converters earlier, pxc_error *error)
{
    (void)study, (void)earlier;
    return read_scale(self, node, MOST_BITS, error);
}

/* The middle of the range has a code, so a symmetric memory stores 0 exactly. */
static pxc_conversion convert_memory(const pxc_converter *self, double input, pxc_stream *noise)
{
    (void)noise;
    return quantise(self, input, 0);
}

static bool read_dac(pxc_converter *self, pxc_node *node, pxc_study *study, pxc_converters earlier,
                     pxc_error *error)
{
    (void)earlier;
    if (!read_scale(self, node, MOST_DAC_BITS, error))
        return false;
    const size_t last = ((size_t)1 << self->bits) - 1;
    const double span = self->range[1] - self->range[0];
    for (size_t code = 0; code <= last; code++)
        PXC_PUSH(study->arena, self->levels, self->range[0] + span * (double)code / (double)last);
    return true;
}

/* The last level at or under value, but never the top one. */
static size_t level_under(const pxc_converter *dac, double value)
{
    return gsl_interp_bsearch(dac->levels.at, value, 0, dac->levels.count - 1);
}

static pxc_conversion convert_dac(const pxc_converter *self, double input, pxc_stream *noise)
{
    (void)noise;
    const size_t under = level_under(self, input);
    const double *level = &self->levels.at[under];
    const size_t code = under + (input - level[0] > level[1] - input);
    const bool clipped = fabs(input - self->levels.at[code]) > (level[1] - level[0]) * 0.500001;
    return (pxc_conversion){self->levels.at[code], (double)code, clipped};
}

static bool read_comparator(pxc_converter *self, pxc_node *node, pxc_study *study,
                            pxc_converters earlier, pxc_error *error)
{
    (void)study;
    const pxc_node *name = pxc_node_require(node, "dac", error);
    self->reference = name ? pxc_converters_find(earlier, name, error) : NULL;
    if (!self->reference)
        return false;
    if (self->reference->type->stage != PXC_STAGE_DAC)
        return pxc_node_fail(name, error, "%s is not a DAC", self->reference->name);
    self->bits = self->reference->bits;
    memcpy(self->range, self->reference->range, sizeof self->range);
    return read_input_errors(self, node, error);
}

/* The DAC steps up until it passes the input. Each comparison has noise of its own. */
static pxc_conversion convert_comparator(const pxc_converter *self, double input, pxc_stream *noise)
{
    const pxc_converter *dac = self->reference;
    size_t code = level_under(dac, input + self->offset - noise_reach * self->noise);
    while (code < dac->levels.count && dac->levels.at[code] < disturb(self, input, noise))
        code++;
    const bool clipped = code == 0 || code == dac->levels.count;
    const double lower = dac->levels.at[code ? code - 1 : 0];
    code = MIN(code, dac->levels.count - 1);
    return (pxc_conversion){(lower + dac->levels.at[code]) / 2, (double)code, clipped};
}

static const pxc_converter_type types[] = {
    {"adc", PXC_STAGE_ADC, read_adc, convert_adc},
    {"comparator", PXC_STAGE_ADC, read_comparator, convert_comparator},
    {"memory", PXC_STAGE_MEMORY, read_memory, convert_memory},
    {"dac", PXC_STAGE_DAC, read_dac, convert_dac},
};

bool pxc_converters_read(pxc_study *study, pxc_converters *converters, pxc_error *error)
{
    const char *names[G_N_ELEMENTS(types)];
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        names[i] = types[i].name;
    pxc_nodes entries;
    *converters = (pxc_converters){0};
    if (!pxc_node_entries(pxc_node_get(study->root, "converters"), &entries, error))
        return false;
    PXC_EACH (entry, entries) {
        pxc_converter *converter = PXC_NEW(study->arena, pxc_converter, 1);
        const pxc_node *named = pxc_node_require(*entry, "type", error);
        size_t type = 0;
        if (!named || !pxc_node_key_name(*entry, &converter->name, error) ||
            !pxc_node_choice(named, (pxc_names){names, G_N_ELEMENTS(names)}, &type, error))
            return false;
        converter->type = &types[type];
        if (!converter->type->read(converter, *entry, study, *converters, error))
            return false;
        PXC_PUSH(study->arena, *converters, converter);
    }
    return true;
}

const pxc_converter *pxc_converters_find(pxc_converters converters, const pxc_node *name,
                                         pxc_error *error)
{
    const char *text = NULL;
    if (!pxc_node_text(name, &text, error))
        return NULL;
    pxc_names known = {0};
    PXC_EACH (converter, converters) {
        if (g_ascii_strcasecmp((*converter)->name, text) == 0)
            return *converter;
        PXC_PUSH(name->arena, known, (*converter)->name);
    }
    pxc_node_fail(name, error, "no converter named \"%s\" is defined before this", text);
    pxc_error_suggest(error, text, known);
    return NULL;
}
