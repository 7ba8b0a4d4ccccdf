/* An input's column holds its nominal value with its own draw. What a bench simulates departs from
 * that if the netlist works it out from other inputs, or gives it another nominal value. */
#pragma once

#include "engine/plan/plan.h"

/* Fills in each bench's `departs`, once the inputs are bound. */
void pxc_departures_find(pxc_plan *plan);

/* For a formula that belongs to no bench with this input: a bench whose value stands for all, or
 * NULL if the column does. Fails, blaming node, if there is no one value. */
bool pxc_departures_choose(const pxc_plan *plan, size_t input, const pxc_node *node,
                           const pxc_bench **chosen, pxc_error *error);
