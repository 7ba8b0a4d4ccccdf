#include "engine/plan/steps.h"

#include "engine/plan/columns.h"
#include "stats/polynomial.h"

#include <math.h>
#include <string.h>

size_t pxc_steps_add(pxc_plan *plan, pxc_step step, pxc_column column, pxc_place place,
                     pxc_error *error)
{
    step.column = pxc_columns_add(plan, column, place, error);
    step.roles = column.roles;
    if (step.column != PXC_NONE)
        PXC_PUSH(plan->arena, plan->steps, step);
    return step.column;
}

size_t pxc_steps_require_value(pxc_plan *plan, const char *name, const pxc_node *node,
                               pxc_error *error)
{
    const size_t found = pxc_columns_require(plan, name, node, error);
    if (found >= plan->inputs.count)
        return found;
    pxc_step step = {.kind = PXC_STEP_FORMULA};
    if (!pxc_formula_of_input(plan, found, node, &step.formula, error))
        return PXC_NONE;
    if (step.formula.operands->kind == PXC_OPERAND_COLUMN)
        return found;
    const pxc_column drawn = plan->columns.at[found];
    const pxc_column column = {pxc_arena_printf(plan->arena, "%s.simulated", drawn.name),
                               drawn.unit, PXC_COLUMN_MEASURE, PXC_ALL_ROLES};
    const size_t known = pxc_columns_find(plan, column.name);
    if (known != PXC_NONE)
        return known;
    PXC_PUSH(plan->arena, plan->simulated_inputs, plan->steps.count);
    return pxc_steps_add(plan, step, column, node->place, error);
}

/* Adds a column that is named after a conversion's own. */
static bool add_companion(pxc_plan *plan, pxc_column of, const char *ending, pxc_column_kind kind,
                          size_t *index, pxc_place place, pxc_error *error)
{
    const char *name = pxc_arena_printf(plan->arena, "%s_%s", of.name, ending);
    *index = pxc_columns_add(plan, (pxc_column){name, "", kind, of.roles}, place, error);
    return *index != PXC_NONE;
}

size_t pxc_steps_add_conversion(pxc_plan *plan, const pxc_converter *converter, pxc_formula input,
                                pxc_column column, pxc_place place, pxc_error *error)
{
    const pxc_step step = {.kind = PXC_STEP_CONVERT,
                           .formula = input,
                           .convert = {.converter = converter, .valid = {-INFINITY, INFINITY}}};
    const size_t added = pxc_steps_add(plan, step, column, place, error);
    if (added == PXC_NONE)
        return PXC_NONE;
    pxc_convert_step *self = &plan->steps.at[plan->steps.count - 1].convert;
    plan->stages |= 1U << converter->type->stage;
    bool done =
        add_companion(plan, column, "code", PXC_COLUMN_CODE, &self->code_column, place, error);
    if (done && converter->link) {
        plan->stages |= 1U << PXC_STAGE_LINK;
        plan->uses_nominal = true; /* its reading stands in for one that is lost */
        done = add_companion(plan, column, "drops", PXC_COLUMN_MEASURE, &self->drops_column, place,
                             error) &&
               add_companion(plan, column, "link_error", PXC_COLUMN_MEASURE,
                             &self->link_error_column, place, error);
    }
    return done ? added : PXC_NONE;
}

size_t pxc_steps_add_fit(pxc_plan *plan, const pxc_scope *scope, pxc_node *node, pxc_node *from,
                         pxc_formula target, pxc_column column, pxc_error *error)
{
    pxc_step step = {.kind = PXC_STEP_FIT, .formula = target, .fit.degree = 2};
    pxc_nodes items;
    if (!pxc_node_items(from, &items, error) ||
        !pxc_node_count(pxc_node_get(node, "degree"), 1, PXC_POLYNOMIAL_MAX_DEGREE,
                        &step.fit.degree, error))
        return PXC_NONE;
    PXC_EACH (item, items) {
        pxc_formula input;
        if (!pxc_formula_read(plan, scope, *item, &input, error))
            return PXC_NONE;
        PXC_PUSH(plan->arena, step.fit.inputs, input);
    }
    const size_t terms = pxc_polynomial_terms(items.count, step.fit.degree);
    if (!items.count || items.count > PXC_POLYNOMIAL_MAX_INPUTS || terms == PXC_NONE) {
        pxc_node_fail(
            from, error,
            "a fit takes 1 to %d readings, and fewer at a high degree: the limit is %d terms",
            PXC_POLYNOMIAL_MAX_INPUTS, PXC_POLYNOMIAL_MAX_TERMS);
        return PXC_NONE;
    }
    if (plan->training_samples < 2 * terms) {
        pxc_node_fail(node, error,
                      "this fit has %zu terms, so it needs at least %zu training pixels; set "
                      "training.samples",
                      terms, 2 * terms);
        return PXC_NONE;
    }
    return pxc_steps_add(plan, step, column, node->place, error);
}

