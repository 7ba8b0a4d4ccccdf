/* Importance sampling of rare failures, in the space where the inputs are standard normals.
 *
 * It goes in stages, each of which follows from the outcomes of those before: plain samples; widely
 * scattered ones; rounds that close in on the likeliest point of each way to fail; and last the
 * weighted samples, drawn around those points. The rate comes from the last stage alone, whose
 * distribution is fixed before it starts, so the search cannot bias it. */
#pragma once

#include "base/arena.h"
#include "sample/stream.h"

enum {
    PXC_IMPORTANCE_LEAST_SAMPLES = 400,
    PXC_IMPORTANCE_MOST_DIMENSIONS = 1000
};

typedef struct pxc_importance pxc_importance;

typedef enum {
    PXC_IMPORTANCE_PLAIN,
    PXC_IMPORTANCE_SEARCH,
    PXC_IMPORTANCE_WEIGHTED
} pxc_importance_kind;

typedef struct {
    pxc_importance_kind kind;
    size_t first, end; /* its samples */
} pxc_importance_stage;

/* The arena owns it. */
pxc_importance *pxc_importance_new(pxc_arena *arena, size_t dimensions, size_t limits,
                                   size_t samples);

pxc_importance_stage pxc_importance_current(const pxc_importance *self);

/* Fills the point of a sample of the current stage, and returns its weight: NaN for a plain
 * sample, 0 for one of the search. Thread-safe. */
double pxc_importance_draw(const pxc_importance *self, size_t index, pxc_stream stream,
                           double *point);

/* Takes a sample's outcome: for each limit, by how much it is broken, which is 0 or less if it is
 * kept and NaN if that is unknown. Thread-safe for different samples. */
void pxc_importance_record(pxc_importance *self, size_t index, const double *point,
                           const double *excess);

/* Goes on to the next stage, once all of this one is recorded. False after the last. */
bool pxc_importance_advance(pxc_importance *self);

/* Whether the search ran out of samples while it was still finding new ways to fail. */
bool pxc_importance_was_cut_short(const pxc_importance *self);
