#include "engine/panel/panel.h"

#include "engine/plan/columns.h"
#include "engine/plan/corners.h"
#include "engine/plan/inputs.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SIMULATED = 100000,
    MOST_COMPARED = 16 /* bit depths, and sizes of group */
};

static bool read_raster(pxc_panel *self, pxc_error *error)
{
    const pxc_node *width = pxc_node_require(self->node, "width", error);
    const pxc_node *height = width ? pxc_node_require(self->node, "height", error) : NULL;
    const pxc_node *colours = pxc_node_get(self->node, "colours");
    pxc_raster *raster = &self->raster;
    raster->colours = 3;
    if (!height || !pxc_node_count(width, 2, PXC_MAX_PANEL_SIDE, &raster->width, error) ||
        !pxc_node_count(height, 2, PXC_MAX_PANEL_SIDE, &raster->height, error) ||
        !pxc_node_count(colours, 1, 3, &raster->colours, error))
        return false;
    if (raster->colours == 2)
        return pxc_node_fail(colours, error, "a panel has 1 colour or 3");
    return pxc_raster_subpixels(*raster) <= PXC_MAX_PANEL_SUBPIXELS ||
           pxc_node_fail(self->node, error,
                         "that is %zu subpixels, and the limit is %d; run a part of the panel",
                         pxc_raster_subpixels(*raster), PXC_MAX_PANEL_SUBPIXELS);
}

static bool read_laws(pxc_panel *self, pxc_error *error)
{
    const pxc_plan *plan = self->plan;
    if (!plan->laws.count)
        return pxc_node_fail(self->node, error,
                             "a panel shows currents, so the study needs \"compensation\"");
    pxc_names names = {0};
    PXC_EACH (law, plan->laws)
        PXC_PUSH(plan->arena, names, law->name);
    pxc_nodes items;
    if (!pxc_node_items(pxc_node_get(self->node, "laws"), &items, error))
        return false;
    PXC_EACH (item, items) {
        size_t law = 0;
        if (!pxc_node_choice(*item, names, &law, error))
            return false;
        PXC_EACH (earlier, self->laws)
            if (*earlier == &plan->laws.at[law])
                return pxc_node_fail(*item, error, "%s is listed twice", names.at[law]);
        PXC_PUSH(plan->arena, self->laws, &plan->laws.at[law]);
    }
    for (size_t law = 0; !items.count && law < names.count; law++)
        if (law == 0 || law + 1 == names.count)
            PXC_PUSH(plan->arena, self->laws, &plan->laws.at[law]);
    return true;
}

static bool check_memory(const pxc_panel *self, pxc_error *error)
{
    const size_t grays = self->plan->grays.count;
    const size_t each = self->laws.count * (grays + 1) + sizeof(float) * grays;
    const size_t mebibytes = pxc_raster_subpixels(self->raster) * each >> 20;
    if (grays > PXC_MAX_PANEL_GRAYS)
        return pxc_node_fail(self->node, error, "a panel takes at most %d of compensation.grays",
                             PXC_MAX_PANEL_GRAYS);
    return mebibytes <= PXC_MAX_PANEL_MIB ||
           pxc_node_fail(self->node, error,
                         "the pictures and the table would take %zu MiB, and the limit is %d; use "
                         "fewer laws, grays or pixels",
                         mebibytes, PXC_MAX_PANEL_MIB);
}

static bool read_corner(pxc_panel *self, pxc_error *error)
{
    pxc_plan *plan = self->plan;
    const pxc_node *node = pxc_node_get(self->node, "corner");
    const char *name = NULL;
    if (!pxc_node_text(node, &name, error))
        return false;
    self->corner = node ? pxc_corners_find(plan, name, node->place, error) : 0;
    return self->corner != PXC_NONE;
}

static bool read_instructions(pxc_panel *self, pxc_error *error)
{
    const pxc_node *node = pxc_node_get(self->node, "instructions");
    pxc_names names = {0};
    for (const pxc_kernels *const *set = pxc_kernel_sets; *set; set++)
        PXC_PUSH(self->plan->arena, names, (*set)->name);
    size_t set = 0;
    if (!pxc_node_choice(node, names, &set, error))
        return false;
    self->kernels = node ? pxc_kernel_sets[set] : pxc_kernels_best();
    return true;
}

