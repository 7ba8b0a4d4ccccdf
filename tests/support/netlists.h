/* Tries a netlist as a user does: as bench.cir, beside a study.yaml that names it. */
#pragma once

#include "support/harness.h"

/* keys are the study's further lines; without "samples" it has one. */
void write_bench(const char *netlist, const char *keys);

typedef struct {
    sheet samples;
    const char *said; /* the run's notes and warnings */
} trial;

/* Runs the study into the folder "out", and requires exit status 0. */
trial run_bench(void);
trial try_netlist(const char *netlist, const char *keys);

/* Of the first sample, within a relative tolerance. */
#define assert_measure(run, name, expected, tolerance)                                             \
    assert_near(number((run).samples, 0, name), expected, fabs(1.0 * (expected)) * (tolerance))

/* Requires exit status 2, under a memory cap of 1 GiB, and returns the message. */
const char *refuse_netlist(const char *netlist, const char *keys);