/* The column of one result of a bench, which the scope then knows by its plain name. */
static pxc_column name_result(pxc_plan *plan, pxc_scope *scope, pxc_bench_use use, const char *name,
                              const char *unit)
{
    const char *stem = g_strcmp0(name, use.current) == 0 ? "i" : name;
    const pxc_operand operand = {.kind = PXC_OPERAND_COLUMN, .index = plan->columns.count};
    /* Locals are searched one by one, so a column that has the plain name is left to the plan. */
    if (*use.prefix || *use.suffix || use.current)
        PXC_PUSH(plan->arena, scope->locals, (pxc_local){name, operand});
    return (pxc_column){pxc_arena_printf(plan->arena, "%s%s%s", use.prefix, stem, use.suffix), unit,
                        use.kind, use.roles};
}

static bool add_derived(pxc_plan *plan, pxc_scope *scope, pxc_node *map, pxc_bench_use use,
                        pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(map, &entries, error))
        return false;
    scope->sight = PXC_SEES_ALL;
    PXC_EACH (entry, entries) {
        pxc_step step = {.kind = PXC_STEP_FORMULA};
        const char *name = NULL;
        if (!pxc_node_key_name(*entry, &name, error) ||
            !pxc_formula_read(plan, scope, *entry, &step.formula, error))
            return false;
        const char *unit = pxc_formula_unit(plan, step.formula);
        if (pxc_steps_add(plan, step, name_result(plan, scope, use, name, unit), (*entry)->place,
                          error) == PXC_NONE)
            return false;
    }
    return true;
}

static bool read_drives(pxc_plan *plan, const pxc_scope *scope, pxc_bench_run *run,
                        pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(pxc_node_get(run->bench->node, "set"), &entries, error))
        return false;
    PXC_EACH (entry, entries) {
        pxc_drive drive = {.knob = pxc_deck_adjust(run->bench->deck, (*entry)->key, *entry, error)};
        if (drive.knob == PXC_NONE || !pxc_formula_read(plan, scope, *entry, &drive.value, error))
            return false;
        PXC_PUSH(plan->arena, run->drives, drive);
    }
    return true;
}

bool pxc_steps_add_bench(pxc_plan *plan, pxc_scope *scope, pxc_bench_use use, pxc_drive drive,
                         pxc_error *error)
{
    const pxc_bench *bench = scope->bench;
    const pxc_netlist *netlist = bench->deck->netlist;
    pxc_step step = {.kind = PXC_STEP_SIMULATE,
                     .roles = use.roles,
                     .column = PXC_NONE,
                     .simulate = {.name = use.name, .bench = bench}};
    if (!read_drives(plan, scope, &step.simulate, error))
        return false;
    if (drive.value.expr)
        PXC_PUSH(plan->arena, step.simulate.drives, drive);
    step.simulate.columns = PXC_NEW(plan->arena, size_t, netlist->measures.count);
    for (size_t i = 0; i < netlist->measures.count; i++) {
        const pxc_measure *measure = &netlist->measures.at[i];
        const char *unit = g_strcmp0(measure->name, use.current) == 0 ? "A" : measure->unit;
        step.simulate.columns[i] = pxc_columns_add(
            plan, name_result(plan, scope, use, measure->name, unit), measure->card->place, error);
        if (step.simulate.columns[i] == PXC_NONE)
            return false;
    }
    PXC_PUSH(plan->arena, plan->steps, step);
    scope->drives = step.simulate.drives;
    return add_derived(plan, scope, pxc_node_get(bench->node, "derive"), use, error);
}

