#include "engine/plan/yield.h"

#include "engine/plan/columns.h"
#include "engine/plan/steps.h"
#include "stats/importance.h"

#include <math.h>

enum {
    DEFAULT_STEERED_SAMPLES = 4000,
    FIRST_LOOK = 64
};

static bool read_specs(pxc_plan *plan, pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(pxc_node_get(plan->study->root, "specs"), &entries, error))
        return false;
    PXC_EACH (each, entries) {
        pxc_node *entry = *each;
        pxc_spec spec = {pxc_steps_require_value(plan, entry->key, entry, error), -INFINITY,
                         INFINITY};
        if (spec.column == PXC_NONE || !pxc_node_map(entry, error) ||
            !pxc_node_number(pxc_node_get(entry, "min"), &spec.min, error) ||
            !pxc_node_number(pxc_node_get(entry, "max"), &spec.max, error))
            return false;
        if (!pxc_node_check_all_read(entry, error))
            return false;
        if ((isinf(spec.min) && isinf(spec.max)) || spec.min > spec.max)
            return pxc_node_fail(entry, error, "give a min, a max, or both with min below max");
        PXC_PUSH(plan->arena, plan->specs, spec);
    }
    return true;
}

static bool read_importance(pxc_plan *plan, pxc_error *error)
{
    pxc_node *root = plan->study->root;
    const pxc_node *node = pxc_node_get(root, "sampler");
    if (!plan->specs.count)
        return pxc_node_fail(node, error,
                             "importance sampling seeks samples outside the specs, and there are "
                             "none; add \"specs\"");
    if (!plan->drawn.count || pxc_node_get(root, "table"))
        return pxc_node_fail(node, error,
                             "importance sampling steers only what \"vary\" draws, not a table's "
                             "rows or a library's own random numbers; give the spreads there");
    if (plan->drawn.count > PXC_IMPORTANCE_MOST_DIMENSIONS)
        return pxc_node_fail(node, error,
                             "%zu quantities vary, over the limit of %d for importance sampling; "
                             "keep those that a plain run's sensitivity shows to matter",
                             plan->drawn.count, PXC_IMPORTANCE_MOST_DIMENSIONS);
    if (!pxc_node_get(root, "samples"))
        plan->samples = DEFAULT_STEERED_SAMPLES;
    if (plan->samples < PXC_IMPORTANCE_LEAST_SAMPLES)
        return true;
    plan->weight_column = pxc_columns_add(
        plan, (pxc_column){"weight", "", PXC_COLUMN_INPUT, PXC_ROLE_VERIFY}, node->place, error);
    return plan->weight_column != PXC_NONE;
}

bool pxc_yield_read(pxc_plan *plan, pxc_error *error)
{
    pxc_node *root = plan->study->root;
    const pxc_node *yield = pxc_node_get(root, "yield");
    const pxc_node *stop = pxc_node_get(root, "stop_early");
    if (!read_specs(plan, error) || !pxc_node_fraction(yield, &plan->yield, NULL, error) ||
        !pxc_node_flag(stop, &plan->stops_early, error))
        return false;
    if (yield && !(plan->yield > 0 && plan->yield < 1))
        return pxc_node_fail(yield, error,
                             "must be above 0 and below 100%%, as in 99.9%% or 0.999; without it, "
                             "no sample may break a spec");
    if (yield && !plan->specs.count)
        return pxc_node_fail(yield, error, "this is the share within the specs; add \"specs\"");
    if (plan->stops_early && !yield)
        return pxc_node_fail(stop, error, "give the yield to decide on, as in yield: 99%%");
    if (plan->stops_early && (plan->sampler != &pxc_sampler_random || pxc_node_get(root, "table")))
        return pxc_node_fail(stop, error,
                             "needs independent samples; use sampler: random, and no table");
    return plan->sampler != &pxc_sampler_importance || read_importance(plan, error);
}

bool pxc_spec_broken(const pxc_spec *spec, const pxc_row *row)
{
    const double value = row->values[spec->column];
    return !row->failure && !(value >= spec->min && value <= spec->max);
}

bool pxc_row_passes(const pxc_plan *plan, const pxc_row *row)
{
    PXC_EACH (spec, plan->specs)
        if (pxc_spec_broken(spec, row))
            return false;
    return !row->failure;
}

pxc_yield_outcome pxc_yield_judge(const pxc_plan *plan, pxc_interval fail_rate)
{
    return fail_rate.high <= 1 - plan->yield ? PXC_YIELD_REACHED
           : fail_rate.low > 1 - plan->yield ? PXC_YIELD_MISSED
                                             : PXC_YIELD_UNDECIDED;
}

size_t pxc_yield_next_look(size_t samples)
{
    size_t look = FIRST_LOOK;
    while (look <= samples)
        look += look / 6;
    return look;
}
