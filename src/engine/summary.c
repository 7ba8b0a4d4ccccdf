#include "engine/summary.h"

#include "base/number.h"
#include "engine/columns.h"
#include "engine/summary_pixels.h"

#include <math.h>

/* An independent error of a quarter of sigma would inflate sigma by 3 %. */
static const double tolerable_error_in_sigmas = 0.25;

bool pxc_spec_broken(const pxc_spec *spec, const pxc_row *row)
{
    const double value = row->values[spec->column];
    return !row->failure && !(value >= spec->min && value <= spec->max);
}

static void describe_columns(const pxc_results *results, size_t corner, const json_t *errors,
                             json_t *out)
{
    const pxc_plan *plan = results->plan;
    for (size_t i = 0; i < plan->columns.count; i++) {
        const pxc_column *column = &plan->columns.at[i];
        const bool is_input = column->kind == PXC_COLUMN_INPUT;
        if (!is_input && !pxc_column_is_result(column))
            continue;
        g_autofree double *values = pxc_results_column(results, corner, i);
        const pxc_description found = pxc_describe(values, results->corners[corner].verified.count);
        json_t *entry =
            pxc_json_object(pxc_json_object(out, is_input ? "inputs" : "measures"), column->name);
        pxc_json_set_text(entry, "unit", column->unit);
        pxc_json_set_number(entry, "nominal", results->corners[corner].nominal.values[i]);
        pxc_json_set_number(entry, "mean", found.mean);
        pxc_json_set_number(entry, "sigma", found.sigma);
        pxc_json_set_number(entry, "min", found.min);
        pxc_json_set_number(entry, "max", found.max);
        const json_t *error = json_object_get(errors, column->name);
        if (error)
            pxc_json_set_number(entry, "numerical_error", pxc_json_get_number(error, "absolute"));
    }
}

static void describe_specs(const pxc_results *results, size_t corner, json_t *out, json_t *summary)
{
    const pxc_plan *plan = results->plan;
    const pxc_rows rows = results->corners[corner].verified;
    PXC_EACH (spec, plan->specs) {
        const char *name = plan->columns.at[spec->column].name;
        size_t outside = 0;
        PXC_EACH (row, rows)
            outside += pxc_spec_broken(spec, row);
        json_t *entry = pxc_json_object(pxc_json_object(out, "specs"), name);
        pxc_json_set_number(entry, "min", spec->min);
        pxc_json_set_number(entry, "max", spec->max);
        pxc_json_set_count(entry, "outside", outside);
        if (outside)
            pxc_json_add_text(summary, "missed",
                              "%s is outside its spec in %zu of %zu samples at corner %s", name,
                              outside, rows.count, plan->corners.at[corner].name);
    }
    /* A simulation that failed never counts as a pass. */
    size_t not_passed = 0;
    PXC_EACH (row, rows) {
        bool passed = !row->failure;
        PXC_EACH (spec, plan->specs)
            passed &= !pxc_spec_broken(spec, row);
        not_passed += !passed;
    }
    const pxc_interval interval = pxc_share_interval(not_passed, rows.count);
    json_t *rate = pxc_json_object(out, "fail_rate");
    pxc_json_set_number(rate, "value", (double)not_passed / (double)rows.count);
    pxc_json_set_number(rate, "low", interval.low);
    pxc_json_set_number(rate, "high", interval.high);
}

static void count_rows(const pxc_corner_rows *rows, json_t *out)
{
    size_t failed = 0;
    size_t retried = 0;
    size_t clipped = 0;
    const pxc_rows lists[] = {rows->training, rows->verified};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        PXC_EACH (row, lists[i]) {
            failed += row->failure != NULL;
            retried += row->retried != NULL;
            clipped += row->clipped != NULL;
        }
    }
    pxc_json_set_count(out, "samples", rows->verified.count);
    pxc_json_set_count(out, "training_samples", rows->training.count);
    pxc_json_set_count(out, "failed", failed);
    pxc_json_set_count(out, "retried", retried);
    pxc_json_set_count(out, "clipped", clipped);
}

