/* Tiny circuits with closed forms, for tests of the engine. */
#pragma once

#include "support/harness.h"

/* Writes divider.cir: vout = vin * r2 / (r1 + r2), with vin = 10 and r1 = r2 = 1k. */
void write_divider(void);

/* Writes toy.yaml and its netlists: a square-law pixel, I = 1 uA x mu x (data - 1 - dvth)^2, whose
 * threshold and gain are read through a 12-bit ADC. It has the laws none, offset and fitted. */
void write_toy_pixel(void);

/* Writes study.yaml with this text, requires exit status 2 from running it and that it leaves no
 * folder, and returns the message. */
const char *refusal(const char *study);
