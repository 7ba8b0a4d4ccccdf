#include "engine/plan/yield.h"

#include "engine/plan/columns.h"
#include "stats/importance.h"
#include "stats/replicates.h"

#include <math.h>

enum {
    DEFAULT_STEERED_SAMPLES = 4000,
    FIRST_LOOK = 64
};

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
    if (!pxc_node_fraction(yield, &plan->yield, NULL, error) ||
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

static bool counts(const pxc_plan *plan, const pxc_spec *spec, const pxc_row *row)
{
    return spec ? pxc_spec_broken(spec, row) : !pxc_row_passes(plan, row);
}

static bool starts_with(pxc_rows rows, size_t samples)
{
    return samples && rows.count >= samples && rows.at[samples - 1].index == samples - 1;
}

size_t pxc_yield_replicates(const pxc_results *results, size_t corner)
{
    const pxc_plan *plan = results->plan;
    const pxc_rows rows = results->corners[corner].verified;
    PXC_EACH (input, plan->inputs)
        if (input->table_values)
            return 1;
    return plan->drawn.count && starts_with(rows, rows.count)
               ? plan->sampler->replicates(plan->samples)
               : 1;
}

static pxc_fail_rate plain_rate(const pxc_plan *plan, pxc_rows rows, size_t replicates,
                                const pxc_spec *spec)
{
    g_autofree double *failed = g_new(double, rows.count + 1);
    size_t hits = 0;
    for (size_t i = 0; i < rows.count; i++) {
        failed[i] = counts(plan, spec, &rows.at[i]);
        hits += failed[i] > 0;
    }
    if (plan->stops_early)
        return (pxc_fail_rate){.rate = {(double)hits / (double)rows.count,
                                        pxc_anytime_interval(hits, rows.count, 1 - plan->yield)},
                               .method = PXC_RATE_SEQUENTIAL};
    const pxc_replicated sample = {failed, rows.count, replicates};
    return (pxc_fail_rate){.rate = pxc_replicated_share(sample),
                           .method = pxc_replicated_share_is_exact(sample) ? PXC_RATE_EXACT
                                                                           : PXC_RATE_REPLICATES};
}

pxc_fail_rate pxc_yield_fail_rate(const pxc_results *results, size_t corner, const pxc_spec *spec)
{
    const pxc_plan *plan = results->plan;
    const pxc_corner_rows *rows = &results->corners[corner];
    const pxc_fail_rate plain =
        plain_rate(plan, rows->verified, pxc_yield_replicates(results, corner), spec);
    pxc_weights weights = {0};
    PXC_EACH (row, rows->steered) {
        const double weight = row->values[plan->weight_column];
        if (weight > 0)
            pxc_weights_add(&weights, counts(plan, spec, row) ? weight : 0);
    }
    if (!weights.count)
        return plain;
    /* With no failure among the weighted samples, only the plain ones say anything. */
    return (pxc_fail_rate){weights.sum > 0 ? pxc_weights_rate(weights) : plain.rate,
                           PXC_RATE_IMPORTANCE, weights};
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

bool pxc_yield_stops_at(const pxc_results *results, size_t corner, size_t samples)
{
    const pxc_plan *plan = results->plan;
    const pxc_rows rows = results->corners[corner].verified;
    if (!plan->stops_early || !starts_with(rows, samples) ||
        pxc_yield_next_look(samples - 1) != samples)
        return false;
    const pxc_fail_rate found = plain_rate(plan, (pxc_rows){rows.at, samples}, 1, NULL);
    return pxc_yield_judge(plan, found.rate.interval) != PXC_YIELD_UNDECIDED;
}
