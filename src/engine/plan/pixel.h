/* What a pixel study asks to have reported: its keys "estimates", "pixel" and "stage_costs". */
#pragma once

#include "engine/plan/plan.h"

/* Comes after the steps are added. Also refuses a link that no reading takes. */
bool pxc_pixel_read(pxc_plan *plan, pxc_error *error);
