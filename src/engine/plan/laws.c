#include "engine/plan/laws.h"

#include "engine/plan/bench.h"
#include "engine/plan/columns.h"
#include "engine/plan/steps.h"
#include "study/yaml_tree.h"

#include <math.h>
#include <string.h>

/* How close the last trial's current is to the target. The answer is extrapolated from that trial,
 * and so is closer again by a factor of ten or more. */
static const double nominal_tolerance = 1e-4;
static const double training_tolerance = 5e-3;

/* What the emission bench's keys say, for one law. */
typedef struct emission emission;
struct emission {
    const emission *first; /* of all laws, which stand in one array */
    pxc_law *law;
    size_t data_knob;
    const char *current;
    const char *match;        /* the result that must meet the target */
    const pxc_converter *dac; /* NULL if the data is not quantised */
    double range[2];
    size_t *slope_columns, *needed_columns, *fitted_columns; /* for each gray */
};

static bool read_scale(pxc_plan *plan, pxc_node *node, pxc_error *error)
{
    const pxc_node *peak = pxc_node_require(node, "peak", error);
    pxc_node *grays = peak ? pxc_node_require(node, "grays", error) : NULL;
    size_t top = 255;
    pxc_nodes items;
    plan->scale.gamma = 2.2;
    if (!grays || !pxc_node_positive(peak, &plan->scale.peak, error) ||
        !pxc_node_positive(pxc_node_get(node, "gamma"), &plan->scale.gamma, error) ||
        !pxc_node_count(pxc_node_get(node, "top_gray"), 1, 65535, &top, error) ||
        !pxc_node_items(grays, &items, error))
        return false;
    plan->scale.top = (double)top;
    PXC_EACH (item, items) {
        size_t gray = 0;
        if (!pxc_node_count(*item, 1, top, &gray, error))
            return false;
        if (plan->grays.count && gray <= plan->grays.at[plan->grays.count - 1])
            return pxc_node_fail(grays, error, "list the grays in rising order, each once");
        PXC_PUSH(plan->arena, plan->grays, gray);
    }
    return items.count || pxc_node_fail(grays, error, "list at least one gray");
}

/* "max_cv" is one limit, or a map from grays to limits. */
static bool read_limits(const pxc_plan *plan, pxc_law *law, pxc_error *error)
{
    pxc_node *max_cv = pxc_node_get(law->node, "max_cv");
    const bool by_gray = max_cv && max_cv->kind == PXC_NODE_MAP;
    for (size_t i = 0; i < plan->grays.count; i++) {
        const char *gray = pxc_arena_printf(plan->arena, "%zu", plan->grays.at[i]);
        law->points[i] = (pxc_law_point){.base_column = PXC_NONE, .max_cv = NAN};
        if (!pxc_node_fraction(by_gray ? pxc_node_get(max_cv, gray) : max_cv,
                               &law->points[i].max_cv, NULL, error))
            return false;
    }
    /* A limit at a gray that this run leaves out is no mistake. */
    for (size_t i = 0; by_gray && i < max_cv->children.count; i++) {
        pxc_node *limit = max_cv->children.at[i];
        if (!limit->key[strspn(limit->key, G_CSET_DIGITS)])
            pxc_node_skip(limit);
    }
    law->max_mean_error = NAN;
    return pxc_node_fraction(pxc_node_get(law->node, "max_mean_error"), &law->max_mean_error, NULL,
                             error);
}

bool pxc_laws_read(pxc_plan *plan, pxc_error *error)
{
    pxc_node *node = pxc_node_get(plan->study->root, "compensation");
    if (!node)
        return true;
    pxc_node *common = pxc_node_require(node, "emission", error);
    pxc_node *laws = common ? pxc_node_require(node, "laws", error) : NULL;
    pxc_nodes entries;
    if (!laws || !read_scale(plan, node, error) || !pxc_node_entries(laws, &entries, error))
        return false;
    const pxc_bench *shared = NULL;
    PXC_EACH (entry, entries) {
        pxc_law law = {.node = *entry,
                       .points = PXC_NEW(plan->arena, pxc_law_point, plan->grays.count)};
        if (!pxc_node_key_name(*entry, &law.name, error) || !pxc_node_map(*entry, error) ||
            !read_limits(plan, &law, error))
            return false;
        /* These stand beside the laws in the summary. */
        if (g_str_equal(law.name, "target") || g_str_equal(law.name, "numerical_error"))
            return pxc_node_fail(*entry, error,
                                 "the summary uses the name %s itself; give the law another",
                                 law.name);
        pxc_node *changes = pxc_node_get(*entry, "emission");
        if (!changes && !shared)
            shared = pxc_bench_add(plan, "emission", common, error);
        /* Keys are checked in the merged copy, when the plan is sealed. */
        pxc_node_skip(changes);
        law.bench =
            changes ? pxc_bench_add(plan, pxc_arena_printf(plan->arena, "emission_%s", law.name),
                                    pxc_tree_merge(pxc_tree_copy(common), pxc_tree_copy(changes)),
                                    error)
                    : shared;
        if (!law.bench)
            return false;
        PXC_PUSH(plan->arena, plan->laws, law);
    }
    if (!shared)
        pxc_node_skip(common);
    return entries.count || pxc_node_fail(laws, error, "name at least one law, such as none: {}");
}

