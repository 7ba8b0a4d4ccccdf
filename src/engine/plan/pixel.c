#include "engine/plan/pixel.h"

#include "base/limits.h"
#include "engine/plan/steps.h"

enum {
    DEFAULT_STAGED_SAMPLES = 200
};

static bool read_estimates(pxc_plan *plan, pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(pxc_node_get(plan->study->root, "estimates"), &entries, error))
        return false;
    PXC_EACH (entry, entries) {
        const char *truth = NULL;
        pxc_estimate estimate = {pxc_steps_require_value(plan, (*entry)->key, *entry, error),
                                 PXC_NONE};
        if (estimate.sensed_column == PXC_NONE || !pxc_node_text(*entry, &truth, error))
            return false;
        estimate.true_column = pxc_steps_require_value(plan, truth, *entry, error);
        if (estimate.true_column == PXC_NONE)
            return false;
        pxc_column *sensed = &plan->columns.at[estimate.sensed_column];
        sensed->unit = *sensed->unit ? sensed->unit : plan->columns.at[estimate.true_column].unit;
        PXC_PUSH(plan->arena, plan->estimates, estimate);
    }
    return true;
}

static bool read_formula(pxc_plan *plan, const pxc_node *node, pxc_formula *formula,
                         pxc_error *error)
{
    return !node ||
           pxc_formula_read(plan, &(pxc_scope){.sight = PXC_SEES_READINGS}, node, formula, error);
}

static bool read_facts(pxc_plan *plan, pxc_error *error)
{
    pxc_node *node = pxc_node_get(plan->study->root, "pixel");
    pxc_pixel_facts *facts = &plan->pixel;
    facts->group = 1;
    return pxc_node_map(node, error) &&
           pxc_node_count(pxc_node_get(node, "transistors"), 1, 1000, &facts->transistors, error) &&
           pxc_node_count(pxc_node_get(node, "group"), 1, 1 << 20, &facts->group, error) &&
           read_formula(plan, pxc_node_get(node, "stored_bits"), &facts->stored_bits, error) &&
           read_formula(plan, pxc_node_get(node, "sensing_time"), &facts->sensing_time, error);
}

static bool read_stage_costs(pxc_plan *plan, pxc_error *error)
{
    const pxc_node *link = pxc_node_get(plan->study->root, "link");
    if (link && !(plan->stages & 1U << PXC_STAGE_LINK))
        return pxc_node_fail(link, error,
                             "the link carries an ADC's readings, and this study has none; "
                             "pixchar link studies it alone");
    bool wanted = link != NULL;
    PXC_EACH (converter, plan->converters)
        wanted |= (*converter)->ladder != NULL;
    const pxc_node *node = pxc_node_get(plan->study->root, "stage_costs");
    plan->staged_samples = wanted && plan->laws.count ? DEFAULT_STAGED_SAMPLES : 0;
    return pxc_node_count(node, 0, PXC_MAX_SAMPLES, &plan->staged_samples, error) &&
           (!plan->staged_samples || plan->laws.count ||
            pxc_node_fail(node, error,
                          "this is a cost in uniformity, so it needs \"compensation\""));
}

bool pxc_pixel_read(pxc_plan *plan, pxc_error *error)
{
    return read_estimates(plan, error) && read_facts(plan, error) && read_stage_costs(plan, error);
}
