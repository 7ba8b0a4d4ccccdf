/* run.db: a run's input files, its rows, and JSON documents for all else. docs/long-runs.md
 * describes the format. The functions that put are thread-safe, and each commits at once. */
#pragma once

#include "base/json.h"
#include "base/sources.h"
#include "store/row.h"

enum {
    PXC_STORE_FORMAT = 1
};

typedef struct pxc_store pxc_store;

/* Refuses a folder that holds an earlier run, or parts of one. */
bool pxc_store_check_vacant(const char *folder, pxc_error *error);

/* Makes the folder and a new run.db, and keeps other runs out until it is closed. With replace,
 * an earlier run's files are removed first. */
pxc_store *pxc_store_create(const char *folder, bool replace, pxc_error *error);

/* A store with no folder, which is gone once it is closed. */
pxc_store *pxc_store_create_in_memory(pxc_error *error);

/* Opens a run to read it, even while it is going on. */
pxc_store *pxc_store_open(const char *folder, pxc_error *error);

/* Opens an existing run.db, and keeps other runs out until it is closed. If the run was stopped
 * before it began, the document "run" is empty. */
pxc_store *pxc_store_reopen(const char *folder, pxc_error *error);

/* Readies a reopened store for writing, and removes the files that will no longer match it. */
bool pxc_store_continue(pxc_store *store, pxc_error *error);

void pxc_store_close(pxc_store *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(pxc_store, pxc_store_close)

const char *pxc_store_folder(const pxc_store *store);

bool pxc_store_put_document(pxc_store *store, const char *name, const json_t *document,
                            pxc_error *error);

/* A new reference; an empty object if the run has no such document, and NULL on error. */
json_t *pxc_store_get_document(pxc_store *store, const char *name, pxc_error *error);

bool pxc_store_put_sources(pxc_store *store, const pxc_sources *sources, pxc_error *error);
pxc_sources *pxc_store_get_sources(pxc_store *store, pxc_arena *arena, pxc_error *error);

/* Says what the values of rows are. It comes before the first row. */
bool pxc_store_put_columns(pxc_store *store, pxc_names columns, pxc_error *error);
bool pxc_store_get_columns(pxc_store *store, pxc_arena *arena, pxc_names *columns,
                           pxc_error *error);

/* Replaces the row of the same corner, role and index. */
bool pxc_store_put_row(pxc_store *store, const pxc_row *row, pxc_error *error);

/* The same, and also keeps the row as it stood in that round of training, which is what that
 * round's fit saw. */
bool pxc_store_put_checkpoint(pxc_store *store, const pxc_row *row, size_t round, pxc_error *error);

/* Replaces *row with its checkpoint of that round, if there is one. Thread-safe. */
bool pxc_store_get_checkpoint(pxc_store *store, pxc_row *row, size_t round, bool *found,
                              pxc_error *error);

/* Whether that verified sample is finished. Thread-safe. */
bool pxc_store_has_sample(pxc_store *store, size_t corner, size_t index, bool *found,
                          pxc_error *error);

typedef struct {
    size_t rows;     /* of any role */
    size_t verified; /* and finished */
    size_t end;      /* one past the highest index of those */
    size_t runs;     /* the simulations behind all rows */
} pxc_row_counts;

bool pxc_store_count_rows(pxc_store *store, pxc_row_counts *counts, pxc_error *error);

typedef enum {
    PXC_PART_TRAINING, /* nominal and training rows, their checkpoints, "observed" and "fits" */
    PXC_PART_VERIFIED
} pxc_store_part;

/* Copies all of that part or none of it, from a run with the same columns. */
bool pxc_store_copy(pxc_store *to, pxc_store *from, pxc_store_part part, pxc_error *error);

/* Equal for two runs only if their nominal and training rows are. Free it with g_free(). */
char *pxc_store_digest_training(pxc_store *store, pxc_error *error);

/* Takes over what the row owns. */
typedef void pxc_row_fn(void *context, pxc_row row);

/* Gives every row, by corner, role and index, with its values in the order of columns. Columns
 * are matched by name, so a later release may add or move some. */
bool pxc_store_get_rows(pxc_store *store, pxc_names columns, pxc_row_fn *take, void *context,
                        pxc_error *error);