static bool read_emission(pxc_plan *plan, emission *self, pxc_error *error)
{
    const pxc_bench *bench = self->law->bench;
    const pxc_netlist *netlist = bench->deck->netlist;
    const pxc_node *data = pxc_node_require(bench->node, "data", error);
    const pxc_node *current = data ? pxc_node_require(bench->node, "current", error) : NULL;
    const char *name = NULL;
    if (!current || !pxc_node_text(data, &name, error))
        return false;
    self->data_knob = pxc_deck_adjust(bench->deck, name, data, error);
    if (self->data_knob == PXC_NONE)
        return false;
    pxc_names measures = {0};
    PXC_EACH (measure, netlist->measures)
        PXC_PUSH(plan->arena, measures, measure->name);
    size_t measure = 0;
    if (!pxc_node_choice(current, measures, &measure, error))
        return false;
    self->match = self->current = measures.at[measure];
    self->range[0] = self->range[1] = NAN;
    const pxc_node *dac = pxc_node_get(bench->node, "dac");
    self->dac = dac ? pxc_converters_find(plan->converters, dac, error) : NULL;
    if (dac && !self->dac)
        return false;
    if (dac && self->dac->type->stage != PXC_STAGE_DAC)
        return pxc_node_fail(dac, error, "%s is not a DAC", self->dac->name);
    if (dac)
        memcpy(self->range, self->dac->range, sizeof self->range);
    size_t **lists[] = {&self->slope_columns, &self->needed_columns, &self->fitted_columns};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        *lists[i] = PXC_NEW(plan->arena, size_t, plan->grays.count);
    return pxc_node_range(pxc_node_get(bench->node, "range"), self->range, error) &&
           pxc_node_text(pxc_node_get(bench->node, "match"), &self->match, error);
}

static pxc_scope scope_at(pxc_plan *plan, const emission *self, size_t gray)
{
    const double level = (double)plan->grays.at[gray];
    const size_t base = self->law->points[gray].base_column;
    pxc_scope scope = {.sight = PXC_SEES_READINGS, .bench = self->law->bench};
    PXC_PUSH(plan->arena, scope.locals, (pxc_local){"gray", {.constant = level}});
    PXC_PUSH(plan->arena, scope.locals,
             (pxc_local){"target", {.constant = pxc_gray_current(plan->scale, level)}});
    const pxc_operand of_base = {.kind = PXC_OPERAND_COLUMN, .of_nominal = true, .index = base};
    if (base != PXC_NONE)
        PXC_PUSH(plan->arena, scope.locals, (pxc_local){"base", of_base});
    return scope;
}

static const char *name_at(const pxc_plan *plan, const char *stem, const emission *self,
                           size_t gray)
{
    return pxc_arena_printf(plan->arena, "%s_%s_%zu", stem, self->law->name, plan->grays.at[gray]);
}

static size_t find_local(const pxc_scope *scope, const char *name)
{
    PXC_EACH (local, scope->locals)
        if (g_ascii_strcasecmp(local->name, name) == 0 && local->operand.kind == PXC_OPERAND_COLUMN)
            return local->operand.index;
    return PXC_NONE;
}

