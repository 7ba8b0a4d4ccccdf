/* For tests of the limits: large inputs, and the caps that their refusal must keep to. */
#pragma once

#include "support/harness.h"

/* That many copies of part, with each @ replaced by the copy's number, from 1. */
const char *many(size_t count, const char *part);

/* Runs pixchar with 1 GiB of memory, and 20 s of processor time in case it never ends. */
outcome pixchar_capped(const char *format, ...) G_GNUC_PRINTF(1, 2);
