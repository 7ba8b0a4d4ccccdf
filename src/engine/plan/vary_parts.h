/* What the files behind vary.h share. Nothing else includes it. */
#pragma once

#include "engine/plan/plan.h"

#include <string.h>

/* One entry of "vary", and the inputs that it made. */
typedef struct {
    pxc_node *node;
    pxc_node *size; /* its "at_size"; may be NULL */
    size_t first, end;
} pxc_vary_entry;

typedef PXC_LIST(pxc_vary_entry) pxc_vary_entries;

/* The length of "x1.m2." in "x1.m2.delvto"; 0 for a top-level parameter. */
static inline size_t pxc_path_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot + 1 - name) : 0;
}

/* Reads each "at_size", and sets the inputs' width_scales. */
bool pxc_vary_scale_by_size(pxc_plan *plan, pxc_vary_entries entries, pxc_error *error);

/* Reads each "correlation", and sets the plan's. */
bool pxc_vary_correlate(pxc_plan *plan, pxc_vary_entries entries, pxc_error *error);