/* Simulates emission with the data in a column. Fills in point's current and judged columns. */
static bool add_emission(pxc_plan *plan, const emission *self, size_t gray, const char *prefix,
                         pxc_law_point *point, pxc_error *error)
{
    const pxc_column data = plan->columns.at[point->data_column];
    const pxc_bench_use use = {
        .name = name_at(plan, pxc_arena_printf(plan->arena, "%semission", prefix), self, gray),
        .prefix = prefix,
        .suffix = name_at(plan, "", self, gray),
        .kind = data.kind == PXC_COLUMN_DATA ? PXC_COLUMN_EMISSION : data.kind,
        .roles = data.roles,
        .current = self->current};
    pxc_scope scope = scope_at(plan, self, gray);
    const pxc_drive drive = {self->data_knob,
                             pxc_formula_of_column(plan, point->data_column, false)};
    if (!pxc_steps_add_bench(plan, &scope, use, drive, error))
        return false;
    point->current_column = find_local(&scope, self->current);
    point->judged_column = find_local(&scope, self->match);
    return point->judged_column != PXC_NONE ||
           pxc_node_fail(pxc_node_get(self->law->bench->node, "match"), error,
                         "\"%s\" is no measure or derived value of this bench", self->match);
}

/* Adds the search for the data that meets the target. Returns the answer's column. */
static size_t add_search(pxc_plan *plan, emission *self, size_t gray, pxc_role role,
                         pxc_formula start, pxc_error *error)
{
    const bool nominal = role == PXC_ROLE_NOMINAL;
    const char *prefix = nominal ? "base_" : "trial_";
    const pxc_column_kind kind = nominal ? PXC_COLUMN_INTERNAL : PXC_COLUMN_TRAINING;
    const pxc_place place = self->law->node->place;
    if (isnan(self->range[0])) {
        pxc_node_fail(self->law->bench->node, error,
                      "give a dac, or a range in which to look for the data");
        return PXC_NONE;
    }
    const size_t at = plan->steps.count;
    const pxc_column answer = {name_at(plan, nominal ? "base" : "needed", self, gray), "", kind,
                               role};
    const pxc_column trial = {name_at(plan, nominal ? "base_data" : "trial_data", self, gray), "",
                              kind, role};
    const pxc_column slope = {name_at(plan, nominal ? "base_slope" : "trial_slope", self, gray), "",
                              PXC_COLUMN_INTERNAL, role};
    const size_t first = pxc_steps_add(plan, (pxc_step){.kind = PXC_STEP_SOLVE, .formula = start},
                                       answer, place, error);
    pxc_law_point point = {.data_column = first + 1};
    if (first == PXC_NONE || pxc_columns_add(plan, trial, place, error) == PXC_NONE ||
        pxc_columns_add(plan, slope, place, error) == PXC_NONE ||
        !add_emission(plan, self, gray, prefix, &point, error))
        return PXC_NONE;
    plan->steps.at[at].solve =
        (pxc_solve_step){.body_steps = plan->steps.count - at - 1,
                         .trial_column = first + 1,
                         .slope_column = first + 2,
                         .match_column = point.judged_column,
                         .nominal_slope_column = nominal ? PXC_NONE : self->slope_columns[gray],
                         .target = pxc_gray_current(plan->scale, (double)plan->grays.at[gray]),
                         .tolerance = nominal ? nominal_tolerance : training_tolerance,
                         .range = {self->range[0], self->range[1]}};
    if (nominal)
        self->slope_columns[gray] = first + 2;
    return first;
}

static bool is_fitted(const emission *self)
{
    return pxc_node_get(self->law->node, "fit") != NULL;
}

static bool needs_base(const emission *self)
{
    const pxc_node *data = pxc_node_get(self->law->node, "data");
    pxc_error reported_later;
    const pxc_expr *expr =
        data && data->text ? pxc_expr_parse(data->arena, data->text, data->place, &reported_later)
                           : NULL;
    return !expr || pxc_names_find(pxc_expr_names(expr), "base") != PXC_NONE;
}

/* An earlier law on the same bench, whose searches serve this one too. */
static const emission *find_twin(const emission *self, bool (*searches)(const emission *))
{
    for (const emission *other = self->first; other < self; other++)
        if (other->law->bench == self->law->bench && searches(other))
            return other;
    return NULL;
}

static bool add_base(pxc_plan *plan, emission *self, size_t gray, pxc_error *error)
{
    pxc_law_point *point = &self->law->points[gray];
    if (!needs_base(self))
        return true;
    const emission *twin = find_twin(self, needs_base);
    if (twin)
        self->slope_columns = twin->slope_columns;
    point->base_column =
        twin ? twin->law->points[gray].base_column
             : add_search(plan, self, gray, PXC_ROLE_NOMINAL, (pxc_formula){0}, error);
    return point->base_column != PXC_NONE;
}