/* One warning for the whole run, on the measure where the error weighs most. */
static void warn_of_numerical_error(const json_t *accuracy, json_t *summary)
{
    g_autofree char *warning = NULL;
    double worst = tolerable_error_in_sigmas;
    const char *corner = NULL;
    json_t *described = NULL;
    json_object_foreach (json_object_get(summary, "corners"), corner, described) {
        const json_t *checked = json_object_get(json_object_get(accuracy, "corners"), corner);
        if (pxc_json_get_count(checked, "unchecked"))
            pxc_json_add_text(
                summary, "warnings",
                "some simulations fail at tighter tolerances, so their numerical error is unknown");
        const char *name = NULL;
        const json_t *measure = NULL;
        json_object_foreach (json_object_get(described, "measures"), name, measure) {
            const double error = pxc_json_get_number(measure, "numerical_error");
            const double sigma = pxc_json_get_number(measure, "sigma");
            const char *unit = pxc_json_get_text(measure, "unit");
            if (!(sigma > 0 && error / sigma > worst))
                continue;
            worst = error / sigma;
            g_free(warning);
            warning = g_strdup_printf(
                "numerical error: %s moves by %s at tighter tolerances, which is not small beside "
                "its sigma of %s at corner %s; lower trtol, reltol or the time step in the netlist",
                name, pxc_number_si(error, unit).text, pxc_number_si(sigma, unit).text, corner);
        }
    }
    if (warning)
        pxc_json_add_text(summary, "warnings", "%s", warning);
}

void pxc_summary_describe(const pxc_results *results, const json_t *accuracy, json_t *summary)
{
    const pxc_plan *plan = results->plan;
    for (size_t corner = 0; corner < plan->corners.count; corner++) {
        const char *name = plan->corners.at[corner].name;
        json_t *out = pxc_json_object(pxc_json_object(summary, "corners"), name);
        const json_t *errors =
            json_object_get(json_object_get(json_object_get(accuracy, "corners"), name), "errors");
        count_rows(&results->corners[corner], out);
        describe_columns(results, corner, errors, out);
        describe_specs(results, corner, out, summary);
        pxc_summary_describe_pixels(results, corner, errors, out, summary);
    }
    warn_of_numerical_error(accuracy, summary);
}

static size_t total(const json_t *summary, const char *key)
{
    size_t sum = 0;
    const char *name = NULL;
    const json_t *corner = NULL;
    json_object_foreach (json_object_get(summary, "corners"), name, corner)
        sum += pxc_json_get_count(corner, key);
    return sum;
}

void pxc_summary_judge(const pxc_results *results, json_t *summary)
{
    const pxc_plan *plan = results->plan;
    const size_t samples = total(summary, "samples");
    const size_t failed = total(summary, "failed");
    const size_t planned = plan->samples * plan->corners.count;
    const json_t *missed = json_object_get(summary, "missed");
    bool limited = plan->specs.count;
    PXC_EACH (law, plan->laws)
        for (size_t gray = 0; gray < plan->grays.count; gray++)
            limited |= !isnan(law->points[gray].max_cv) || !isnan(law->max_mean_error);
    g_autoptr(GString) text = g_string_new(NULL);
    pxc_status status = PXC_FAILED;
    if (samples < planned) {
        g_string_printf(text, "Unfinished: %zu of %zu samples have been run.", samples, planned);
    } else if (failed) {
        g_string_printf(text, "%zu of %zu samples have no result; failures.csv gives the causes.",
                        failed, samples + total(summary, "training_samples"));
    } else if (json_array_size(missed)) {
        status = PXC_SPEC_MISSED;
        g_string_printf(text, "Spec missed: %s", json_string_value(json_array_get(missed, 0)));
        if (json_array_size(missed) > 1)
            g_string_append_printf(text, ", and %zu more", json_array_size(missed) - 1);
        g_string_append_c(text, '.');
    } else {
        status = PXC_OK;
        g_string_printf(text, "%s: %zu samples at %zu corner%s, and no simulation failed.",
                        limited ? "Every spec is met" : "Done, with no spec to meet", plan->samples,
                        plan->corners.count, plan->corners.count == 1 ? "" : "s");
    }
    json_object_set_new(summary, "verdict",
                        json_pack("{si ss}", "status", status, "text", text->str));
}
