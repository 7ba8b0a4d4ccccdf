#include "engine/plan/vary.h"

#include "engine/plan/bench.h"
#include "engine/plan/columns.h"
#include "engine/plan/corners.h"
#include "engine/plan/input_table.h"
#include "engine/plan/inputs.h"

#include <fnmatch.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <math.h>
#include <string.h>

/* A file that is resampled. Its rows are sorted by the first quantity taken from it, which thus
 * gains from a sampler's even spread. */
typedef struct {
    const pxc_table *table;
    size_t *order;
    GHashTable *leaders; /* an instance's path to the name of its first input from this file */
} measured_rows;

/* The inputs that one entry of "vary" made. */
typedef struct {
    pxc_node *node;
    size_t first, end;
} varied;

typedef struct {
    pxc_plan *plan;
    PXC_LIST(varied) entries;
    GHashTable *files; /* a file's name to its measured_rows */
    pxc_correlated_pairs pairs;
} reader;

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

/* The length of "x1.m2." in "x1.m2.delvto"; 0 for a top-level parameter. */
static size_t path_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot + 1 - name) : 0;
}

static bool check_nominal(pxc_plan *plan, pxc_input *input, size_t corner, const pxc_node *entry,
                          pxc_error *error)
{
    const pxc_distribution *spread = input->distribution;
    const bool centred = !isnan(spread->centre);
    const pxc_distribution *global =
        input->global == PXC_NONE ? NULL : plan->inputs.at[input->global].distribution;
    double *nominal = &input->nominal[corner];
    if (!isfinite(*nominal) && global && global->relative != spread->relative)
        return pxc_node_fail(entry, error,
                             "only ngspice can work out the value of %s, so give its own and its "
                             "global spread both as percentages, or both as plain numbers",
                             input->name);
    if (!isfinite(*nominal) && (centred || isfinite(spread->min) || isfinite(spread->max)))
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
    const double centre = pxc_distribution_centre(spread, *nominal);
    if (centre == 0 && ((spread->relative && spread->width > 0) || (global && global->relative)))
        return pxc_node_fail(entry, error,
                             "%s is 0, so a percentage of it would not vary; give the spread "
                             "as a plain number%s",
                             input->name,
                             spread->relative ? ", of a dist other than lognormal" : "");
    if (centre < spread->min || centre > spread->max)
        return pxc_node_fail(entry, error, "%s is %g at corner %s, which min and max must enclose",
                             input->name, centre, plan->corners.at[corner].name);
    PXC_EACH (param, plan->corners.at[corner].params)
        if (centred && strcmp(param->name, input->name) == 0)
            return pxc_node_fail(entry, error,
                                 "this fixes where %s lies, so corner %s could not move it; give "
                                 "a spread around the nominal value, such as sigma or tolerance",
                                 input->name, plan->corners.at[corner].name);
    PXC_EACH (param, plan->params)
        if (centred && strcmp(param->name, input->name) == 0)
            pxc_study_note(plan->study,
                           "\"vary\" fixes where %s lies, so its value in \"params\" is not used",
                           input->name);
    return true;
}

/* Divides each corner's share by the count of parallel devices, which is the instance's "m" or
 * else that of the nearest one around it. */
static void count_parallel(pxc_plan *plan, const char *name, double *shares)
{
    g_autofree bool *found = g_new0(bool, plan->corners.count);
    for (size_t length = path_length(name); length; length--) {
        if (name[length - 1] != '.')
            continue;
        const char *multiplier = pxc_arena_printf(plan->arena, "%.*sm", (int)length, name);
        if (!pxc_benches_have(plan, multiplier))
            continue;
        const double *counts = pxc_inputs_nominals(plan, multiplier);
        for (size_t corner = 0; corner < plan->corners.count; corner++) {
            shares[corner] /= found[corner] ? 1 : counts[corner];
            found[corner] |= counts[corner] != 1;
        }
    }
}