static bool add_converted_reading(pxc_plan *plan, pxc_scope scope, pxc_node *entry,
                                  pxc_column column, pxc_error *error)
{
    const pxc_node *input = pxc_node_require(entry, "convert", error);
    const pxc_node *with = input ? pxc_node_require(entry, "with", error) : NULL;
    const pxc_converter *converter =
        with ? pxc_converters_find(plan->converters, with, error) : NULL;
    if (!converter)
        return false;
    if (converter->type->stage == PXC_STAGE_ADC)
        scope.sight = PXC_SEES_MEASURES;
    pxc_formula formula;
    if (!pxc_formula_read(plan, &scope, input, &formula, error))
        return false;
    column.unit = pxc_formula_unit(plan, formula);
    return pxc_steps_add_conversion(plan, converter, formula, column, entry->place, error) !=
               PXC_NONE &&
           pxc_node_range(pxc_node_get(entry, "valid"),
                          plan->steps.at[plan->steps.count - 1].convert.valid, error);
}

static bool add_fitted_reading(pxc_plan *plan, const pxc_scope *scope, pxc_node *entry,
                               pxc_column column, pxc_error *error)
{
    /* A true value is the pixel's own, whatever this bench was set to. */
    const pxc_scope designer = {.sight = PXC_SEES_ALL, .bench = scope->bench};
    pxc_node *from = pxc_node_require(entry, "from", error);
    pxc_formula target;
    if (!from || !pxc_formula_read(plan, &designer, pxc_node_get(entry, "fit"), &target, error))
        return false;
    column.unit = pxc_formula_unit(plan, target);
    return pxc_steps_add_fit(plan, scope, entry, from, target, column, error) != PXC_NONE;
}

static bool add_reading(pxc_plan *plan, const pxc_scope *of_bench, pxc_node *entry,
                        pxc_error *error)
{
    const pxc_scope scope = {
        .sight = PXC_SEES_READINGS, .bench = of_bench->bench, .drives = of_bench->drives};
    pxc_column column = {.kind = PXC_COLUMN_READING, .roles = PXC_ALL_ROLES};
    if (!pxc_node_key_name(entry, &column.name, error))
        return false;
    if (pxc_node_get(entry, "fit"))
        return add_fitted_reading(plan, &scope, entry, column, error);
    if (entry->kind == PXC_NODE_MAP)
        return add_converted_reading(plan, scope, entry, column, error);
    pxc_step step = {.kind = PXC_STEP_FORMULA};
    if (!pxc_formula_read(plan, &scope, entry, &step.formula, error))
        return false;
    column.unit = pxc_formula_unit(plan, step.formula);
    return pxc_steps_add(plan, step, column, entry->place, error) != PXC_NONE;
}

bool pxc_steps_add_chain(pxc_plan *plan, pxc_error *error)
{
    const pxc_bench_use plain = {"", "", "", PXC_COLUMN_MEASURE, PXC_ALL_ROLES, NULL};
    pxc_node *root = plan->study->root;
    for (size_t i = 0; i < plan->chain_benches; i++) {
        const pxc_bench *bench = plan->benches.at[i];
        pxc_scope scope = {.sight = PXC_SEES_ALL, .bench = bench};
        pxc_bench_use use = plain;
        use.name = bench->name;
        const pxc_node *suffix = pxc_node_get(bench->node, "suffix");
        pxc_nodes readings;
        if (!pxc_node_text(suffix, &use.suffix, error))
            return false;
        if (use.suffix[strspn(use.suffix, G_CSET_a_2_z G_CSET_DIGITS "_")])
            return pxc_node_fail(suffix, error, "use only small letters, digits and _");
        if (!pxc_steps_add_bench(plan, &scope, use, (pxc_drive){0}, error) ||
            !pxc_node_entries(pxc_node_get(bench->node, "readings"), &readings, error))
            return false;
        PXC_EACH (entry, readings)
            if (!add_reading(plan, &scope, *entry, error))
                return false;
        if (bench->node == root)
            return true; /* its "derive" was the study's own */
    }
    pxc_scope scope = {0};
    return add_derived(plan, &scope, pxc_node_get(root, "derive"), plain, error);
}
