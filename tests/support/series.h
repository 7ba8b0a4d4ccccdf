/* A circuit whose statistics have closed forms: sources in series, and their sum y. */
#pragma once

#include "support/harness.h"

/* Writes sum.cir, in which the parameters a, b (0) and gain (1) give y = gain * (a + b + v1 + ...)
 * with each source at 1 V; and sum.yaml, which names it and goes on with the given lines. */
void write_series(size_t sources, const char *lines);

/* A number in FOLDER/summary.json, under the corner "nominal". */
double at_nominal(const char *folder, const char *path);

/* Requires exit status 2 for write_series(3, lines), with that in the message. */
void assert_series_refused(const char *lines, const char *message);
