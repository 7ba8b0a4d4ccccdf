/* The study's keys "params", "corners" and "sweep". */
#pragma once

#include "engine/plan/plan.h"

bool pxc_corners_read(pxc_plan *plan, pxc_error *error);

/* The corner of that name, or PXC_NONE with an error that lists the others. */
size_t pxc_corners_find(const pxc_plan *plan, const char *name, pxc_place place, pxc_error *error);

/* Refuses text in kelvin or Fahrenheit as the value of a parameter whose name ends in "temp". */
bool pxc_corners_check_temperature(const char *name, const char *text, pxc_place place,
                                   pxc_error *error);

/* The same for the values of a map, such as a range or a spread, whose own key is that name. */
bool pxc_corners_check_temperatures(const pxc_node *entry, pxc_error *error);
