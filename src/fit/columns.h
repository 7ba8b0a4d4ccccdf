/* Finds out what the columns of a measurement hold, and cuts them into sweeps. */
#pragma once

#include "fit/fit.h"

typedef struct {
    const char *words; /* that its heading starts with; see fit/facts.h */
    const char *unit;  /* that marks it if no words do; may be NULL */
} pxc_quantity;

typedef struct {
    const pxc_table_column *data;
    size_t quantity; /* an index into the caller's list, or PXC_NONE */
    const char *tag; /* the rest of the heading, as the 2 of "DrainI(2)" */
} pxc_role_column;

typedef struct {
    const pxc_table *table;
    PXC_LIST(pxc_role_column) all;
    const pxc_table_column *device; /* NULL if the table has no names of devices */
} pxc_roles;

pxc_roles pxc_roles_find(pxc_arena *arena, const pxc_table *table, const pxc_quantity *quantities,
                         size_t count);

size_t pxc_roles_count(const pxc_roles *roles, size_t quantity);

/* The column of this quantity that goes with `of`: the one with its tag, or else the nearest. */
const pxc_table_column *pxc_roles_partner(const pxc_roles *roles, const pxc_role_column *of,
                                          size_t quantity);

/* Requires that each column with a quantity holds numbers or nothing, and notes what they are. */
bool pxc_roles_accept(pxc_fit *fit, const pxc_roles *roles, const char *const *names,
                      pxc_error *error);

/* Fails for a table that lacks what is needed, and lists its headings. */
bool pxc_roles_fail(pxc_fit *fit, const pxc_roles *roles, const char *needed, const char *example,
                    pxc_error *error);

typedef PXC_LIST(size_t) pxc_rows;
typedef PXC_LIST(pxc_rows) pxc_row_sets;

/* The rows in which both x and y have a number, in one set for each device and each value of the
 * keys, which may be NULL. */
pxc_row_sets pxc_rows_group(pxc_arena *arena, const pxc_roles *roles, const double *x,
                            const double *y, const double *key, const double *second_key);

/* A pass over the range of x, and the way back if it is a double sweep. */
typedef struct {
    pxc_rows there, back;
} pxc_sweep;

typedef PXC_LIST(pxc_sweep) pxc_sweeps;

/* Each jump back to the start begins another sweep. The rows of each are sorted by x. */
pxc_sweeps pxc_rows_sweeps(pxc_arena *arena, pxc_rows rows, const double *x);

/* The level at which y stays flat at its top, as at an instrument's limit; or else infinity. */
double pxc_rows_plateau(const double *x, const double *y, size_t count);

/* The name of the device of a row: its label, or the column's tag, or else the file's name. */
const char *pxc_roles_device(pxc_arena *arena, const pxc_roles *roles, size_t row, const char *tag);
