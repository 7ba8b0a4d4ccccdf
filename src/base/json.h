/* Jansson, for values that may be missing: NaN is written as null, and null is read as NaN. */
#pragma once

#include "base/arena.h"

#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

json_t *pxc_json_number(double value);
json_t *pxc_json_numbers(const double *values, size_t count);

void pxc_json_set_number(json_t *object, const char *key, double value);
void pxc_json_set_count(json_t *object, const char *key, size_t count);
void pxc_json_set_text(json_t *object, const char *key, const char *text);

/* The object or array under key, which is added if it is missing. Its parent owns it. */
json_t *pxc_json_object(json_t *parent, const char *key);
json_t *pxc_json_array(json_t *parent, const char *key);

/* Appends a formatted string to the array under key, unless one of the last 256 is the same. */
void pxc_json_add_text(json_t *parent, const char *key, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* The getters accept NULL, and give NaN, 0 or "" for what is missing. */
double pxc_json_get_number(const json_t *object, const char *key);
size_t pxc_json_get_count(const json_t *object, const char *key);
const char *pxc_json_get_text(const json_t *object, const char *key);

/* The numbers of an array, of which there are json_array_size(array). */
double *pxc_json_get_numbers(pxc_arena *arena, const json_t *array);