/* Pelgrom's law: the variance goes as one over the area. */
static bool scale_by_size(pxc_plan *plan, pxc_input *input, pxc_node *size, pxc_error *error)
{
    pxc_nodes sides;
    if (!pxc_node_entries(size, &sides, error))
        return false;
    if (!sides.count || input->distribution->width == 0)
        return pxc_node_fail(size, error,
                             "give the size at which this entry's own sigma or tolerance holds, "
                             "as in {w: 10u, l: 10u}");
    double *scales = PXC_NEW(plan->arena, double, plan->corners.count);
    for (size_t corner = 0; corner < plan->corners.count; corner++)
        scales[corner] = 1;
    PXC_EACH (side, sides) {
        const char *name =
            pxc_arena_printf(plan->arena, "%.*s%s", (int)path_length(input->name), input->name,
                             pxc_arena_lowercase(plan->arena, (*side)->key));
        double reference = 0;
        if (!pxc_node_positive(*side, &reference, error))
            return false;
        if (!pxc_benches_have(plan, name))
            return pxc_benches_fail_unknown(plan, "at_size", name, (*side)->place, error);
        const double *actual = pxc_inputs_nominals(plan, name);
        for (size_t corner = 0; corner < plan->corners.count; corner++)
            scales[corner] *= reference / actual[corner];
    }
    if (!pxc_node_get(size, "m"))
        count_parallel(plan, input->name, scales);
    for (size_t corner = 0; corner < plan->corners.count; corner++) {
        scales[corner] = sqrt(scales[corner]);
        if (!isfinite(scales[corner]))
            return pxc_node_fail(size, error,
                                 "the size for %s must be above 0, and plain arithmetic on "
                                 "parameters",
                                 input->name);
    }
    input->width_scales = scales;
    return true;
}

static measured_rows *read_resampled(reader *self, pxc_node *entry, pxc_distribution *spread,
                                     pxc_error *error)
{
    pxc_plan *plan = self->plan;
    const pxc_node *from = pxc_node_require(entry, "from", error);
    const pxc_source *file = from ? pxc_node_file(from, plan->study->sources, error) : NULL;
    const pxc_node *column = pxc_node_get(entry, "column");
    const char *formula = entry->key + path_length(entry->key);
    if (!file || !pxc_node_text(column, &formula, error))
        return NULL;
    measured_rows *rows = g_hash_table_lookup(self->files, file->name);
    const pxc_table *table = rows ? rows->table : pxc_table_read(plan->arena, file, error);
    pxc_names used = {0};
    const double *values =
        table ? pxc_input_table_values(table, formula, column ? column : entry, &used, error)
              : NULL;
    if (!values)
        return NULL;
    if (!rows) {
        rows = PXC_NEW(plan->arena, measured_rows, 1);
        *rows = (measured_rows){table, PXC_NEW(plan->arena, size_t, table->rows),
                                pxc_arena_map(plan->arena)};
        gsl_sort_index(rows->order, values, 1, table->rows);
        g_hash_table_insert(self->files, (char *)file->name, rows);
        pxc_study_note(plan->study, "%s", table->how_read);
    }
    double *sorted = PXC_NEW(plan->arena, double, table->rows);
    for (size_t i = 0; i < table->rows; i++)
        sorted[i] = values[rows->order[i]];
    spread->rows.at = sorted;
    spread->rows.count = table->rows;
    spread->centre = gsl_stats_mean(sorted, 1, table->rows);
    return rows;
}

/* The quantities of one instance come from one measured device. */
static void share_row(pxc_plan *plan, measured_rows *rows, pxc_input *input)
{
    char *path = pxc_arena_strndup(plan->arena, input->name, path_length(input->name));
    const char *leader = g_hash_table_lookup(rows->leaders, path);
    if (leader)
        input->coordinate = pxc_columns_find(plan, leader);
    else
        g_hash_table_insert(rows->leaders, path, (char *)input->name);
}

