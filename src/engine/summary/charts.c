#include "engine/summary/charts.h"

#include "base/number.h"
#include "engine/summary/statistic.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *label, *unit;
    bool log;
} axis;

typedef struct {
    const char *label;
    const pxc_statistic *value;
} curve;

struct pxc_chart {
    const char *title;
    axis x_axis, y_axis;
    const pxc_statistic *x;
    const pxc_statistic *by;   /* corners with one value of it form a series; may be NULL */
    const pxc_statistic *only; /* corners where it is 0 are left out; may be NULL */
    PXC_LIST(curve) curves;
    double limit; /* NaN for none */
};

static bool read_curves(pxc_plan *plan, pxc_node *node, pxc_chart *chart, pxc_error *error)
{
    pxc_nodes items = {&node, 1};
    if ((node->kind == PXC_NODE_MAP && !pxc_node_entries(node, &items, error)) ||
        (node->kind == PXC_NODE_LIST && !pxc_node_items(node, &items, error)))
        return false;
    PXC_EACH (item, items) {
        const pxc_statistic *value = pxc_statistic_read(plan, *item, error);
        if (!value)
            return false;
        const char *label = node->kind == PXC_NODE_MAP ? (*item)->key : pxc_statistic_text(value);
        PXC_PUSH(plan->arena, chart->curves, (curve){label, value});
    }
    return items.count || pxc_node_fail(node, error, "name at least one statistic");
}

static bool read_chart(pxc_plan *plan, pxc_node *node, pxc_chart *chart, pxc_error *error)
{
    const pxc_node *x = pxc_node_require(node, "x", error);
    pxc_node *y = x ? pxc_node_require(node, "y", error) : NULL;
    chart->x = y ? pxc_statistic_read(plan, x, error) : NULL;
    if (!chart->x || !read_curves(plan, y, chart, error))
        return false;
    const pxc_node *by = pxc_node_get(node, "by");
    chart->by = by ? pxc_statistic_read(plan, by, error) : NULL;
    const pxc_node *only = pxc_node_get(node, "only");
    chart->only = only ? pxc_statistic_read(plan, only, error) : NULL;
    const curve *first = chart->curves.at;
    chart->x_axis = (axis){pxc_statistic_text(chart->x), pxc_statistic_unit(chart->x), false};
    chart->y_axis = (axis){chart->curves.count == 1 ? first->label : "",
                           pxc_statistic_unit(first->value), false};
    chart->title = pxc_arena_printf(plan->arena, "Against %s", chart->x_axis.label);
    chart->limit = NAN;
    const char *logs[] = {"none", "x", "y", "xy"};
    size_t log = 0;
    const pxc_node *limit = pxc_node_get(node, "limit");
    const bool in_percent = limit && limit->text && strchr(limit->text, '%');
    const bool read = (!by || chart->by) && (!only || chart->only) &&
                      pxc_node_text(pxc_node_get(node, "title"), &chart->title, error) &&
                      pxc_node_text(pxc_node_get(node, "x_label"), &chart->x_axis.label, error) &&
                      pxc_node_text(pxc_node_get(node, "x_unit"), &chart->x_axis.unit, error) &&
                      pxc_node_text(pxc_node_get(node, "y_label"), &chart->y_axis.label, error) &&
                      pxc_node_text(pxc_node_get(node, "y_unit"), &chart->y_axis.unit, error) &&
                      pxc_node_choice(pxc_node_get(node, "log"),
                                      (pxc_names){logs, G_N_ELEMENTS(logs)}, &log, error) &&
                      (in_percent ? pxc_node_fraction(limit, &chart->limit, NULL, error)
                                  : pxc_node_number(limit, &chart->limit, error));
    chart->x_axis.log = log & 1;
    chart->y_axis.log = log & 2;
    return read;
}

bool pxc_charts_read(pxc_plan *plan, pxc_error *error)
{
    pxc_nodes items;
    if (!pxc_node_items(pxc_node_get(plan->study->root, "plots"), &items, error))
        return false;
    PXC_EACH (item, items) {
        pxc_chart *chart = PXC_NEW(plan->arena, pxc_chart, 1);
        if (!read_chart(plan, *item, chart, error))
            return false;
        PXC_PUSH(plan->arena, plan->charts, chart);
    }
    return true;
}

