#include "report/run_report.h"

#include "base/number.h"
#include "engine/plan/columns.h"
#include "engine/summary/yield.h"
#include "report/charts.h"
#include "report/stages.h"
#include "report/statistics.h"

#include <math.h>

enum {
    MOST_HISTOGRAMS = 12,
    MOST_TABLE_ROWS = 400
};

const json_t *pxc_report_corner(const pxc_run_report *report, size_t corner)
{
    return json_object_get(json_object_get(report->summary, "corners"),
                           report->plan->corners.at[corner].name);
}

double *pxc_report_values(const pxc_run_report *report, size_t corner, size_t column)
{
    return pxc_arena_adopt(report->page->arena, pxc_results_column(report->results, corner, column),
                           g_free);
}

static const pxc_spec *spec_of(const pxc_plan *plan, size_t column)
{
    PXC_EACH (spec, plan->specs)
        if (spec->column == column)
            return spec;
    return NULL;
}

void pxc_report_corners_shown(const pxc_run_report *report, size_t shown, const char *verb)
{
    if (report->plan->corners.count > shown)
        pxc_page_text(report->page, "The first %zu of %zu corners are %s; summary.json has all.",
                      shown, report->plan->corners.count, verb);
}

/* The widest bin that any drawn corner needs; 0 if the column has no spread. */
static double bin_width(const pxc_run_report *report, size_t index)
{
    double width = 0;
    for (size_t i = 0; i < MIN(report->plan->corners.count, PXC_MOST_CORNERS_DRAWN); i++) {
        g_autofree double *values = pxc_results_column(report->results, i, index);
        width = fmax(width, pxc_plot_bin_width(values, report->results->corners[i].verified.count));
    }
    return width;
}

void pxc_report_histogram(const pxc_run_report *report, size_t index)
{
    const pxc_plan *plan = report->plan;
    pxc_arena *arena = report->page->arena;
    const pxc_column *column = &plan->columns.at[index];
    pxc_plot plot = {.title = column->name,
                     .x = {.label = column->name, .unit = column->unit},
                     .y = {.label = "share of samples", .unit = "%"}};
    const double width = bin_width(report, index);
    for (size_t corner = 0; corner < MIN(plan->corners.count, PXC_MOST_CORNERS_DRAWN); corner++) {
        g_autofree double *values = pxc_results_column(report->results, corner, index);
        pxc_series series = pxc_plot_histogram(
            arena, values, report->results->corners[corner].verified.count, width);
        series.label = plan->corners.at[corner].name;
        series.style = corner;
        PXC_PUSH(arena, plot.series, series);
    }
    const pxc_spec *spec = spec_of(plan, index);
    if (spec && isfinite(spec->min))
        PXC_PUSH(arena, plot.x_guides, (pxc_tick){spec->min, "spec"});
    if (spec && isfinite(spec->max))
        PXC_PUSH(arena, plot.x_guides, (pxc_tick){spec->max, isfinite(spec->min) ? NULL : "spec"});
    pxc_plot_draw(report->page, &plot);
}

static void report_distributions(const pxc_run_report *report)
{
    const pxc_plan *plan = report->plan;
    if (plan->laws.count && !plan->specs.count)
        return;
    pxc_page_section(report->page, "Distributions");
    pxc_report_corners_shown(report, PXC_MOST_CORNERS_DRAWN, "drawn");
    size_t drawn = 0;
    PXC_EACH (spec, plan->specs)
        if (drawn++ < MOST_HISTOGRAMS)
            pxc_report_histogram(report, spec->column);
    for (size_t i = 0; !plan->laws.count && i < plan->columns.count; i++)
        if (pxc_column_is_result(&plan->columns.at[i]) && !spec_of(plan, i) &&
            bin_width(report, i) > 0 && drawn++ < MOST_HISTOGRAMS)
            pxc_report_histogram(report, i);
    if (!drawn)
        pxc_page_text(report->page,
                      "No measure differs between the samples of any corner that is drawn.");
    if (drawn > MOST_HISTOGRAMS)
        pxc_page_text(report->page, "These are the first %d of %zu measures.", MOST_HISTOGRAMS,
                      drawn);
}

static const char *list_params(pxc_arena *arena, pxc_assignments params)
{
    g_autoptr(GString) text = g_string_new(NULL);
    PXC_EACH (param, params)
        g_string_append_printf(text, "%s%s = %g", text->len ? ", " : "", param->name, param->value);
    return text->len ? pxc_arena_strdup(arena, text->str) : "nothing";
}

