/* The report of a Monte Carlo run. Each section is a function, so other jobs can borrow it. */
#pragma once

#include "engine/run/results.h"
#include "report/plot.h"

typedef struct {
    pxc_page *page;
    const pxc_plan *plan;
    const pxc_results *results;
    const json_t *summary;
    const json_t *observed;
    const char *folder; /* quoted for the shell, for the commands that the report gives */
} pxc_run_report;

enum {
    PXC_MOST_CORNERS_DRAWN = 7
};

void pxc_report_run(const pxc_run_report *report);

/* The summary's object for a corner. */
const json_t *pxc_report_corner(const pxc_run_report *report, size_t corner);

/* A column's values at a corner, NaN where a sample failed. The page owns them. */
double *pxc_report_values(const pxc_run_report *report, size_t corner, size_t column);

/* Says so if only the first `shown` corners are drawn or listed, which is the verb. */
void pxc_report_corners_shown(const pxc_run_report *report, size_t shown, const char *verb);

/* Draws a column's distribution at each corner, with its spec. */
void pxc_report_histogram(const pxc_run_report *report, size_t index);

/* waveforms.c */
void pxc_report_waveforms(pxc_page *page, const json_t *observed);

/* pixels.c */
void pxc_report_headline(const pxc_run_report *report);
void pxc_report_sensing(const pxc_run_report *report);
void pxc_report_currents(const pxc_run_report *report);
void pxc_report_uniformity(const pxc_run_report *report);

/* samples.c */
void pxc_report_worst(const pxc_run_report *report);
void pxc_report_failures(const pxc_run_report *report);