static bool read_effort(pxc_panel *self, pxc_error *error)
{
    pxc_node *node = self->node;
    self->training = 800;
    self->checks = 500;
    self->refinements = 2;
    self->tolerance = 0.003;
    self->limit = 0.05;
    self->max_out_of_limits = PXC_NONE;
    return pxc_node_count(pxc_node_get(node, "training"), 20, MOST_SIMULATED, &self->training,
                          error) &&
           pxc_node_count(pxc_node_get(node, "checks"), 10, MOST_SIMULATED, &self->checks, error) &&
           pxc_node_count(pxc_node_get(node, "refinements"), 0, 10, &self->refinements, error) &&
           pxc_node_fraction(pxc_node_get(node, "tolerance"), &self->tolerance, NULL, error) &&
           pxc_node_fraction(pxc_node_get(node, "limit"), &self->limit, NULL, error) &&
           pxc_node_count(pxc_node_get(node, "max_out_of_limits"), 0, PXC_MAX_PANEL_SUBPIXELS,
                          &self->max_out_of_limits, error) &&
           read_instructions(self, error);
}

typedef struct {
    size_t at[MOST_COMPARED];
    size_t count;
} sizes;

static bool read_sizes(pxc_node *node, size_t most, sizes *list, pxc_error *error)
{
    pxc_nodes items;
    if (!node || !pxc_node_items(node, &items, error))
        return !node;
    if (!items.count || items.count > MOST_COMPARED)
        return pxc_node_fail(node, error, "list 1 to %d numbers", MOST_COMPARED);
    for (list->count = 0; list->count < items.count; list->count++) {
        size_t *size = &list->at[list->count];
        if (!pxc_node_count(items.at[list->count], 1, most, size, error))
            return false;
        if (list->count && *size <= size[-1])
            return pxc_node_fail(node, error, "list them in rising order, each once");
    }
    return true;
}

static bool read_table(pxc_panel *self, pxc_error *error)
{
    pxc_node *node = pxc_node_get(self->node, "table");
    sizes depths = {{4, 6, 8, 10, 12}, 5};
    sizes groups = {{1, 2, 4, 8}, 4};
    self->packing = (pxc_packing){.bits = 10, .group = 1};
    if (!pxc_node_map(node, error) ||
        !pxc_node_count(pxc_node_get(node, "bits"), 1, PXC_MAX_CORRECTION_BITS, &self->packing.bits,
                        error) ||
        !pxc_node_count(pxc_node_get(node, "group"), 1, PXC_MAX_CORRECTION_GROUP,
                        &self->packing.group, error) ||
        !read_sizes(pxc_node_get(node, "compare_bits"), PXC_MAX_CORRECTION_BITS, &depths, error) ||
        !read_sizes(pxc_node_get(node, "compare_groups"), PXC_MAX_CORRECTION_GROUP, &groups, error))
        return false;
    bool listed = false;
    for (size_t i = 0; i < groups.count * depths.count; i++) {
        const pxc_packing packing = {depths.at[i % depths.count], groups.at[i / depths.count]};
        listed |= packing.bits == self->packing.bits && packing.group == self->packing.group;
        PXC_PUSH(self->plan->arena, self->compared, packing);
    }
    if (!listed)
        PXC_PUSH(self->plan->arena, self->compared, self->packing);
    return true;
}

static bool read_image(pxc_panel *self, pxc_error *error)
{
    const pxc_node *node = pxc_node_get(self->node, "image");
    pxc_study *study = self->plan->study;
    self->image = pxc_picture_ramps(study->arena, self->raster.colours);
    if (!node || !pxc_picture_read(study, node, self->raster.colours, &self->image, error))
        return !node;
    const pxc_raster own = self->image.raster;
    if (own.width != self->raster.width || own.height != self->raster.height)
        pxc_study_note(study, "%s is %zu x %zu, and was stretched over the panel", node->text,
                       own.width, own.height);
    return true;
}

static pxc_pattern_context context_of(const pxc_panel *self, size_t input)
{
    const pxc_input *varied = &self->plan->inputs.at[input];
    return (pxc_pattern_context){
        .study = self->plan->study,
        .raster = self->raster,
        .random = pxc_stream_named(pxc_panel_stream(self, "patterns"), varied->name),
        .nominal = varied->nominal[self->corner],
        .gamma = self->plan->scale.gamma};
}

