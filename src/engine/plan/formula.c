#include "engine/plan/formula.h"

#include "engine/plan/bench.h"
#include "engine/plan/columns.h"

#include <string.h>

static const char nominal_prefix[] = "nominal.";

static bool may_see(pxc_sight sight, pxc_column_kind kind)
{
    return sight == PXC_SEES_ALL || kind == PXC_COLUMN_READING || kind == PXC_COLUMN_CODE ||
           kind == PXC_COLUMN_DATA || (sight == PXC_SEES_MEASURES && kind == PXC_COLUMN_MEASURE);
}

static bool find_param(const pxc_bench *bench, const char *name, pxc_operand *operand)
{
    const size_t knob = bench ? pxc_knobs_find(&bench->deck->knobs, name) : PXC_NONE;
    if (knob == PXC_NONE)
        return false;
    operand->kind = PXC_OPERAND_PARAM;
    operand->bench = bench;
    operand->index = knob;
    return true;
}

static bool fail_unknown(const pxc_plan *plan, const pxc_scope *scope, const char *name,
                         const pxc_node *node, pxc_error *error)
{
    pxc_names known = {0};
    PXC_EACH (local, scope->locals)
        PXC_PUSH(plan->arena, known, local->name);
    PXC_EACH (column, plan->columns)
        PXC_PUSH(plan->arena, known, column->name);
    PXC_EACH (bench, plan->benches)
        PXC_EACH (param, (*bench)->deck->netlist->top.param_names)
            PXC_PUSH(plan->arena, known, *param);
    pxc_node_fail(node, error, "\"%s\" is no parameter, and no earlier measure or reading", name);
    return pxc_error_suggest(error, name, known);
}

static bool bind(pxc_plan *plan, const pxc_scope *scope, const char *name, const pxc_node *node,
                 pxc_operand *operand, pxc_error *error)
{
    PXC_EACH (local, scope->locals) {
        if (strcmp(local->name, name) == 0) {
            *operand = local->operand;
            return true;
        }
    }
    operand->of_nominal = g_str_has_prefix(name, nominal_prefix);
    name += operand->of_nominal ? strlen(nominal_prefix) : 0;
    operand->kind = PXC_OPERAND_COLUMN;
    operand->index = pxc_columns_find(plan, name);
    if (operand->index != PXC_NONE) {
        const pxc_column *column = &plan->columns.at[operand->index];
        return operand->of_nominal || may_see(scope->sight, column->kind) ||
               pxc_node_fail(node, error,
                             "a controller cannot know %s; use a reading that has passed through "
                             "an ADC, or nominal.%s for the nominal pixel's value",
                             name, name);
    }
    /* A parameter may depend on drawn ones, so the controller gets its nominal value. */
    operand->of_nominal |= scope->sight != PXC_SEES_ALL;
    bool found = find_param(scope->bench, name, operand);
    for (size_t i = 0; !found && i < plan->benches.count; i++)
        found = find_param(plan->benches.at[i], name, operand);
    if (!found)
        return fail_unknown(plan, scope, name, node, error);
    return operand->bench->deck->knobs.all.at[operand->index].expr ||
           pxc_node_fail(node, error, "only ngspice can work out %s; measure it with .meas", name);
}

bool pxc_formula_read(pxc_plan *plan, const pxc_scope *scope, const pxc_node *node,
                      pxc_formula *formula, pxc_error *error)
{
    const char *text = NULL;
    if (!pxc_node_text(node, &text, error))
        return false;
    formula->expr = pxc_expr_parse(plan->arena, text, node->place, error);
    if (!formula->expr)
        return false;
    const pxc_names names = pxc_expr_names(formula->expr);
    formula->operands = PXC_NEW(plan->arena, pxc_operand, names.count);
    for (size_t i = 0; i < names.count; i++) {
        const pxc_operand *operand = &formula->operands[i];
        if (!bind(plan, scope, names.at[i], node, &formula->operands[i], error))
            return false;
        plan->uses_nominal |= operand->of_nominal && operand->kind == PXC_OPERAND_COLUMN &&
                              operand->index >= plan->inputs.count;
    }
    return true;
}

pxc_formula pxc_formula_of_column(pxc_plan *plan, size_t column, bool of_nominal)
{
    pxc_error none;
    const char *name = column < plan->inputs.count ? "input" : plan->columns.at[column].name;
    const pxc_formula formula = {pxc_expr_parse(plan->arena, name, (pxc_place){0}, &none),
                                 PXC_NEW(plan->arena, pxc_operand, 1)};
    *formula.operands =
        (pxc_operand){.kind = PXC_OPERAND_COLUMN, .of_nominal = of_nominal, .index = column};
    plan->uses_nominal |= of_nominal;
    return formula;
}

const char *pxc_formula_unit(const pxc_plan *plan, pxc_formula formula)
{
    const pxc_names names = pxc_expr_names(formula.expr);
    const bool lone = names.count == 1 && formula.operands->kind == PXC_OPERAND_COLUMN &&
                      g_ascii_strcasecmp(names.at[0], pxc_expr_text(formula.expr)) == 0;
    return lone ? plan->columns.at[formula.operands->index].unit : "";
}

static double operand_value(const pxc_plan *plan, const pxc_operand *operand, const pxc_row *row)
{
    if (operand->kind != PXC_OPERAND_PARAM)
        return operand->kind == PXC_OPERAND_COLUMN ? row->values[operand->index]
                                                   : operand->constant;
    g_autoptr(pxc_arena) scratch = pxc_arena_new();
    return pxc_knobs_value(&operand->bench->deck->knobs,
                           pxc_bench_settings(plan, operand->bench, row, scratch), operand->index);
}

double pxc_formula_value(const pxc_plan *plan, pxc_formula formula, const pxc_row *row,
                         const pxc_row *nominal)
{
    double values[PXC_EXPR_MAX_NAMES];
    for (size_t i = 0; i < pxc_expr_names(formula.expr).count; i++) {
        const pxc_operand *operand = &formula.operands[i];
        values[i] = operand_value(plan, operand, operand->of_nominal ? nominal : row);
    }
    return pxc_expr_value(formula.expr, values);
}
