/* Writes a CSV table cell by cell. The file appears whole or not at all. */
#pragma once

#include "base/output.h"

typedef struct {
    pxc_output output;
    bool row_started;
} pxc_csv;

bool pxc_csv_open(pxc_csv *csv, const char *folder, const char *name, pxc_error *error);
bool pxc_csv_finish(pxc_csv *csv, pxc_error *error);

/* Text that a spreadsheet would take for a formula gets an apostrophe in front. NULL is empty. */
void pxc_csv_text(pxc_csv *csv, const char *text);

/* Several cells of text; the list ends with NULL. */
void pxc_csv_texts(pxc_csv *csv, ...) G_GNUC_NULL_TERMINATED;

/* With every digit that it needs to be read back exactly. NaN is empty. */
void pxc_csv_number(pxc_csv *csv, double value);
void pxc_csv_count(pxc_csv *csv, size_t count);
void pxc_csv_end_row(pxc_csv *csv);