static bool read_variation(pxc_panel *self, pxc_node *entry, pxc_error *error)
{
    pxc_plan *plan = self->plan;
    const size_t input = pxc_inputs_add(plan, pxc_arena_lowercase(plan->arena, entry->key),
                                        "panel.variation", entry->place, error);
    pxc_nodes items = {&entry, 1};
    if (input == PXC_NONE || (entry->kind != PXC_NODE_MAP && entry->kind != PXC_NODE_NULL &&
                              !pxc_node_items(entry, &items, error)))
        return false;
    const pxc_pattern_context common = context_of(self, input);
    if (!isfinite(common.nominal))
        return pxc_node_fail(entry, error,
                             "only ngspice can work this value out; vary a plain parameter");
    for (size_t i = 0; entry->kind != PXC_NODE_NULL && i < items.count; i++) {
        pxc_pattern_context context = common;
        context.random = pxc_stream_at(common.random, i);
        pxc_panel_pattern added = {.input = input};
        if (!pxc_pattern_read(&added.pattern, items.at[i], &context, error))
            return false;
        PXC_PUSH(plan->arena, self->patterns, added);
    }
    return true;
}

static bool read_variations(pxc_panel *self, pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(pxc_node_get(self->node, "variation"), &entries, error))
        return false;
    PXC_EACH (entry, entries)
        if (!read_variation(self, *entry, error))
            return false;
    return true;
}

static bool read_draws(pxc_panel *self, pxc_error *error)
{
    const pxc_plan *plan = self->plan;
    pxc_names drawn = {0};
    PXC_EACH (input, plan->inputs) {
        if (!input->distribution)
            continue;
        PXC_PUSH(plan->arena, drawn, input->name);
        PXC_PUSH(plan->arena, self->draws,
                 (pxc_panel_draw){pxc_stream_named(pxc_panel_stream(self, "inputs"), input->name),
                                  input->is_global ? PXC_DRAWN_FOR_PANEL : PXC_DRAWN_FOR_SUBPIXEL});
    }
    pxc_nodes items;
    if (!pxc_node_items(pxc_node_get(self->node, "per_column"), &items, error))
        return false;
    PXC_EACH (item, items) {
        const char *name = NULL;
        if (!pxc_node_text(*item, &name, error))
            return false;
        const size_t draw = pxc_names_find(drawn, pxc_arena_lowercase(plan->arena, name));
        if (draw == PXC_NONE) {
            pxc_node_fail(*item, error, "\"vary\" draws nothing named \"%s\"", name);
            return pxc_error_suggest(error, name, drawn);
        }
        self->draws.at[draw].drawn_for = PXC_DRAWN_FOR_COLUMN;
    }
    return true;
}

static bool add_input(pxc_panel *self, const char *name, size_t *index, pxc_error *error)
{
    pxc_plan *plan = self->plan;
    const pxc_column column = {pxc_arena_printf(plan->arena, "panel_%s", name), "",
                               PXC_COLUMN_INPUT, PXC_ALL_ROLES};
    *index = pxc_columns_add(plan, column, self->node->place, error);
    if (*index == PXC_NONE)
        return false;
    PXC_PUSH(plan->arena, plan->inputs,
             (pxc_input){.name = column.name,
                         .global = PXC_NONE,
                         .nominal = PXC_NEW(plan->arena, double, plan->corners.count)});
    return true;
}

static bool add_image_inputs(pxc_panel *self, pxc_error *error)
{
    pxc_panel_inputs *own = &self->own;
    pxc_arena *arena = self->plan->arena;
    bool added = add_input(self, "gray", &own->gray, error) &&
                 add_input(self, "target", &own->target, error) &&
                 add_input(self, "table_error", &own->table_error, error);
    size_t next = 0;
    own->first_base = self->plan->inputs.count;
    own->first_weight = own->first_base + self->laws.count;
    PXC_EACH (law, self->laws)
        added = added &&
                add_input(self, pxc_arena_printf(arena, "base_%s", (*law)->name), &next, error);
    PXC_EACH (gray, self->plan->grays)
        added =
            added && add_input(self, pxc_arena_printf(arena, "weight_%zu", *gray), &next, error);
    return added;
}

