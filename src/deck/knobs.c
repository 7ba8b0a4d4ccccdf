#include "deck/knobs.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

enum {
    DEEPEST_DEPENDENCY = 200,
    COST_WORTH_REMEMBERING = 256
};

static size_t find_attribute(pxc_knobs *knobs, const pxc_instance *instance, const char *name);
static size_t find_param(pxc_knobs *knobs, const pxc_instance *within, const char *name);

static size_t known(const pxc_knobs *knobs, const char *name)
{
    return GPOINTER_TO_SIZE(g_hash_table_lookup(knobs->by_name, name)) - 1;
}

/* The instance's card may override a .param of the body, as it does one of the header. */
static size_t find_within(pxc_knobs *knobs, const pxc_instance *instance, const char *name)
{
    const size_t found = find_attribute(knobs, instance, name);
    return found == PXC_NONE && instance->subcircuit ? find_param(knobs, instance, name) : found;
}

/* As in ngspice, a name is looked for in the instance, then in those around it. */
static size_t resolve(pxc_knobs *knobs, const pxc_instance *within, const char *name)
{
    for (; within; within = within->parent) {
        if (pxc_fields_find(within->subcircuit->header_fields, name) ||
            g_hash_table_contains(within->subcircuit->params, name))
            return find_within(knobs, within, name);
    }
    return find_param(knobs, NULL, name);
}

/* A knob gets its expr only once all its operands have theirs, which rules out circles. */
static bool bind_operands(pxc_knobs *knobs, size_t index, const pxc_instance *within,
                          pxc_place place, pxc_error *error)
{
    pxc_expr *expr = pxc_expr_parse(knobs->arena, knobs->all.at[index].written, place, error);
    if (!expr)
        return false;
    const pxc_names names = pxc_expr_names(expr);
    size_t *operands = PXC_NEW(knobs->arena, size_t, names.count);
    size_t cost = 1;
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
        cost = MIN(cost + knobs->all.at[operands[i]].cost, COST_WORTH_REMEMBERING);
    }
    knobs->all.at[index].cost = cost;
    knobs->all.at[index].expr = expr;
    knobs->all.at[index].operands = operands;
    return true;
}

static size_t push(pxc_knobs *knobs, pxc_knob knob)
{
    double number = 0;
    knob.is_number = pxc_number_parse(knob.written, &number);
    knob.setting = knobs->is_variant ? PXC_NONE : knobs->all.count;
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
    bind_operands(knobs, index, within, (pxc_place){0}, &left_to_ngspice);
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

static void start(pxc_knobs *knobs)
{
    const pxc_netlist *netlist = knobs->netlist;
    knobs->by_name = pxc_arena_map(knobs->arena);
    /* A .param of that name keeps it, and the temperature follows that parameter if it says so. */
    const bool shadowed = g_hash_table_contains(netlist->top.params, "temp");
    const char *temperature = netlist->options.temperature;
    push(knobs,
         (pxc_knob){.name = shadowed ? NULL : "temp", .written = temperature ? temperature : "27"});
    push(knobs, (pxc_knob){.written = "0"});
    push(knobs, (pxc_knob){.written = "0"});
    pxc_error left_to_ngspice;
    bind_operands(knobs, PXC_KNOB_TEMPERATURE, NULL, (pxc_place){0}, &left_to_ngspice);
}

void pxc_knobs_init(pxc_knobs *knobs, pxc_arena *arena, const pxc_netlist *netlist)
{
    *knobs = (pxc_knobs){.arena = arena, .netlist = netlist};
    start(knobs);
}

static size_t find(pxc_knobs *knobs, const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot)
        return find_param(knobs, NULL, name);
    g_autofree char *path = g_strndup(name, (size_t)(dot - name));
    const pxc_instance *instance = g_hash_table_lookup(knobs->netlist->instances_by_path, path);
    return instance ? find_within(knobs, instance, dot + 1) : PXC_NONE;
}

