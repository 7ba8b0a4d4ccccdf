#include "engine/inputs.h"

#include "engine/bench.h"
#include "engine/columns.h"

#include <math.h>
#include <string.h>

static const char *guess_unit(const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot)
        return "";
    const char *device = dot;
    while (device > name && device[-1] != '.')
        device--;
    static const char devices[] = "rclvi";
    static const char *const units[] = {"\xce\xa9", "F", "H", "V", "A"};
    const char *known = strchr(devices, *device);
    if (known && strcmp(dot, ".value") == 0)
        return units[known - devices];
    return strcmp(dot, ".delvto") == 0 ? "V" : "";
}

/* NaN where only ngspice can work it out. */
static double *find_nominals(pxc_plan *plan, const char *name)
{
    double *nominal = PXC_NEW(plan->arena, double, plan->corners.count);
    PXC_EACH (bench, plan->benches) {
        pxc_knobs *knobs = &(*bench)->deck->knobs;
        const size_t knob = pxc_knobs_find(knobs, name);
        for (size_t corner = 0; knob != PXC_NONE && corner < plan->corners.count; corner++) {
            g_autoptr(pxc_arena) scratch = pxc_arena_new();
            nominal[corner] =
                pxc_knobs_value(knobs, pxc_bench_corner_settings(*bench, corner, scratch), knob);
        }
        if (knob != PXC_NONE)
            break;
    }
    return nominal;
}

size_t pxc_inputs_add(pxc_plan *plan, const char *name, const char *what, pxc_place place,
                      pxc_error *error)
{
    if (pxc_columns_find(plan, name) != PXC_NONE)
        return pxc_columns_find(plan, name);
    if (!pxc_benches_have(plan, name)) {
        pxc_benches_fail_unknown(plan, what, name, place, error);
        return PXC_NONE;
    }
    const pxc_column column = {name, guess_unit(name), PXC_COLUMN_INPUT, PXC_ALL_ROLES};
    const size_t index = pxc_columns_add(plan, column, place, error);
    if (index != PXC_NONE)
        PXC_PUSH(plan->arena, plan->inputs,
                 (pxc_input){.name = name, .nominal = find_nominals(plan, name)});
    return index;
}

static bool check_nominals(pxc_plan *plan, pxc_input *input, const pxc_node *entry,
                           pxc_error *error)
{
    const bool centred = !isnan(input->distribution->centre);
    for (size_t corner = 0; corner < plan->corners.count; corner++) {
        double *nominal = &input->nominal[corner];
        if (!isfinite(*nominal) && centred)
            return pxc_node_fail(entry, error,
                                 "only ngspice can work out the value of %s, so give a spread "
                                 "around it, with no mean, min or max",
                                 input->name);
        if (!isfinite(*nominal)) {
            pxc_study_note(plan->study,
                           "only ngspice can work out the value of %s, so its column holds the %s",
                           input->name, input->scales ? "factor" : "shift");
            *nominal = input->scales;
        }
        if (*nominal == 0 && input->scales && !centred && input->distribution->width > 0)
            return pxc_node_fail(entry, error,
                                 "%s is 0, so a percentage of it would not vary; give the spread "
                                 "as a plain number",
                                 input->name);
    }
    return true;
}

static pxc_names expand(const pxc_plan *plan, const char *pattern)
{
    pxc_names names = {0};
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    PXC_EACH (bench, plan->benches) {
        const pxc_names own = pxc_attribute_match(plan->arena, (*bench)->deck->netlist, pattern);
        PXC_EACH (name, own)
            if (g_hash_table_add(seen, (char *)*name))
                PXC_PUSH(plan->arena, names, *name);
    }
    if (!names.count)
        PXC_PUSH(plan->arena, names, pattern);
    return names;
}

