#include "fit/columns.h"

#include "fit/facts.h"

#include <gsl/gsl_sort.h>
#include <math.h>
#include <string.h>

static const char device_words[] =
    "device|device id|device name|dev|dut|sample|sample id|site|name|label|pixel|transistor";

static void recognise(pxc_arena *arena, pxc_role_column *column, const pxc_quantity *quantities,
                      size_t count)
{
    const char *name = column->data->name + strspn(column->data->name, "|-");
    name += g_str_has_prefix(name, "abs") ? 3 + strspn(name + 3, " _(.") : 0;
    const char *rest = NULL;
    for (size_t i = 0; i < count; i++) {
        const char *after = pxc_words_after(name, quantities[i].words);
        if (after && (!rest || after > rest)) {
            rest = after;
            column->quantity = i;
        }
    }
    /* "Green voltage" */
    for (size_t i = 0; !rest && column->data->unit && i < count; i++)
        if (column->quantity == PXC_NONE && g_strcmp0(column->data->unit, quantities[i].unit) == 0)
            column->quantity = i;
    column->tag = pxc_words_remove(arena, rest ? rest : name, "abs");
}

pxc_roles pxc_roles_find(pxc_arena *arena, const pxc_table *table, const pxc_quantity *quantities,
                         size_t count)
{
    pxc_roles roles = {.table = table};
    PXC_EACH (data, table->columns) {
        pxc_role_column column = {data, PXC_NONE, ""};
        const bool is_label = strcmp(data->name, "id") == 0 && data->first_text == 0;
        if (strcmp(data->heading, "-") == 0)
            continue;
        if (is_label || g_strcmp0(pxc_words_after(data->name, device_words), "") == 0) {
            roles.device = roles.device ? roles.device : data;
            continue;
        }
        recognise(arena, &column, quantities, count);
        PXC_PUSH(arena, roles.all, column);
    }
    return roles;
}

size_t pxc_roles_count(const pxc_roles *roles, size_t quantity)
{
    size_t count = 0;
    PXC_EACH (column, roles->all)
        count += column->quantity == quantity;
    return count;
}

const pxc_table_column *pxc_roles_partner(const pxc_roles *roles, const pxc_role_column *of,
                                          size_t quantity)
{
    /* Columns come in groups that are all in one order, so the partner is on the same side as the
     * first of its kind is of the first of ours. */
    const pxc_role_column *first = NULL;
    const pxc_role_column *ours = NULL;
    PXC_EACH (column, roles->all) {
        first = !first && column->quantity == quantity ? column : first;
        ours = !ours && column->quantity == of->quantity ? column : ours;
    }
    const pxc_role_column *best = NULL;
    double least = INFINITY;
    PXC_EACH (column, roles->all) {
        const double distance = fabs((double)(column - of)) +
                                ((column < of) == (first < ours) ? 0 : 1e5) +
                                (strcmp(column->tag, of->tag) == 0 ? 0 : 1e6);
        if (column->quantity == quantity && distance < least) {
            least = distance;
            best = column;
        }
    }
    return best ? best->data : NULL;
}

bool pxc_roles_accept(pxc_fit *fit, const pxc_roles *roles, const char *const *names,
                      pxc_error *error)
{
    g_autoptr(GString) taken = g_string_new(NULL);
    const pxc_table *table = roles->table;
    size_t listed = 0;
    PXC_EACH (column, roles->all) {
        if (column->quantity == PXC_NONE || !names[column->quantity])
            continue;
        if (!column->data->value)
            return pxc_table_require_numbers(table, column->data, error);
        const size_t position = (size_t)(column->data - table->columns.at) + 1;
        const char *heading = column->data->heading;
        if (listed++ < 6)
            g_string_append_printf(taken, "%s%s is the %s", taken->len ? ", " : "",
                                   *heading ? heading
                                            : pxc_arena_printf(fit->arena, "column %zu", position),
                                   names[column->quantity]);
        size_t empty = 0;
        for (size_t row = 0; row < table->rows; row++)
            empty += isnan(column->data->value[row]) != 0;
        if (empty)
            PXC_FIT_NOTE(fit, "%s: column %zu has no value in %zu of the rows",
                         table->source->shown, position, empty);
    }
    if (listed)
        PXC_FIT_NOTE(fit, "%s: %s%s", table->source->shown, taken->str,
                     listed > 6 ? " and so on" : "");
    return true;
}

bool pxc_roles_fail(pxc_fit *fit, const pxc_roles *roles, const char *needed, const char *example,
                    pxc_error *error)
{
    const pxc_table *table = roles->table;
    pxc_fail_at(error, (pxc_place){table->source, table->lines[0]}, "cannot tell %s from ", needed);
    fit->foreign = false;
    for (size_t i = 0; i < MIN(table->columns.count, 12); i++) {
        if (*table->columns.at[i].heading)
            pxc_error_append(error, "%s\"%.40s\"", fit->foreign ? ", " : "the headings ",
                             table->columns.at[i].heading);
        fit->foreign |= *table->columns.at[i].heading != '\0';
    }
    if (!fit->foreign)
        pxc_error_append(error, "%zu columns without headings", table->columns.count);
    return pxc_error_append(error, "; name the columns, as in --columns %s", example);
}