/* Gives each variant a twin of every knob that it has none of yet. */
static void update_variants(const pxc_knobs *knobs)
{
    PXC_EACH (each, knobs->variants) {
        pxc_knobs *variant = *each;
        for (size_t i = variant->twins.count; i < knobs->all.count; i++) {
            const pxc_knob *knob = &knobs->all.at[i];
            const pxc_knob defined = {.name = knob->name, .written = knob->written};
            const size_t twin = i <= PXC_KNOB_VARIANT ? i
                                : knob->is_defined    ? add(variant, defined, NULL)
                                                      : find(variant, knob->name);
            PXC_PUSH(knobs->arena, variant->twins, twin);
            if (twin != PXC_NONE) {
                variant->all.at[twin].setting = i;
                variant->all.at[twin].adjustable = knob->adjustable;
            }
        }
    }
}

void pxc_knobs_add_variant(pxc_knobs *knobs, const pxc_netlist *netlist)
{
    pxc_knobs *variant = PXC_NEW(knobs->arena, pxc_knobs, 1);
    *variant = (pxc_knobs){.arena = knobs->arena, .netlist = netlist, .is_variant = true};
    start(variant);
    PXC_PUSH(knobs->arena, knobs->variants, variant);
    update_variants(knobs);
}

size_t pxc_knobs_find(pxc_knobs *knobs, const char *name)
{
    const size_t found = find(knobs, name);
    update_variants(knobs);
    return found;
}

size_t pxc_knobs_adjust(pxc_knobs *knobs, const char *name)
{
    const size_t found = pxc_knobs_find(knobs, name);
    if (found == PXC_NONE)
        return found;
    knobs->all.at[found].adjustable = true;
    PXC_EACH (variant, knobs->variants)
        if ((*variant)->twins.at[found] != PXC_NONE)
            (*variant)->all.at[(*variant)->twins.at[found]].adjustable = true;
    return found;
}

size_t pxc_knobs_define(pxc_knobs *knobs, const char *name, const char *text, pxc_place place,
                        pxc_error *error)
{
    const size_t index = push(knobs, (pxc_knob){.name = name, .written = text, .is_defined = true});
    const bool bound = bind_operands(knobs, index, NULL, place, error);
    update_variants(knobs);
    return bound ? index : PXC_NONE;
}

typedef struct {
    bool known;
    double value;
} memo;

/* Without memos, parameters that each use the two before would take exponential time. */
static double evaluate(const pxc_knobs *knobs, const pxc_setting *settings, size_t index,
                       memo *memos)
{
    const pxc_knob *knob = &knobs->all.at[index];
    const pxc_setting setting = pxc_knob_setting(knob, settings);
    if (setting.how == PXC_SET || !knob->expr)
        return setting.how == PXC_SET ? setting.value : NAN;
    if (memos && memos[index].known)
        return memos[index].value;
    double operands[PXC_EXPR_MAX_NAMES];
    for (size_t i = 0; i < pxc_expr_names(knob->expr).count; i++)
        operands[i] = evaluate(knobs, settings, knob->operands[i], memos);
    const double written = pxc_expr_value(knob->expr, operands);
    const double value = setting.how == PXC_SHIFT   ? written + setting.value
                         : setting.how == PXC_SCALE ? written * setting.value
                                                    : written;
    if (memos)
        memos[index] = (memo){true, value};
    return value;
}

/* Moves to the variant that the settings select, if that has the knob. */
static const pxc_knobs *select_variant(const pxc_knobs *knobs, const pxc_setting *settings,
                                       size_t *index)
{
    const pxc_knobs *variant =
        knobs->is_variant ? knobs : pxc_knobs_variant(knobs, pxc_settings_variant(settings));
    if (variant == knobs || variant->twins.at[*index] == PXC_NONE)
        return knobs;
    *index = variant->twins.at[*index];
    return variant;
}

double pxc_knobs_value(const pxc_knobs *knobs, const pxc_setting *settings, size_t knob)
{
    knobs = select_variant(knobs, settings, &knob);
    g_autofree memo *memos =
        knobs->all.at[knob].cost == COST_WORTH_REMEMBERING ? g_new0(memo, knobs->all.count) : NULL;
    return evaluate(knobs, settings, knob, memos);
}

bool pxc_knobs_is_number(const pxc_knobs *knobs, const pxc_setting *settings, size_t knob)
{
    knobs = select_variant(knobs, settings, &knob);
    return knobs->all.at[knob].is_number;
}