/* An input with no knob: a shift around 0 or a factor around 1, which all the matches take. */
static size_t add_global(pxc_plan *plan, const char *pattern, pxc_node *node, pxc_error *error)
{
    pxc_distribution *spread = PXC_NEW(plan->arena, pxc_distribution, 1);
    if (!pxc_distribution_read(spread, node, error))
        return PXC_NONE;
    if (pxc_distribution_resamples(spread) || !isnan(spread->centre) || isfinite(spread->min) ||
        isfinite(spread->max)) {
        pxc_node_fail(node, error,
                      "give a spread around the nominal value, with sigma or tolerance and with "
                      "no mean, min or max");
        return PXC_NONE;
    }
    const char *name = pxc_arena_printf(plan->arena, "%s.global", pattern);
    const size_t index = pxc_columns_add(
        plan, (pxc_column){name, "", PXC_COLUMN_INPUT, PXC_ALL_ROLES}, node->place, error);
    double *nominal = PXC_NEW(plan->arena, double, plan->corners.count);
    for (size_t corner = 0; corner < plan->corners.count; corner++)
        nominal[corner] = spread->relative;
    if (index != PXC_NONE)
        PXC_PUSH(plan->arena, plan->inputs,
                 (pxc_input){.name = name,
                             .distribution = spread,
                             .scales = spread->relative,
                             .nominal = nominal,
                             .coordinate = index,
                             .global = PXC_NONE,
                             .is_global = true});
    return index;
}

/* For an entry that has "global". */
static bool has_own_spread(pxc_node *entry)
{
    return entry->children.count != 1U + (pxc_node_get(entry, "correlation") != NULL);
}

static bool read_entry(reader *self, pxc_node *entry, pxc_error *error)
{
    pxc_plan *plan = self->plan;
    const char *pattern = pxc_arena_lowercase(plan->arena, entry->key);
    if (!pxc_corners_check_temperatures(entry, error))
        return false;
    pxc_node *shared = pxc_node_get(entry, "global");
    pxc_node *size = pxc_node_get(entry, "at_size");
    const size_t global = shared ? add_global(plan, pattern, shared, error) : PXC_NONE;
    if (shared && global == PXC_NONE)
        return false;
    pxc_distribution *spread = PXC_NEW(plan->arena, pxc_distribution, 1);
    if (shared && !has_own_spread(entry))
        *spread = pxc_distribution_fixed(plan->inputs.at[global].scales);
    else if (!pxc_distribution_read(spread, entry, error))
        return false;
    measured_rows *rows = NULL;
    if (pxc_distribution_resamples(spread) && !(rows = read_resampled(self, entry, spread, error)))
        return false;
    const size_t first = plan->inputs.count;
    const pxc_names names = expand(plan, pattern);
    PXC_EACH (name, names) {
        const size_t index = pxc_inputs_add(plan, *name, "vary", entry->place, error);
        if (index == PXC_NONE)
            return false;
        pxc_input *input = &plan->inputs.at[index];
        if (input->distribution)
            return pxc_node_fail(entry, error, "an earlier entry varies %s already", *name);
        input->distribution = spread;
        input->scales = spread->relative;
        input->global = global;
        if (rows)
            share_row(plan, rows, input);
        if (size && !scale_by_size(plan, input, size, error))
            return false;
        for (size_t corner = 0; corner < plan->corners.count; corner++)
            if (!check_nominal(plan, input, corner, entry, error))
                return false;
    }
    PXC_PUSH(plan->arena, self->entries, (varied){entry, first, plan->inputs.count});
    return true;
}

typedef PXC_LIST(size_t) indices;

/* The inputs of the entry with that key; or else those whose names it matches. */
static indices find_partners(const reader *self, const char *key)
{
    const pxc_plan *plan = self->plan;
    indices found = {0};
    PXC_EACH (entry, self->entries)
        for (size_t i = entry->first;
             i < entry->end && g_ascii_strcasecmp(entry->node->key, key) == 0; i++)
            PXC_PUSH(plan->arena, found, i);
    const bool is_entry = found.count;
    for (size_t i = 0; !is_entry && i < plan->inputs.count; i++) {
        const pxc_input *input = &plan->inputs.at[i];
        if (input->is_global ? g_ascii_strcasecmp(key, input->name) == 0
                             : fnmatch(key, input->name, FNM_CASEFOLD) == 0)
            PXC_PUSH(plan->arena, found, i);
    }
    return found;
}

