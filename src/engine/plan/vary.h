/* The study's key "vary": which inputs are drawn, and how. */
#pragma once

#include "engine/plan/plan.h"

/* Adds the drawn inputs, and sets plan->drawn and plan->correlation. It comes before any other
 * input is added, so drawn input K takes coordinate K of a sampler's point. */
bool pxc_vary_read(pxc_plan *plan, pxc_error *error);