static bool add_needed(pxc_plan *plan, emission *self, size_t gray, pxc_error *error)
{
    if (!is_fitted(self))
        return true;
    if (pxc_node_get(self->law->node, "data"))
        return pxc_node_fail(self->law->node, error, "give either data or fit");
    const pxc_scope scope = scope_at(plan, self, gray);
    const pxc_node *guess = pxc_node_get(self->law->node, "start");
    pxc_formula start = pxc_formula_of_column(plan, self->law->points[gray].base_column, true);
    if (guess && !pxc_formula_read(plan, &scope, guess, &start, error))
        return false;
    const emission *twin = find_twin(self, is_fitted);
    self->needed_columns[gray] = twin ? twin->needed_columns[gray]
                                      : add_search(plan, self, gray, PXC_ROLE_TRAIN, start, error);
    return self->needed_columns[gray] != PXC_NONE;
}

static bool add_fit(pxc_plan *plan, emission *self, size_t gray, pxc_error *error)
{
    if (!is_fitted(self))
        return true;
    const pxc_scope scope = scope_at(plan, self, gray);
    const pxc_column column = {name_at(plan, "law", self, gray), "", PXC_COLUMN_INTERNAL,
                               PXC_ALL_ROLES};
    self->fitted_columns[gray] = pxc_steps_add_fit(
        plan, &scope, self->law->node, pxc_node_get(self->law->node, "fit"),
        pxc_formula_of_column(plan, self->needed_columns[gray], false), column, error);
    return self->fitted_columns[gray] != PXC_NONE;
}

/* Gives the conversion that was added last the law's offset in codes, if it has one. */
static bool add_code_offset(pxc_plan *plan, const emission *self, const pxc_scope *scope,
                            pxc_error *error)
{
    const pxc_node *codes = pxc_node_get(self->law->node, "code_offset");
    if (codes && !self->dac)
        return pxc_node_fail(codes, error,
                             "this is added to a DAC's code, so emission needs a dac");
    return !codes ||
           pxc_formula_read(plan, scope, codes,
                            &plan->steps.at[plan->steps.count - 1].convert.code_offset, error);
}

static bool add_verification(pxc_plan *plan, emission *self, size_t gray, pxc_error *error)
{
    pxc_law_point *point = &self->law->points[gray];
    const pxc_scope scope = scope_at(plan, self, gray);
    const pxc_node *data = pxc_node_get(self->law->node, "data");
    pxc_step step = {.kind = PXC_STEP_FORMULA};
    if (!data)
        step.formula = is_fitted(self)
                           ? pxc_formula_of_column(plan, self->fitted_columns[gray], false)
                           : pxc_formula_of_column(plan, point->base_column, true);
    else if (!pxc_formula_read(plan, &scope, data, &step.formula, error))
        return false;
    const pxc_column column = {name_at(plan, "data", self, gray), self->dac ? "V" : "",
                               PXC_COLUMN_DATA, PXC_ROLE_NOMINAL | PXC_ROLE_VERIFY};
    const pxc_place place = self->law->node->place;
    point->data_column =
        self->dac ? pxc_steps_add_conversion(plan, self->dac, step.formula, column, place, error)
                  : pxc_steps_add(plan, step, column, place, error);
    return point->data_column != PXC_NONE && add_code_offset(plan, self, &scope, error) &&
           add_emission(plan, self, gray, "", point, error);
}

bool pxc_laws_add_steps(pxc_plan *plan, pxc_error *error)
{
    emission *all = PXC_NEW(plan->arena, emission, plan->laws.count);
    for (size_t i = 0; i < plan->laws.count; i++) {
        all[i] = (emission){.first = all, .law = &plan->laws.at[i]};
        if (!read_emission(plan, &all[i], error))
            return false;
    }
    /* Pass by pass, so that training pixels meet the fits only when all searches are done. */
    bool (*const passes[])(pxc_plan *, emission *, size_t,
                           pxc_error *) = {add_base, add_needed, add_fit, add_verification};
    for (size_t pass = 0; pass < G_N_ELEMENTS(passes); pass++)
        for (size_t law = 0; law < plan->laws.count; law++)
            for (size_t gray = 0; gray < plan->grays.count; gray++)
                if (!passes[pass](plan, &all[law], gray, error))
                    return false;
    return true;
}
