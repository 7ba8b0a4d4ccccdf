/* Refuses a study that is too large, before its parts are multiplied out. See docs/limits.md. */
#pragma once

#include "engine/plan/plan.h"

/* The lengths of the study's lists, before any of them is read. */
bool pxc_size_check_lists(const pxc_study *study, pxc_error *error);

/* Whether one more column fits, with the step that fills it. */
bool pxc_size_check_room(const pxc_plan *plan, pxc_place place, pxc_error *error);

/* Whether a plan may have that many columns. */
bool pxc_size_check_columns(size_t columns, pxc_place place, pxc_error *error);

/* Whether this many corners may each hold that many values. */
bool pxc_size_check_corners(size_t corners, size_t values, pxc_place place, pxc_error *error);

/* Whether this process may take the memory for the nominal and training rows, and for that many
 * samples more. A run holds them all when it reports, which is too late to find out. */
bool pxc_size_check_memory(const pxc_plan *plan, size_t samples, pxc_error *error);