/* Two attributes of instances are paired within each instance. Anything else pairs each with each.
 */
static bool are_paired(const pxc_input *one, const pxc_input *other, bool of_patterns)
{
    const size_t path = path_length(one->name);
    const size_t other_path = path_length(other->name);
    if (!of_patterns || strcmp(one->name + path, other->name + other_path) == 0)
        return one != other;
    return path == other_path && strncmp(one->name, other->name, path) == 0;
}

static bool read_pairs(reader *self, varied own, const pxc_node *node, pxc_error *error)
{
    const pxc_plan *plan = self->plan;
    pxc_correlated_pair pair = {.place = node->place};
    if (!pxc_node_number(node, &pair.coefficient, error))
        return false;
    if (fabs(pair.coefficient) > 1)
        return pxc_node_fail(node, error, "a correlation lies between -1 and 1");
    const indices partners = find_partners(self, node->key);
    const bool of_patterns = own.end - own.first > 1 && partners.count > 1;
    const size_t before = self->pairs.count;
    for (pair.first = own.first; pair.first < own.end; pair.first++) {
        PXC_EACH (partner, partners) {
            const pxc_input *two[] = {&plan->inputs.at[pair.first], &plan->inputs.at[*partner]};
            if (!are_paired(two[0], two[1], of_patterns))
                continue;
            for (size_t i = 0; i < 2; i++)
                if (two[i]->distribution->width == 0 && two[i]->global != PXC_NONE)
                    return pxc_node_fail(node, error,
                                         "%s has only a global spread; correlate that, as in "
                                         "global: {sigma: 1, correlation: {NAME.global: 0.5}}",
                                         two[i]->name);
                else if (pxc_distribution_resamples(two[i]->distribution))
                    return pxc_node_fail(node, error,
                                         "%s is resampled, and has the correlations of its file",
                                         two[i]->name);
            if (self->pairs.count - before == (size_t)PXC_MAX_CORRELATED * PXC_MAX_CORRELATED)
                return pxc_node_fail(node, error,
                                     "over the limit of %d quantities tied together; give what "
                                     "they share as \"global\"",
                                     PXC_MAX_CORRELATED);
            pair.second = *partner;
            PXC_PUSH(plan->arena, self->pairs, pair);
        }
    }
    if (self->pairs.count > before)
        return true;
    pxc_node_fail(node, error, "\"%s\" names no other varied quantity%s", node->key,
                  partners.count > 1 ? " of the same instances" : "");
    return !partners.count && pxc_error_suggest(error, node->key, plan->column_names);
}

static bool read_correlations(reader *self, varied own, pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(pxc_node_get(own.node, "correlation"), &entries, error))
        return false;
    PXC_EACH (entry, entries)
        if (!read_pairs(self, own, *entry, error))
            return false;
    const size_t global = self->plan->inputs.at[own.first].global;
    return global == PXC_NONE ||
           read_correlations(self, (varied){pxc_node_get(own.node, "global"), global, global + 1},
                             error);
}

bool pxc_vary_read(pxc_plan *plan, pxc_error *error)
{
    reader self = {.plan = plan, .files = pxc_arena_map(plan->arena)};
    pxc_nodes entries;
    if (!pxc_node_entries(pxc_node_get(plan->study->root, "vary"), &entries, error))
        return false;
    PXC_EACH (entry, entries)
        if (!read_entry(&self, *entry, error))
            return false;
    PXC_EACH (entry, self.entries)
        if (!read_correlations(&self, *entry, error))
            return false;
    PXC_EACH (input, plan->inputs)
        PXC_PUSH(plan->arena, plan->drawn, input->name);
    plan->correlation = pxc_correlation_new(plan->arena, plan->drawn, self.pairs, error);
    return plan->correlation != NULL;
}
