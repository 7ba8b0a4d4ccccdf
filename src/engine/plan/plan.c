#include "engine/plan/plan.h"

#include "base/limits.h"
#include "engine/plan/bench.h"
#include "engine/plan/charts.h"
#include "engine/plan/columns.h"
#include "engine/plan/corners.h"
#include "engine/plan/departures.h"
#include "engine/plan/inputs.h"
#include "engine/plan/laws.h"
#include "engine/plan/pixel.h"
#include "engine/plan/size.h"
#include "engine/plan/steps.h"
#include "engine/plan/yield.h"

enum {
    DEFAULT_SAMPLES = 100,
    DEFAULT_TRAINING_SAMPLES = 100,
    DEFAULT_REPEATS = 3
};

static bool read_sampling(pxc_plan *plan, pxc_error *error)
{
    pxc_node *root = plan->study->root;
    size_t seed = 1;
    plan->samples = DEFAULT_SAMPLES;
    plan->repeats = DEFAULT_REPEATS;
    if (!pxc_node_count(pxc_node_get(root, "samples"), 1, PXC_MAX_SAMPLES, &plan->samples, error) ||
        !pxc_node_count(pxc_node_get(root, "seed"), 0, (size_t)1 << 53, &seed, error) ||
        !pxc_node_count(pxc_node_get(root, "repeats"), 0, PXC_MAX_SAMPLES, &plan->repeats, error))
        return false;
    plan->seed = seed;
    plan->sampler = pxc_sampler_read(pxc_node_get(root, "sampler"), error);
    return plan->sampler != NULL;
}

static bool read_benches(pxc_plan *plan, pxc_error *error)
{
    pxc_node *root = plan->study->root;
    pxc_node *benches = pxc_node_get(root, "benches");
    pxc_nodes entries;
    if (!pxc_node_entries(benches, &entries, error))
        return false;
    if (benches && pxc_node_get(root, "netlist"))
        return pxc_node_fail(benches, error, "give either one netlist or benches, not both");
    PXC_EACH (entry, entries) {
        const char *name = NULL;
        if (!pxc_node_key_name(*entry, &name, error) || !pxc_bench_add(plan, name, *entry, error))
            return false;
    }
    const bool emission_alone =
        pxc_node_get(root, "compensation") && !pxc_node_get(root, "netlist");
    if (!entries.count && !emission_alone && !pxc_bench_add(plan, "bench", root, error))
        return false;
    plan->chain_benches = plan->benches.count;
    plan->has_models = pxc_node_get(root, "models") != NULL;
    return pxc_laws_read(plan, error);
}

static bool read_training(pxc_plan *plan, pxc_error *error)
{
    pxc_node *node = pxc_node_get(plan->study->root, "training");
    const pxc_node *corner = pxc_node_get(node, "corner");
    const char *name = NULL;
    plan->training_samples = DEFAULT_TRAINING_SAMPLES;
    if (!pxc_node_map(node, error) || !pxc_node_text(corner, &name, error) ||
        !pxc_node_count(pxc_node_get(node, "samples"), 0, PXC_MAX_TRAINING_SAMPLES,
                        &plan->training_samples, error))
        return false;
    plan->training_corner = corner ? pxc_corners_find(plan, name, corner->place, error) : PXC_NONE;
    return !corner || plan->training_corner != PXC_NONE;
}

pxc_plan *pxc_plan_begin(pxc_study *study, pxc_error *error)
{
    pxc_plan *plan = PXC_NEW(study->arena, pxc_plan, 1);
    *plan = (pxc_plan){.study = study,
                       .arena = study->arena,
                       .weight_column = PXC_NONE,
                       .columns_by_name = pxc_arena_map(study->arena)};
    const bool read = pxc_size_check_lists(study, error) && read_sampling(plan, error) &&
                      read_benches(plan, error) && pxc_corners_read(plan, error) &&
                      read_training(plan, error) && pxc_benches_bind_corners(plan, error) &&
                      pxc_inputs_read(plan, error) &&
                      pxc_converters_read(study, &plan->converters, error);
    return read ? plan : NULL;
}

bool pxc_plan_add_steps(pxc_plan *plan, pxc_error *error)
{
    pxc_inputs_bind(plan);
    pxc_departures_find(plan);
    if (!pxc_steps_add_chain(plan, error) || !pxc_laws_add_steps(plan, error))
        return false;
    bool fits = false;
    PXC_EACH (step, plan->steps)
        fits |= step->kind == PXC_STEP_FIT;
    plan->training_samples = fits ? plan->training_samples : 0;
    return pxc_columns_read_units(plan, error) && pxc_yield_read(plan, error) &&
           pxc_pixel_read(plan, error) && pxc_charts_read(plan, error);
}

bool pxc_plan_seal(pxc_plan *plan, pxc_error *error)
{
    if (!pxc_node_check_all_read(plan->study->root, error))
        return false;
    PXC_EACH (bench, plan->benches) {
        if (!pxc_node_check_all_read((*bench)->node, error))
            return false;
        pxc_deck_seal((*bench)->deck);
    }
    return pxc_size_check_memory(plan, 0, error);
}

pxc_plan *pxc_plan_load(pxc_study *study, pxc_error *error)
{
    pxc_plan *plan = pxc_plan_begin(study, error);
    return plan && pxc_plan_add_steps(plan, error) && pxc_plan_seal(plan, error) ? plan : NULL;
}
