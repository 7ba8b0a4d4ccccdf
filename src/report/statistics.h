/* The sections of a run's report that a design is signed off on. */
#pragma once

#include "report/run_report.h"

/* yield.c */
void pxc_report_yield(const pxc_run_report *report);
void pxc_report_out_of_spec(const pxc_run_report *report);
void pxc_digest_yield(GString *out, const json_t *summary);

/* tails.c */
void pxc_report_tails(const pxc_run_report *report);

/* sensitivity.c */
void pxc_report_sensitivity(const pxc_run_report *report);

typedef PXC_LIST(size_t) pxc_report_columns;

/* The first few columns that vary at a corner: those with a spec, and then the last law's currents,
 * or else the other results. */
pxc_report_columns pxc_report_key_columns(const pxc_run_report *report, size_t corner);

/* The worst corner; the first if none is. */
size_t pxc_report_worst_corner(const pxc_run_report *report);

/* The summary's object for a measure. */
const json_t *pxc_report_measure(const pxc_run_report *report, size_t corner, size_t column);