pxc_row_sets pxc_rows_group(pxc_arena *arena, const pxc_roles *roles, const double *x,
                            const double *y, const double *key, const double *second_key)
{
    pxc_row_sets sets = {0};
    const double *const keys[] = {key, second_key};
    const char *label = "";
    pxc_names labels = {0};
    for (size_t row = 0; row < roles->table->rows; row++) {
        /* A label may stand only in the first row of its device. */
        label = roles->device && *roles->device->cells[row] ? roles->device->cells[row] : label;
        /* Instruments write 9.91e37 for a reading that failed. */
        if (!(fabs(x[row]) < 1e30 && fabs(y[row]) < 1e30))
            continue;
        size_t set = sets.count;
        bool same = false;
        for (size_t tried = 0; set && !same && tried < PXC_FIT_MAX_DEVICES; tried++) {
            same = strcmp(labels.at[--set], label) == 0;
            for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
                /* A bias that is read back wavers a little. */
                const double first = keys[i] ? keys[i][sets.at[set].at[0]] : 0;
                same &= !keys[i] || !(fabs(keys[i][row] - first) > 0.004 + 0.01 * fabs(first));
            }
        }
        if (!same) {
            set = sets.count;
            PXC_PUSH(arena, sets, (pxc_rows){0});
            PXC_PUSH(arena, labels, label);
        }
        PXC_PUSH(arena, sets.at[set], row);
    }
    return sets;
}

static pxc_rows sorted_by(pxc_arena *arena, pxc_rows rows, const double *x)
{
    g_autofree double *keys = g_new(double, rows.count + 1);
    pxc_rows out = {PXC_NEW(arena, size_t, rows.count), rows.count};
    for (size_t i = 0; i < rows.count; i++)
        keys[i] = x[rows.at[i]];
    gsl_sort_index(out.at, keys, 1, rows.count);
    for (size_t i = 0; i < rows.count; i++)
        out.at[i] = rows.at[out.at[i]];
    return out;
}

static double travel(pxc_rows rows, const double *x)
{
    return rows.count ? x[rows.at[rows.count - 1]] - x[rows.at[0]] : 0;
}

/* The rows from start on that go one way. A step back by less than slack is noise. */
static pxc_rows next_pass(pxc_rows rows, size_t start, const double *x, double slack)
{
    size_t furthest = start;
    double direction = 0;
    for (size_t i = start + 1; i < rows.count; i++) {
        const double moved = x[rows.at[i]] - x[rows.at[furthest]];
        if (direction == 0 && fabs(moved) > slack)
            direction = copysign(1, moved);
        if (moved * direction < -slack)
            break;
        furthest = moved * direction > 0 ? i : furthest;
    }
    return (pxc_rows){rows.at + start, direction != 0 ? furthest + 1 - start : rows.count - start};
}

pxc_sweeps pxc_rows_sweeps(pxc_arena *arena, pxc_rows rows, const double *x)
{
    const pxc_rows all = sorted_by(arena, rows, x);
    const double range = travel(all, x);
    pxc_sweeps sweeps = {0};
    size_t passes = 0;
    size_t short_passes = 0;
    for (size_t start = 0; start < rows.count && range > 0;) {
        const pxc_rows pass = next_pass(rows, start, x, 0.005 * range);
        const double gap = start ? fabs(x[rows.at[start]] - x[rows.at[start - 1]]) : INFINITY;
        start += pass.count;
        passes++;
        short_passes += pass.count < 5;
        /* Readings repeated at one value go nowhere, and would leave a sweep with no rows. */
        if (pass.count < 3 || travel(pass, x) == 0)
            continue;
        if (gap > 0.3 * range || !sweeps.count)
            PXC_PUSH(arena, sweeps, (pxc_sweep){0});
        /* Of 0 to 20 to -20 to 0 V, the long pass counts. */
        pxc_sweep *sweep = &sweeps.at[sweeps.count - 1];
        if (fabs(travel(pass, x)) > 1.1 * fabs(travel(sweep->there, x))) {
            sweep->back = sweep->there;
            sweep->there = pass;
        } else if (travel(pass, x) * travel(sweep->there, x) < 0 &&
                   pass.count > sweep->back.count) {
            sweep->back = pass;
        }
    }
    /* Rows in no order at all are one sweep. */
    if (rows.count >= 3 && passes > 2 && 2 * short_passes > passes) {
        sweeps = (pxc_sweeps){0};
        PXC_PUSH(arena, sweeps, (pxc_sweep){.there = rows});
    }
    PXC_EACH (sweep, sweeps)
        *sweep = (pxc_sweep){sorted_by(arena, sweep->there, x), sorted_by(arena, sweep->back, x)};
    return sweeps;
}

double pxc_rows_plateau(const double *x, const double *y, size_t count)
{
    size_t first = count - 1;
    while (first && fabs(y[first - 1] / y[count - 1] - 1) < 1e-3)
        first--;
    const bool flat =
        first && count - first >= 3 && x[count - 1] - x[first] > 0.01 * (x[count - 1] - x[0]);
    return flat ? fabs(y[count - 1]) : INFINITY;
}

const char *pxc_roles_device(pxc_arena *arena, const pxc_roles *roles, size_t row, const char *tag)
{
    while (roles->device && row && !*roles->device->cells[row])
        row--;
    const char *label = roles->device ? roles->device->cells[row] : "";
    if (*label && *tag)
        return pxc_arena_printf(arena, "%s %s", label, tag);
    return *label ? label : *tag ? tag : pxc_fact_stem(arena, roles->table->source);
}
