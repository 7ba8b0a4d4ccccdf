/* The statistics of a run, as summary.json holds them; docs/outputs.md lists the keys. */
#pragma once

#include "engine/results.h"

/* Adds "corners" to summary, and to its lists "warnings" and "missed". accuracy is what
 * pxc_accuracy_check() gave. */
void pxc_summary_describe(const pxc_results *results, const json_t *accuracy, json_t *summary);

/* Sets summary.verdict from what pxc_summary_describe() found. */
void pxc_summary_judge(const pxc_results *results, json_t *summary);

/* Whether a row that did not fail is outside the spec. */
bool pxc_spec_broken(const pxc_spec *spec, const pxc_row *row);
