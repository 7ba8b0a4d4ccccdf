/* Short plain-text tables for the terminal. */
#pragma once

#include "base/json.h"

/* Appends lines whose cells are separated by tabs, aligned: the first column to the left, the
 * rest to the right. */
void pxc_digest_table(GString *out, const char *lines);

/* The headline figures of a Monte Carlo run's summary. */
void pxc_digest_run(GString *out, const json_t *summary);
