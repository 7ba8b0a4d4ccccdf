/* Numbers as SPICE writes them. Nothing here depends on the locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Reads a number with an optional scale suffix and unit letters from the start of text.
 * Returns how many bytes it took, or 0. value may be NULL. */
size_t pxc_number_scan(const char *text, double *value);

/* Reads text that is one finite number, such as "700f" or "20 pF". Refuses what ngspice would
 * misread in silence: "4k7", "1,5k", "1MHz" and letters that are no unit. value may be NULL. */
bool pxc_number_parse(const char *text, double *value);

/* How many bytes at the start of text are a number without its suffix. */
size_t pxc_number_length(const char *text);

/* To 14 digits, which undoes the error of a product of short numbers. */
double pxc_number_round(double value);

/* Returned by value, so that a call can stand among the arguments of printf. */
typedef struct {
    char text[48];
} pxc_digits;

/* The shortest text that reads back as exactly this value; empty for NaN. */
pxc_digits pxc_number_exact(double value);

/* For people: four digits, and an SI prefix if there is a unit, as in "543.2 fF". The unit "%"
 * shows a fraction as a percentage. */
pxc_digits pxc_number_si(double value, const char *unit);

/* For people: a fraction as a percentage with three digits. */
pxc_digits pxc_number_percent(double fraction);

/* For people: "1 sample" or "2 samples". The noun is short, and its plural ends in s. */
pxc_digits pxc_number_count(size_t count, const char *noun);

/* The power of 1000 that suits magnitude; *prefix is its SI prefix. */
double pxc_number_si_scale(double magnitude, const char **prefix);
