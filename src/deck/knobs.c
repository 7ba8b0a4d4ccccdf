#include "deck/knobs.h"

#include <math.h>
#include <string.h>

enum {
    DEEPEST_DEPENDENCY = 200
};

static size_t find_attribute(pxc_knobs *knobs, const pxc_instance *instance, const char *name);
static size_t find_param(pxc_knobs *knobs, const pxc_instance *within, const char *name);

static size_t known(const pxc_knobs *knobs, const char *name)
{
    return GPOINTER_TO_SIZE(g_hash_table_lookup(knobs->by_name, name)) - 1;
}

/* As in ngspice, a name is looked for in the instance, then in those around it. */
static size_t resolve(pxc_knobs *knobs, const pxc_instance *within, const char *name)
{
    for (; within; within = within->parent) {
        const size_t found = pxc_fields_find(within->subcircuit->header_fields, name)
                                 ? find_attribute(knobs, within, name)
                                 : find_param(knobs, within, name);
        if (found != PXC_NONE)
            return found;
    }
    return find_param(knobs, NULL, name);
}

/* A knob gets its expr only once all its operands have theirs, which rules out circles. */
static bool bind(pxc_knobs *knobs, size_t index, const pxc_instance *within, pxc_place place,
                 pxc_error *error)
{
    pxc_expr *expr = pxc_expr_parse(knobs->arena, knobs->all.at[index].written, place, error);
    if (!expr)
        return false;
    const pxc_names names = pxc_expr_names(expr);
    size_t *operands = PXC_NEW(knobs->arena, size_t, names.count);
    for (size_t i = 0; i < names.count; i++) {
        operands[i] =
            ++knobs->depth < DEEPEST_DEPENDENCY ? resolve(knobs, within, names.at[i]) : PXC_NONE;
        knobs->depth--;
        if (operands[i] == PXC_NONE) {
            pxc_fail_at(error, place, "no .param named \"%s\" in %s", names.at[i],
                        knobs->netlist->file->shown);
            return pxc_error_suggest(error, names.at[i], knobs->netlist->top.param_names);
        }
        if (!knobs->all.at[operands[i]].expr)
            return pxc_fail_at(error, place, "%s must be plain arithmetic on other parameters",
                               names.at[i]);
    }
    knobs->all.at[index].expr = expr;
    knobs->all.at[index].operands = operands;
    return true;
}

static size_t push(pxc_knobs *knobs, pxc_knob knob)
{
    PXC_PUSH(knobs->arena, knobs->all, knob);
    if (knob.name) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): GLib's way to keep an index in a table
        g_hash_table_insert(knobs->by_name, (char *)knob.name, GSIZE_TO_POINTER(knobs->all.count));
    }
    return knobs->all.count - 1;
}

static size_t add(pxc_knobs *knobs, pxc_knob knob, const pxc_instance *within)
{
    const size_t index = push(knobs, knob);
    pxc_error left_to_ngspice;
    bind(knobs, index, within, (pxc_place){0}, &left_to_ngspice);
    return index;
}

static size_t find_param(pxc_knobs *knobs, const pxc_instance *within, const char *name)
{
    const char *full = within ? pxc_arena_printf(knobs->arena, "%s.%s", within->path, name)
                              : pxc_arena_strdup(knobs->arena, name);
    const pxc_block *block = within ? within->subcircuit : &knobs->netlist->top;
    const pxc_param *param = g_hash_table_lookup(block->params, name);
    if (known(knobs, full) != PXC_NONE || !param)
        return known(knobs, full);
    const pxc_knob knob = {.name = full,
                           .written = pxc_field_bare(knobs->arena, param->field),
                           .card = param->card,
                           .span = param->field->span,
                           .enclosing = within};
    return add(knobs, knob, within);
}

static size_t find_attribute(pxc_knobs *knobs, const pxc_instance *instance, const char *name)
{
    const char *full = pxc_arena_printf(knobs->arena, "%s.%s", instance->path, name);
    pxc_attribute attribute;
    if (known(knobs, full) != PXC_NONE ||
        !pxc_attribute_find(knobs->arena, instance, name, &attribute))
        return known(knobs, full);
    const pxc_knob knob = {.name = full,
                           .written = attribute.value,
                           .card = instance->card,
                           .span = attribute.span,
                           .enclosing = instance->parent};
    return add(knobs, knob, attribute.is_subcircuit_default ? instance : instance->parent);
}

void pxc_knobs_init(pxc_knobs *knobs, pxc_arena *arena, const pxc_netlist *netlist)
{
    *knobs = (pxc_knobs){.arena = arena, .netlist = netlist, .by_name = pxc_arena_map(arena)};
    /* A .param of that name keeps it, and the temperature follows that parameter if it says so. */
    const bool shadowed = g_hash_table_contains(netlist->top.params, "temp");
    add(knobs,
        (pxc_knob){.name = shadowed ? NULL : "temp",
                   .written = netlist->temperature ? netlist->temperature : "27"},
        NULL);
}

size_t pxc_knobs_find(pxc_knobs *knobs, const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot)
        return find_param(knobs, NULL, name);
    g_autofree char *path = g_strndup(name, (size_t)(dot - name));
    const pxc_instance *instance = g_hash_table_lookup(knobs->netlist->instances_by_path, path);
    if (!instance)
        return PXC_NONE;
    const size_t found = find_attribute(knobs, instance, dot + 1);
    return found == PXC_NONE && instance->subcircuit ? find_param(knobs, instance, dot + 1) : found;
}

size_t pxc_knobs_adjust(pxc_knobs *knobs, const char *name)
{
    const size_t found = pxc_knobs_find(knobs, name);
    if (found != PXC_NONE)
        knobs->all.at[found].adjustable = true;
    return found;
}

size_t pxc_knobs_define(pxc_knobs *knobs, const char *name, const char *text, pxc_place place,
                        pxc_error *error)
{
    const size_t index = push(knobs, (pxc_knob){.name = name, .written = text});
    return bind(knobs, index, NULL, place, error) ? index : PXC_NONE;
}

double pxc_knobs_value(const pxc_knobs *knobs, const pxc_setting *settings, size_t index)
{
    const pxc_knob *knob = &knobs->all.at[index];
    const pxc_setting setting = settings[index];
    if (setting.how == PXC_SET || !knob->expr)
        return setting.how == PXC_SET ? setting.value : NAN;
    double operands[PXC_EXPR_MAX_NAMES];
    for (size_t i = 0; i < pxc_expr_names(knob->expr).count; i++)
        operands[i] = pxc_knobs_value(knobs, settings, knob->operands[i]);
    const double written = pxc_expr_value(knob->expr, operands);
    return setting.how == PXC_SHIFT   ? written + setting.value
           : setting.how == PXC_SCALE ? written * setting.value
                                      : written;
}
