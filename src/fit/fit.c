#include "fit/fit.h"

#include "config.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <math.h>
#include <string.h>

bool pxc_fit_read(pxc_fit *fit, pxc_fit_table_fn *take, void *context, pxc_error *error)
{
    size_t taken = 0;
    PXC_EACH (file, fit->files) {
        pxc_table_list tables = {0};
        bool read =
            pxc_table_read_curves(fit->arena, file->source, fit->options.table, &tables, error);
        fit->foreign = !read && tables.none;
        for (size_t i = 0; read && i < tables.count; i++) {
            if (i == 0)
                PXC_FIT_NOTE(fit, "%s", tables.at[i].how_read);
            read = take(context, &tables.at[i], error);
        }
        taken += read;
        const bool last_hope = !taken && file + 1 == fit->files.at + fit->files.count;
        if (!read && (!fit->foreign || !file->from_folder || last_hope))
            return false;
        if (!read)
            PXC_FIT_WARN(fit, "left out: %s", error->message);
    }
    return true;
}

const char *pxc_fit_claim_name(const pxc_fit *fit, pxc_names *found, const char *name)
{
    size_t copies = 0;
    PXC_EACH (other, *found)
        copies += g_str_has_prefix(*other, name) && strchr("#", (*other)[strlen(name)]);
    name = copies ? pxc_arena_printf(fit->arena, "%s#%zu", name, copies + 1) : name;
    PXC_PUSH(fit->arena, *found, name);
    return name;
}

bool pxc_fit_check_sweeps(const pxc_table *table, size_t count, pxc_error *error)
{
    return count <= PXC_FIT_MAX_SWEEPS ||
           pxc_fail_at(error, (pxc_place){table->source, 0},
                       "over the limit of %d sweeps in a fit; give it a part of them",
                       PXC_FIT_MAX_SWEEPS);
}

bool pxc_fit_wants(const pxc_fit *fit, const char *device)
{
    return !fit->options.device || g_pattern_match_simple(fit->options.device, device);
}

bool pxc_fit_check_devices(const pxc_fit *fit, pxc_names found, size_t wanted, pxc_error *error)
{
    if (wanted > PXC_FIT_MAX_DEVICES)
        return pxc_fail(error, PXC_BAD_INPUT,
                        "%zu devices are over the limit of %d; choose some with --device", wanted,
                        PXC_FIT_MAX_DEVICES);
    if (wanted)
        return true;
    if (!fit->options.device || !found.count)
        return pxc_fail(error, PXC_BAD_INPUT, "%s holds no sweep of three points or more",
                        fit->files.count > 1 ? "each of the files" : fit->files.at->source->shown);
    pxc_fail(error, PXC_BAD_INPUT, "--device: no device is called \"%s\"", fit->options.device);
    return pxc_error_suggest(error, fit->options.device, found);
}

json_t *pxc_fit_add_device(pxc_fit *fit, const char *name)
{
    json_t *row = json_object();
    pxc_json_set_text(row, "device", name);
    json_array_append_new(pxc_json_array(pxc_json_object(fit->result, "fit"), "devices"), row);
    return row;
}

void pxc_fit_add_file(pxc_fit *fit, const char *name, const char *text)
{
    pxc_json_set_text(pxc_json_object(fit->result, "files"), name, text);
}

void pxc_fit_begin_card(GString *card, const char *what)
{
    g_string_append_printf(
        card, "* %s, fitted to measured curves by pixchar %s.\n* pixchar card format %d\n", what,
        PXC_VERSION, PXC_CARD_FORMAT);
}

void pxc_fit_add_trace(pxc_fit *fit, pxc_fit_panel panel, pxc_fit_trace trace)
{
    json_t *panels = pxc_json_array(fit->result, "panels");
    json_t *last = json_array_get(panels, json_array_size(panels) - 1);
    if (strcmp(pxc_json_get_text(last, "device"), panel.device) != 0 ||
        strcmp(pxc_json_get_text(last, "name"), panel.name) != 0) {
        last = json_pack("{ss ss ss ss ss sb}", "name", panel.name, "x_label", panel.x_label,
                         "x_unit", panel.x_unit, "y_label", panel.y_label, "y_unit", panel.y_unit,
                         "log_x", panel.log_x);
        pxc_json_set_text(last, "device", panel.device);
        json_array_append_new(panels, last);
    }
    json_t *out = json_pack("{so so so so}", "bias", pxc_json_number(trace.bias), "x",
                            pxc_json_numbers(trace.x, trace.count), "measured",
                            pxc_json_numbers(trace.measured, trace.count), "fitted",
                            pxc_json_numbers(trace.fitted, trace.count));
    pxc_json_set_text(out, "label", trace.label);
    json_t *used = pxc_json_array(out, "used");
    for (size_t i = 0; i < trace.count; i++)
        json_array_append_new(used, json_boolean(trace.used[i]));
    json_array_append_new(pxc_json_array(last, "traces"), out);
}

void pxc_rms_add(pxc_rms *rms, double error)
{
    rms->squares += error * error;
    rms->count++;
}

double pxc_rms_value(pxc_rms rms)
{
    return rms.count ? sqrt(rms.squares / (double)rms.count) : NAN;
}

double pxc_fit_quantile(const double *values, size_t count, double share)
{
    g_autofree double *sorted = g_new(double, count + 1);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]))
            sorted[kept++] = values[i];
    gsl_sort(sorted, 1, kept);
    return kept ? gsl_stats_quantile_from_sorted_data(sorted, 1, kept, share) : NAN;
}

double pxc_fit_median_of(const pxc_fit *fit, const char *key)
{
    const json_t *rows = json_object_get(json_object_get(fit->result, "fit"), "devices");
    double *values = PXC_NEW(fit->arena, double, json_array_size(rows));
    for (size_t i = 0; i < json_array_size(rows); i++)
        values[i] = pxc_json_get_number(json_array_get(rows, i), key);
    return pxc_fit_quantile(values, json_array_size(rows), 0.5);
}