typedef struct {
    double by, x;
    size_t corner;
} position;

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int by_series_then_x(const void *first, const void *second)
{
    const position *a = first;
    const position *b = second;
    const int order = a->by != b->by ? compare(a->by, b->by) : compare(a->x, b->x);
    return order ? order : compare((double)a->corner, (double)b->corner);
}

/* Where the line first passes the limit, as it is drawn, and the two corners on either side. */
static void describe_crossing(const pxc_chart *chart, const double *x, const double *y,
                              size_t count, json_t *series)
{
    json_object_set_new(series, "crossing", json_null());
    for (size_t i = 1; i < count; i++) {
        if (!((y[i - 1] - chart->limit) * (y[i] - chart->limit) <= 0) || y[i] == y[i - 1])
            continue;
        const double share = chart->y_axis.log && y[i - 1] * y[i] > 0
                                 ? log(chart->limit / y[i - 1]) / log(y[i] / y[i - 1])
                                 : (chart->limit - y[i - 1]) / (y[i] - y[i - 1]);
        pxc_json_set_number(series, "crossing",
                            chart->x_axis.log && x[i - 1] > 0
                                ? x[i - 1] * pow(x[i] / x[i - 1], share)
                                : x[i - 1] + share * (x[i] - x[i - 1]));
        pxc_json_set_number(series, "crossing_low", x[i - 1]);
        pxc_json_set_number(series, "crossing_high", x[i]);
        return;
    }
}

static json_t *describe_series(const pxc_chart *chart, const curve *line, const position *points,
                               size_t count, const pxc_results *results, const json_t *summary)
{
    g_autofree double *x = g_new(double, count);
    g_autofree double *y = g_new(double, count);
    for (size_t i = 0; i < count; i++) {
        x[i] = points[i].x;
        y[i] = pxc_statistic_value(line->value, results, summary, points[i].corner);
    }
    g_autoptr(GString) label =
        g_string_new(chart->by && chart->curves.count == 1 ? "" : line->label);
    if (chart->by)
        g_string_append_printf(label, "%s%s = %s", label->len ? ", " : "",
                               pxc_statistic_text(chart->by),
                               pxc_number_si(points->by, pxc_statistic_unit(chart->by)).text);
    json_t *series = json_pack("{ss so so}", "label", label->str, "x", pxc_json_numbers(x, count),
                               "y", pxc_json_numbers(y, count));
    if (!isnan(chart->limit))
        describe_crossing(chart, x, y, count, series);
    return series;
}

static json_t *describe_axis(axis self)
{
    return json_pack("{ss ss sb}", "label", self.label, "unit", self.unit, "log", self.log);
}

static json_t *describe_chart(const pxc_chart *chart, const pxc_results *results,
                              const json_t *summary)
{
    g_autofree position *points = g_new(position, results->plan->corners.count);
    size_t count = 0;
    for (size_t corner = 0; corner < results->plan->corners.count; corner++) {
        if (chart->only && pxc_statistic_value(chart->only, results, summary, corner) == 0)
            continue;
        points[count] =
            (position){chart->by ? pxc_statistic_value(chart->by, results, summary, corner) : 0,
                       pxc_statistic_value(chart->x, results, summary, corner), corner};
        count += isnan(points[count].by + points[count].x) ? 0 : 1;
    }
    qsort(points, count, sizeof *points, by_series_then_x);
    json_t *out =
        json_pack("{ss so so so}", "title", chart->title, "x", describe_axis(chart->x_axis), "y",
                  describe_axis(chart->y_axis), "limit", pxc_json_number(chart->limit));
    PXC_EACH (line, chart->curves) {
        for (size_t first = 0, end = 0; first < count; first = end) {
            while (end < count && points[end].by == points[first].by)
                end++;
            json_array_append_new(
                pxc_json_array(out, "series"),
                describe_series(chart, line, points + first, end - first, results, summary));
        }
    }
    return out;
}

void pxc_charts_describe(const pxc_results *results, json_t *summary)
{
    PXC_EACH (chart, results->plan->charts)
        json_array_append_new(pxc_json_array(summary, "plots"),
                              describe_chart(*chart, results, summary));
}
