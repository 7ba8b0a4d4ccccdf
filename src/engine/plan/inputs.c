#include "engine/plan/inputs.h"

#include "engine/plan/bench.h"
#include "engine/plan/columns.h"
#include "engine/plan/input_table.h"
#include "engine/plan/vary.h"

#include <string.h>

static const char *guess_unit(const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot)
        return "";
    const char *device = dot;
    while (device > name && device[-1] != '.')
        device--;
    static const char devices[] = "rclvi";
    static const char *const units[] = {"\xce\xa9", "F", "H", "V", "A"};
    const char *known = strchr(devices, *device);
    if (known && strcmp(dot, ".value") == 0)
        return units[known - devices];
    return strcmp(dot, ".delvto") == 0 ? "V" : "";
}

size_t pxc_inputs_declare(pxc_plan *plan, const char *name, const char *what, pxc_place place,
                          pxc_error *error)
{
    const size_t known = pxc_columns_find(plan, name);
    if (known != PXC_NONE)
        return known;
    if (!pxc_benches_have(plan, name)) {
        pxc_benches_fail_unknown(plan, what, name, place, error);
        return PXC_NONE;
    }
    const pxc_column column = {name, guess_unit(name), PXC_COLUMN_INPUT, PXC_ALL_ROLES};
    const size_t index = pxc_columns_add(plan, column, place, error);
    if (index != PXC_NONE)
        PXC_PUSH(plan->arena, plan->inputs,
                 (pxc_input){.name = name, .coordinate = index, .global = PXC_NONE});
    return index;
}

void pxc_inputs_find_nominals(pxc_plan *plan, size_t first)
{
    const size_t count = plan->inputs.count - first;
    if (!count)
        return;
    double *values = pxc_benches_values(plan, (pxc_names){plan->column_names.at + first, count});
    for (size_t i = 0; i < count; i++) {
        pxc_input *input = &plan->inputs.at[first + i];
        input->nominal = values + i * plan->corners.count;
        for (size_t corner = 0; input->is_global && corner < plan->corners.count; corner++)
            input->nominal[corner] = input->scales;
    }
}

size_t pxc_inputs_add(pxc_plan *plan, const char *name, const char *what, pxc_place place,
                      pxc_error *error)
{
    const size_t first = plan->inputs.count;
    const size_t index = pxc_inputs_declare(plan, name, what, place, error);
    pxc_inputs_find_nominals(plan, first);
    return index;
}

bool pxc_inputs_read(pxc_plan *plan, pxc_error *error)
{
    return pxc_vary_read(plan, error) && pxc_input_table_read(plan, error);
}

void pxc_inputs_bind(pxc_plan *plan)
{
    PXC_EACH (each, plan->benches) {
        pxc_bench *bench = *each;
        bench->input_knobs = PXC_NEW(plan->arena, size_t, plan->inputs.count);
        for (size_t i = 0; i < plan->inputs.count; i++)
            bench->input_knobs[i] = pxc_knobs_adjust(&bench->deck->knobs, plan->inputs.at[i].name);
    }
}

pxc_stream pxc_inputs_stream(const pxc_plan *plan, pxc_role role)
{
    return pxc_stream_at(pxc_stream_new(plan->seed), role);
}

void pxc_inputs_place(const pxc_plan *plan, pxc_row *row, const double *point)
{
    g_autofree double *shares = g_memdup2(point, plan->drawn.count * sizeof *point);
    pxc_correlation_apply(plan->correlation, shares);
    for (size_t i = 0; i < plan->drawn.count; i++) {
        const pxc_input *input = &plan->inputs.at[i];
        pxc_distribution spread = *input->distribution;
        spread.width *= input->width_scales ? input->width_scales[row->corner] : 1;
        double *value = &row->values[i];
        *value = pxc_distribution_quantile(&spread, input->nominal[row->corner],
                                           shares[input->coordinate]);
        if (input->global != PXC_NONE && plan->inputs.at[input->global].scales)
            *value *= row->values[input->global];
        else if (input->global != PXC_NONE)
            *value += row->values[input->global];
    }
}

void pxc_inputs_draw(const pxc_plan *plan, pxc_row *row, size_t corner, pxc_role role, size_t index)
{
    pxc_row_init(row, corner, role, index, plan->columns.count);
    for (size_t i = 0; i < plan->inputs.count; i++) {
        const pxc_input *input = &plan->inputs.at[i];
        row->values[i] = input->distribution
                             ? pxc_distribution_centre(input->distribution, input->nominal[corner])
                             : input->nominal[corner];
    }
    if (role == PXC_ROLE_NOMINAL)
        return;
    const pxc_design design = {.stream = pxc_stream_named(pxc_inputs_stream(plan, role), "inputs"),
                               .samples =
                                   role == PXC_ROLE_TRAIN ? plan->training_samples : plan->samples,
                               .dimensions = plan->drawn};
    g_autofree double *point = g_new(double, design.dimensions.count + 1);
    plan->sampler->draw(&design, index, point);
    pxc_inputs_place(plan, row, point);
    for (size_t i = 0; role == PXC_ROLE_VERIFY && i < plan->inputs.count; i++)
        if (plan->inputs.at[i].table_values)
            row->values[i] = plan->inputs.at[i].table_values[index];
}
