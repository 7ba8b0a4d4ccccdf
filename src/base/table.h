/* The one reader of tables: corners, devices and curves. */
#pragma once

#include "base/sources.h"

typedef struct {
    const char *name;    /* the header, trimmed and in lower case */
    const char **cells;  /* trimmed; "" where empty */
    const double *value; /* in SI units, NaN where empty; NULL for a column of labels */
} pxc_table_column;

typedef struct {
    const pxc_source *source;
    PXC_LIST(pxc_table_column) columns;
    size_t rows;
    const size_t *lines;  /* of each row in the file */
    const char *how_read; /* one sentence for the user */
} pxc_table;

/* Reads a table with a header and at least one row. The arena owns it. */
const pxc_table *pxc_table_read(pxc_arena *arena, const pxc_source *source, pxc_error *error);

const pxc_table_column *pxc_table_find(const pxc_table *table, const char *name);

/* True if every cell of the column is a number; else names the first that is not. */
bool pxc_table_require_numbers(const pxc_table *table, const pxc_table_column *column,
                               pxc_error *error);