static bool add_mismatch(pxc_panel *self, const pxc_node *spread, const char *name, size_t *input,
                         pxc_error *error)
{
    double sigma = 0;
    bool percent = false;
    if (!pxc_node_fraction(spread, &sigma, &percent, error) || !add_input(self, name, input, error))
        return false;
    if (percent && input == &self->own.dac_offset)
        return pxc_node_fail(spread, error, "give the offset in the DAC's own unit");
    const pxc_pattern_context context = context_of(self, *input);
    PXC_PUSH(self->plan->arena, self->patterns,
             (pxc_panel_pattern){*input, pxc_pattern_columns(&context, sigma)});
    return true;
}

static bool read_dac_mismatch(pxc_panel *self, pxc_error *error)
{
    pxc_node *node = pxc_node_get(self->node, "dac_mismatch");
    pxc_panel_inputs *own = &self->own;
    own->dac_offset = own->dac_gain = PXC_NONE;
    return !node ||
           (pxc_node_map(node, error) &&
            add_mismatch(self, pxc_node_get(node, "offset"), "dac_offset", &own->dac_offset,
                         error) &&
            add_mismatch(self, pxc_node_get(node, "gain"), "dac_gain", &own->dac_gain, error));
}

static bool read_droop(pxc_panel *self, const pxc_node **supply, pxc_error *error)
{
    pxc_node *node = pxc_node_get(self->node, "droop");
    pxc_panel_inputs *own = &self->own;
    own->white_droop = own->droop = PXC_NONE;
    if (!node)
        return true;
    pxc_droop droop = {0};
    *supply = pxc_node_map(node, error) ? pxc_node_require(node, "supply", error) : NULL;
    if (!*supply || !pxc_droop_read(&droop, node, error) ||
        !add_input(self, "white_droop", &own->white_droop, error) ||
        !add_input(self, "droop", &own->droop, error))
        return false;
    pxc_arena *arena = self->plan->arena;
    const double gamma = self->plan->scale.gamma;
    const pxc_pattern white = {.raster = self->raster,
                               .field = pxc_droop_grid(arena, &droop, self->raster, NULL, gamma)};
    PXC_PUSH(arena, self->patterns, (pxc_panel_pattern){own->white_droop, white});
    self->image_droop = pxc_droop_grid(arena, &droop, self->raster, &self->image, gamma);
    return true;
}

/* Only one corner teaches, and those after both it and the panel's are not run at all. */
static void settle(pxc_panel *self)
{
    pxc_plan *plan = self->plan;
    plan->training_corner = pxc_plan_teacher(plan, self->corner);
    plan->corners.count = MAX(self->corner, plan->training_corner) + 1;
    g_auto(pxc_row) nominal;
    pxc_inputs_draw(plan, &nominal, self->corner, PXC_ROLE_NOMINAL, 0);
    self->typical = memcpy(PXC_NEW(plan->arena, double, plan->inputs.count), nominal.values,
                           plan->inputs.count * sizeof(double));
}

pxc_panel *pxc_panel_load(pxc_study *study, pxc_error *error)
{
    pxc_panel *self = PXC_NEW(study->arena, pxc_panel, 1);
    self->node = pxc_node_require(study->root, "panel", error);
    if (!self->node || !pxc_node_map(self->node, error) || !read_raster(self, error))
        return NULL;
    self->plan = pxc_plan_begin(study, error);
    const pxc_node *supply = NULL;
    const bool loaded =
        self->plan && read_laws(self, error) && check_memory(self, error) &&
        read_corner(self, error) && read_effort(self, error) && read_table(self, error) &&
        read_image(self, error) && read_variations(self, error) && read_draws(self, error) &&
        add_image_inputs(self, error) && read_dac_mismatch(self, error) &&
        read_droop(self, &supply, error) && pxc_plan_add_steps(self->plan, error) &&
        pxc_panel_add_steps(self, supply, error) && pxc_plan_seal(self->plan, error);
    if (!loaded)
        return NULL;
    pxc_panel_prune(self);
    settle(self);
    return self;
}
