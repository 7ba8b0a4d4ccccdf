/* The study's "compensation": the gray scale, the emission bench, and the laws. */
#pragma once

#include "engine/plan/plan.h"

/* Reads the laws and loads their benches. Does nothing if the study has none. */
bool pxc_laws_read(pxc_plan *plan, pxc_error *error);

/* Adds, for each law and gray: the search for the data that the nominal pixel needs and that each
 * training pixel needs, the fit, and the emission that verifies the law. */
bool pxc_laws_add_steps(pxc_plan *plan, pxc_error *error);