static void tabulate_corners(const pxc_run_report *report)
{
    pxc_page *page = report->page;
    pxc_page_table_with(page, 2, "Corner", "Changes", "Samples", "No result", "Retried", "Clipped",
                        report->plan->specs.count ? "Fail rate" : NULL, "95 % interval", NULL);
    for (size_t i = 0; i < MIN(report->plan->corners.count, MOST_TABLE_ROWS); i++) {
        const json_t *corner = pxc_report_corner(report, i);
        const json_t *rate = json_object_get(corner, "fail_rate");
        pxc_page_row(page);
        pxc_page_cell(page, PXC_CELL_TEXT, "%s", report->plan->corners.at[i].name);
        pxc_page_cell(page, PXC_CELL_TEXT, "%s",
                      list_params(page->arena, report->plan->corners.at[i].params));
        static const char *const counts[] = {"samples", "failed", "retried", "clipped"};
        for (size_t k = 0; k < G_N_ELEMENTS(counts); k++) {
            const size_t count = pxc_json_get_count(corner, counts[k]);
            pxc_page_cell(page, k == 1 && count ? PXC_CELL_BAD : PXC_CELL_NUMBER, "%zu", count);
        }
        if (!report->plan->specs.count)
            continue;
        pxc_page_cell(page, PXC_CELL_NUMBER, "%s",
                      pxc_summary_spell_rate(pxc_json_get_number(rate, "value")).text);
        pxc_page_cell(page, PXC_CELL_NUMBER, "%s to %s",
                      pxc_summary_spell_rate(pxc_json_get_number(rate, "low")).text,
                      pxc_summary_spell_rate(pxc_json_get_number(rate, "high")).text);
    }
    pxc_page_table_end(page);
    pxc_report_corners_shown(report, MOST_TABLE_ROWS, "listed");
}

static void tabulate_measures(const pxc_run_report *report)
{
    static const char *const keys[] = {"nominal", "mean", "sigma", "min", "max", "numerical_error"};
    const pxc_plan *plan = report->plan;
    pxc_page *page = report->page;
    pxc_page_table_with(page, 2, "Measure", "Corner", "Nominal", "Mean", "Sigma", "Min", "Max",
                        "Numerical error", NULL);
    size_t rows = 0;
    for (size_t index = 0; index < plan->columns.count; index++) {
        const pxc_column *column = &plan->columns.at[index];
        const pxc_spec *spec = spec_of(plan, index);
        const bool shown = spec || column->kind == PXC_COLUMN_MEASURE;
        for (size_t corner = 0; shown && corner < plan->corners.count && rows++ < MOST_TABLE_ROWS;
             corner++) {
            const json_t *measure = json_object_get(
                json_object_get(pxc_report_corner(report, corner), "measures"), column->name);
            pxc_page_row(page);
            pxc_page_cell(page, PXC_CELL_TEXT, "%s", corner ? "" : column->name);
            pxc_page_cell(page, PXC_CELL_TEXT, "%s", plan->corners.at[corner].name);
            for (size_t k = 0; k < G_N_ELEMENTS(keys); k++) {
                const double value = pxc_json_get_number(measure, keys[k]);
                const bool bad =
                    spec && ((k == 3 && value < spec->min) || (k == 4 && value > spec->max));
                pxc_page_cell(page, bad ? PXC_CELL_BAD : PXC_CELL_NUMBER, "%s",
                              pxc_number_si(value, column->unit).text);
            }
        }
    }
    pxc_page_table_end(page);
    if (rows > MOST_TABLE_ROWS)
        pxc_page_text(page, "summary.json has the other rows.");
    if (plan->repeats)
        pxc_page_text(page,
                      "The numerical error is the largest change in %s of each corner, "
                      "simulated again with a tenth of reltol and trtol, and a quarter of the "
                      "time step.",
                      pxc_number_count(MIN(plan->repeats, plan->samples), "sample").text);
    else
        pxc_page_text(page, "The numerical error was not measured, since repeats is 0.");
}

void pxc_report_run(const pxc_run_report *report)
{
    pxc_report_headline(report);
    pxc_report_yield(report);
    pxc_report_charts(report->page, "Across the corners",
                      json_object_get(report->summary, "plots"));
    pxc_report_waveforms(report->page, report->observed);
    pxc_report_sensing(report);
    pxc_report_currents(report);
    pxc_report_uniformity(report);
    pxc_report_stages(report->page, report->summary);
    report_distributions(report);
    pxc_report_tails(report);
    pxc_report_sensitivity(report);
    pxc_page_section(report->page, "Corners side by side");
    tabulate_corners(report);
    tabulate_measures(report);
    pxc_report_worst(report);
    pxc_report_out_of_spec(report);
    pxc_report_failures(report);
}
