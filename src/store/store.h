/* run.db: a run's input files, its rows, and JSON documents for all else. docs/outputs.md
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

/* Opens a run to read it, even while it is going on. */
pxc_store *pxc_store_open(const char *folder, pxc_error *error);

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

/* Replaces the row of the same corner, role and index. */
bool pxc_store_put_row(pxc_store *store, const pxc_row *row, pxc_error *error);

/* Takes over what the row owns. */
typedef void pxc_row_fn(void *context, pxc_row row);

/* Gives every row, by corner, role and index, with its values in the order of columns. Columns
 * are matched by name, so a later release may add or move some. */
bool pxc_store_get_rows(pxc_store *store, pxc_names columns, pxc_row_fn *take, void *context,
                        pxc_error *error);
