/* Finds instances by a pattern of their paths. */
#pragma once

#include "deck/netlist.h"

/* The arena owns it. */
pxc_paths *pxc_paths_new(pxc_arena *arena, pxc_instances instances);

/* The instances that a pattern such as "x1.m*" matches, in their own order. It is tried on each
 * path, and on ngspice's own name for it (m.x1.m2 for x1.m2), so that "m*" reaches every
 * transistor. Without a "#" it reaches all namesakes. Not thread-safe. */
pxc_instances pxc_paths_match(pxc_paths *paths, pxc_arena *arena, const char *pattern);