static bool read_vary(pxc_plan *plan, pxc_node *entry, pxc_error *error)
{
    pxc_distribution *distribution = PXC_NEW(plan->arena, pxc_distribution, 1);
    if (!pxc_distribution_read(distribution, entry, error))
        return false;
    const pxc_names names = expand(plan, pxc_arena_lowercase(plan->arena, entry->key));
    PXC_EACH (name, names) {
        const size_t index = pxc_inputs_add(plan, *name, "vary", entry->place, error);
        if (index == PXC_NONE)
            return false;
        pxc_input *input = &plan->inputs.at[index];
        if (input->distribution)
            return pxc_node_fail(entry, error, "an earlier entry varies %s already", *name);
        input->distribution = distribution;
        input->scales = distribution->relative;
        if (!check_nominals(plan, input, entry, error))
            return false;
    }
    return true;
}

static bool feed_from_table(pxc_plan *plan, const char *name, const double *values,
                            const char *what, pxc_place place, pxc_error *error)
{
    const size_t index = pxc_inputs_add(plan, name, what, place, error);
    if (index == PXC_NONE)
        return false;
    pxc_input *input = &plan->inputs.at[index];
    input->table_values = values;
    for (size_t corner = 0; corner < plan->corners.count; corner++)
        if (!isfinite(input->nominal[corner]))
            input->nominal[corner] = values[0];
    return true;
}

/* Works one parameter out from the table's columns, and adds those to *used. */
static bool read_table_param(pxc_plan *plan, const pxc_table *table, const pxc_node *entry,
                             pxc_names *used, pxc_error *error)
{
    const char *text = NULL;
    pxc_expr *expr = pxc_node_text(entry, &text, error)
                         ? pxc_expr_parse(plan->arena, text, entry->place, error)
                         : NULL;
    if (!expr)
        return false;
    const pxc_names names = pxc_expr_names(expr);
    const pxc_table_column *columns[PXC_EXPR_MAX_NAMES];
    for (size_t i = 0; i < names.count; i++) {
        columns[i] = pxc_table_find(table, names.at[i]);
        if (!columns[i])
            return pxc_node_fail(entry, error, "%s has no column \"%s\"", table->source->shown,
                                 names.at[i]);
        if (!pxc_table_require_numbers(table, columns[i], error))
            return false;
        PXC_PUSH(plan->arena, *used, names.at[i]);
    }
    double *values = PXC_NEW(plan->arena, double, table->rows);
    for (size_t row = 0; row < table->rows; row++) {
        double operands[PXC_EXPR_MAX_NAMES];
        for (size_t i = 0; i < names.count; i++)
            operands[i] = columns[i]->value[row];
        values[row] = pxc_expr_value(expr, operands);
        if (!isfinite(values[row]))
            return pxc_fail_at(error, (pxc_place){table->source, table->lines[row]},
                               "%s is not a number for this row", text);
    }
    return feed_from_table(plan, pxc_arena_lowercase(plan->arena, entry->key), values,
                           "table_params", entry->place, error);
}

static bool read_table_columns(pxc_plan *plan, const pxc_table *table, pxc_names used,
                               pxc_error *error)
{
    PXC_EACH (column, table->columns) {
        const bool is_used = pxc_names_find(used, column->name) != PXC_NONE;
        const bool is_param = !is_used && pxc_benches_have(plan, column->name);
        if (is_param || (column->value && !is_used)) {
            if (!pxc_table_require_numbers(table, column, error) ||
                !feed_from_table(plan, column->name, column->value, "table",
                                 (pxc_place){table->source, 0}, error))
                return false;
            continue;
        }
        /* A label gives way to the columns that every samples.csv has. */
        static const char *const reserved[] = {"corner", "sample", "status", "role", NULL};
        pxc_table_column *label = PXC_NEW(plan->arena, pxc_table_column, 1);
        *label = *column;
        if (g_strv_contains(reserved, label->name) ||
            pxc_columns_find(plan, label->name) != PXC_NONE)
            label->name = pxc_arena_printf(plan->arena, "table_%s", label->name);
        PXC_PUSH(plan->arena, plan->labels, label);
    }
    return true;
}

