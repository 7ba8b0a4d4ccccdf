/* A stored run's rows, in memory and by corner. */
#pragma once

#include "engine/plan/plan.h"
#include "store/store.h"

typedef PXC_LIST(pxc_row) pxc_rows;

/* Whether rows that are in order have the first so many samples, with no gap. */
static inline bool pxc_rows_start_with(pxc_rows rows, size_t samples)
{
    return samples && rows.count >= samples && rows.at[samples - 1].index == samples - 1;
}

enum {
    PXC_ROW_LISTS = 3
};

typedef struct {
    pxc_row nominal;
    union {
        struct {
            pxc_rows training, verified; /* the finished ones, in order */
            pxc_rows steered; /* the verified ones that carry a weight, and so are no fair sample */
        };
        pxc_rows lists[PXC_ROW_LISTS]; /* those three, which is the order of samples.csv */
    };
} pxc_corner_rows;

typedef struct {
    const pxc_plan *plan;
    pxc_arena *arena;
    pxc_corner_rows *corners;
    size_t runs; /* the simulations behind them */
} pxc_results;

/* With no rows, not even nominal ones. */
pxc_results *pxc_results_new(const pxc_plan *plan);

/* Refuses rows that would not fit in memory. */
pxc_results *pxc_results_load(const pxc_plan *plan, pxc_store *store, pxc_error *error);
void pxc_results_free(pxc_results *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(pxc_results, pxc_results_free)

/* One value for each verified row, NaN where the row failed. The caller frees it with g_free(). */
double *pxc_results_column(const pxc_results *self, size_t corner, size_t column);

/* The nominal row that the formulas of this corner refer to. */
const pxc_row *pxc_results_nominal(const pxc_results *self, size_t corner);

/* The row with that number in samples.csv, or NULL. */
const pxc_row *pxc_results_find(const pxc_results *self, size_t corner, size_t sample);

/* Into how many independent replicates a corner's plain rows fall, in turn. */
size_t pxc_results_replicates(const pxc_results *self, size_t corner);
