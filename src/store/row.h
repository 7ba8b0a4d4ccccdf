/* One sample at one corner: all that was drawn, measured and worked out for it. */
#pragma once

#include "base/arena.h"

/* Bits, so that a step can name the roles that take it. run.db holds these values. */
typedef enum {
    PXC_ROLE_NOMINAL = 1, /* no variation and no noise */
    PXC_ROLE_TRAIN = 2,
    PXC_ROLE_VERIFY = 4,
    PXC_ALL_ROLES = 7
} pxc_role;

typedef struct {
    size_t corner;
    pxc_role role;
    size_t index; /* within its role */
    size_t next_step;
    bool finished;
    unsigned runs;
    /* The row owns these four. Each is NULL if there is nothing to say. */
    char *failure; /* one word, such as "timeout" */
    char *detail;
    char *clipped;  /* the columns that clipped, with spaces between */
    char *retried;  /* the simulations that needed safer options, likewise */
    double *values; /* one for each column; NaN where there is none yet */
} pxc_row;

void pxc_row_init(pxc_row *row, size_t corner, pxc_role role, size_t index, size_t columns);
void pxc_row_clear(pxc_row *row);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pxc_row, pxc_row_clear)

/* Finishes the row as failed. */
void pxc_row_fail(pxc_row *row, const char *failure, const char *format, ...) G_GNUC_PRINTF(3, 4);

static inline bool pxc_row_ok(const pxc_row *row)
{
    return row->finished && !row->failure;
}

const char *pxc_role_name(pxc_role role);

/* For the lists `clipped` and `retried`. */
void pxc_words_add(char **words, const char *word);
bool pxc_words_have(const char *words, const char *word);