static bool read_table(pxc_plan *plan, const pxc_node *path, pxc_error *error)
{
    pxc_node *root = plan->study->root;
    const pxc_source *file = pxc_node_file(path, plan->study->sources, error);
    const pxc_table *table = file ? pxc_table_read(plan->arena, file, error) : NULL;
    pxc_nodes params;
    pxc_nodes labels;
    if (!table || !pxc_node_entries(pxc_node_get(root, "table_params"), &params, error) ||
        !pxc_node_items(pxc_node_get(root, "table_labels"), &labels, error))
        return false;
    pxc_study_note(plan->study, "%s", table->how_read);
    pxc_names used = {0};
    PXC_EACH (label, labels) {
        const char *name = NULL;
        if (!pxc_node_text(*label, &name, error))
            return false;
        PXC_PUSH(plan->arena, used, pxc_arena_lowercase(plan->arena, name));
    }
    PXC_EACH (entry, params)
        if (!read_table_param(plan, table, *entry, &used, error))
            return false;
    const bool counted = pxc_node_get(root, "samples");
    if (counted && plan->samples != table->rows)
        pxc_study_note(plan->study, "%s has %zu rows and %zu samples were asked for: running %zu",
                       file->shown, table->rows, plan->samples, MIN(plan->samples, table->rows));
    plan->samples = counted ? MIN(plan->samples, table->rows) : table->rows;
    return read_table_columns(plan, table, used, error);
}

bool pxc_inputs_read(pxc_plan *plan, pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(pxc_node_get(plan->study->root, "vary"), &entries, error))
        return false;
    PXC_EACH (entry, entries)
        if (!read_vary(plan, *entry, error))
            return false;
    const pxc_node *table = pxc_node_get(plan->study->root, "table");
    return !table || read_table(plan, table, error);
}

void pxc_inputs_bind(pxc_plan *plan)
{
    PXC_EACH (each, plan->benches) {
        pxc_bench *bench = *each;
        bench->input_knobs = PXC_NEW(plan->arena, size_t, plan->inputs.count);
        for (size_t i = 0; i < plan->inputs.count; i++)
            bench->input_knobs[i] = pxc_knobs_adjust(&bench->deck->knobs, plan->inputs.at[i].name);
    }
}

pxc_stream pxc_inputs_stream(const pxc_plan *plan, pxc_role role)
{
    return pxc_stream_at(pxc_stream_new(plan->seed), role);
}

void pxc_inputs_place(const pxc_plan *plan, pxc_row *row, const double *point)
{
    for (size_t i = 0; i < plan->inputs.count; i++) {
        const pxc_input *input = &plan->inputs.at[i];
        if (input->distribution)
            row->values[i] = input->distribution->type->quantile(
                input->distribution, input->nominal[row->corner], *point++);
    }
}

void pxc_inputs_draw(const pxc_plan *plan, pxc_row *row, size_t corner, pxc_role role, size_t index)
{
    pxc_row_init(row, corner, role, index, plan->columns.count);
    g_autofree const char **drawn = g_new(const char *, plan->inputs.count + 1);
    pxc_design design = {.stream = pxc_stream_named(pxc_inputs_stream(plan, role), "inputs"),
                         .samples = role == PXC_ROLE_TRAIN ? plan->training_samples : plan->samples,
                         .dimensions = {drawn, 0}};
    for (size_t i = 0; i < plan->inputs.count; i++) {
        const pxc_input *input = &plan->inputs.at[i];
        const bool centred = input->distribution && !isnan(input->distribution->centre);
        row->values[i] = centred ? input->distribution->centre : input->nominal[corner];
        if (input->distribution)
            drawn[design.dimensions.count++] = input->name;
    }
    if (role == PXC_ROLE_NOMINAL)
        return;
    g_autofree double *point = g_new(double, design.dimensions.count + 1);
    plan->sampler->draw(&design, index, point);
    pxc_inputs_place(plan, row, point);
    for (size_t i = 0; role == PXC_ROLE_VERIFY && i < plan->inputs.count; i++)
        if (plan->inputs.at[i].table_values)
            row->values[i] = plan->inputs.at[i].table_values[index];
}
