#include "base/json.h"

#include <math.h>

enum {
    LINES_COMPARED = 256 /* with a new one; all of them would cost the square of their count */
};

json_t *pxc_json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *pxc_json_numbers(const double *values, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, pxc_json_number(values[i]));
    return array;
}

/* Jansson refuses text that is not UTF-8, which a file name need not be. */
static json_t *valid_string(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);
    return json_string(valid);
}

void pxc_json_set_number(json_t *object, const char *key, double value)
{
    json_object_set_new(object, key, pxc_json_number(value));
}

void pxc_json_set_count(json_t *object, const char *key, size_t count)
{
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

void pxc_json_set_text(json_t *object, const char *key, const char *text)
{
    json_object_set_new(object, key, valid_string(text));
}

json_t *pxc_json_object(json_t *parent, const char *key)
{
    if (!json_object_get(parent, key))
        json_object_set_new(parent, key, json_object());
    return json_object_get(parent, key);
}

json_t *pxc_json_array(json_t *parent, const char *key)
{
    if (!json_object_get(parent, key))
        json_object_set_new(parent, key, json_array());
    return json_object_get(parent, key);
}

void pxc_json_add_text(json_t *parent, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autoptr(json_t) added = valid_string(text);
    json_t *array = pxc_json_array(parent, key);
    const size_t count = json_array_size(array);
    for (size_t i = count - MIN(count, LINES_COMPARED); i < count; i++)
        if (json_equal(json_array_get(array, i), added))
            return;
    json_array_append(array, added);
}

static double number_or_nan(const json_t *value)
{
    return json_is_number(value) ? json_number_value(value) : NAN;
}

double pxc_json_get_number(const json_t *object, const char *key)
{
    return number_or_nan(json_object_get(object, key));
}

size_t pxc_json_get_count(const json_t *object, const char *key)
{
    const json_int_t count = json_integer_value(json_object_get(object, key));
    return count > 0 ? (size_t)count : 0;
}

const char *pxc_json_get_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double *pxc_json_get_numbers(pxc_arena *arena, const json_t *array)
{
    double *values = PXC_NEW(arena, double, json_array_size(array));
    for (size_t i = 0; i < json_array_size(array); i++)
        values[i] = number_or_nan(json_array_get(array, i));
    return values;
}
