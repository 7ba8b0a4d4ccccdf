#include "base/number.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    LONGEST_MANTISSA = 400
};

static const struct {
    const char *text;
    int exponent;
} suffixes[] = {{"meg", 6}, {"t", 12},        {"g", 9},         {"k", 3},   {"m", -3}, {"u", -6},
                {"n", -9},  {"\xc2\xb5", -6}, {"\xce\xbc", -6}, {"p", -12}, {"f", -15}};

static const char *const units[] = {"",  "v", "a", "f",  "s",   "h",
                                    "m", "w", "c", "hz", "ohm", "ohms"};

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (g_ascii_isdigit(text[count]))
        count++;
    return count;
}

/* Reads the digits and the exponent, which it leaves apart so that a suffix can join it. */
static const char *scan_plain(const char *text, size_t *mantissa_length, long *exponent)
{
    const char *end = text + (*text == '-' || *text == '+');
    size_t digit_count = count_digits(end);
    end += digit_count;
    if (*end == '.') {
        const size_t decimals = count_digits(end + 1);
        digit_count += decimals;
        end += 1 + decimals;
    }
    *mantissa_length = (size_t)(end - text);
    if (digit_count == 0 || *mantissa_length > LONGEST_MANTISSA)
        return NULL;
    *exponent = 0;
    if ((*end == 'e' || *end == 'E') &&
        g_ascii_isdigit(end[1 + (end[1] == '-' || end[1] == '+')])) {
        char *after = NULL;
        const long written = g_ascii_strtoll(end + 1, &after, 10);
        *exponent = CLAMP(written, -9999, 9999);
        end = after;
    }
    return end;
}

/* Returns where the unit letters start. */
static const char *scan_scaled(const char *text, bool allow_space, double *value)
{
    size_t length = 0;
    long exponent = 0;
    const char *end = scan_plain(text, &length, &exponent);
    if (!end)
        return NULL;
    end += allow_space ? strspn(end, " ") : 0;
    const char first = g_ascii_tolower(*end);
    const bool mil = first == 'm' && g_ascii_strncasecmp(end, "mil", 3) == 0;
    end += mil ? 3 : 0;
    for (size_t i = 0; !mil && i < G_N_ELEMENTS(suffixes); i++) {
        if (first == suffixes[i].text[0] &&
            g_ascii_strncasecmp(end, suffixes[i].text, strlen(suffixes[i].text)) == 0) {
            exponent += suffixes[i].exponent;
            end += strlen(suffixes[i].text);
            break;
        }
    }
    if (!value)
        return end;
    /* One conversion of the whole, so that 700f is the same double as 7e-13. */
    char joined[LONGEST_MANTISSA + 32];
    snprintf(joined, sizeof joined, "%.*se%ld", (int)length, text, exponent);
    *value = g_ascii_strtod(joined, NULL) * (mil ? 25.4e-6 : 1);
    return end;
}

size_t pxc_number_scan(const char *text, double *value)
{
    const char *end = scan_scaled(text, false, value);
    if (!end)
        return 0;
    while (g_ascii_isalpha(*end))
        end++;
    return (size_t)(end - text);
}

bool pxc_number_parse(const char *text, double *value)
{
    double found = 0;
    const char *unit = scan_scaled(text, true, &found);
    /* To SPICE an M is a thousandth, which nobody means by MHz or Mohm. */
    if (unit && unit[-1] == 'M' &&
        (g_ascii_tolower(*unit) == 'o' || g_ascii_strcasecmp(unit, "hz") == 0))
        return false;
    for (size_t i = 0; unit && isfinite(found) && i < G_N_ELEMENTS(units); i++) {
        if (g_ascii_strcasecmp(unit, units[i]) == 0) {
            *value = found;
            return true;
        }
    }
    return false;
}

pxc_digits pxc_number_exact(double value)
{
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    pxc_digits out = {""};
    for (size_t i = 0; !isnan(value) && i < G_N_ELEMENTS(formats); i++) {
        g_ascii_formatd(out.text, sizeof out.text, formats[i], value == 0 ? 0 : value);
        if (g_ascii_strtod(out.text, NULL) == value)
            break;
    }
    return out;
}

double pxc_number_si_scale(double magnitude, const char **prefix)
{
    static const char *const prefixes[] = {"a", "f", "p", "n", "\xc2\xb5", "m",
                                           "",  "k", "M", "G", "T"};
    const bool usable = isfinite(magnitude) && magnitude != 0;
    const double step = usable ? floor(log10(fabs(magnitude) * 1.00005) / 3) : 0;
    const int group = (int)CLAMP(step, -6, 4);
    *prefix = prefixes[group + 6];
    return pow(1000, group);
}

static pxc_digits with_unit(double value, const char *format, const char *prefix, const char *unit)
{
    if (!isfinite(value))
        return (pxc_digits){"-"};
    char number[24];
    pxc_digits out;
    g_ascii_formatd(number, sizeof number, format, value == 0 ? 0 : value);
    snprintf(out.text, sizeof out.text, "%s%s%s%.16s", number, *unit ? " " : "", prefix, unit);
    return out;
}

pxc_digits pxc_number_si(double value, const char *unit)
{
    const char *prefix = "";
    const double scale = unit && *unit ? pxc_number_si_scale(value, &prefix) : 1;
    return with_unit(value / scale, "%.4g", prefix, unit ? unit : "");
}

pxc_digits pxc_number_count(size_t count, const char *noun)
{
    pxc_digits spelt;
    g_snprintf(spelt.text, sizeof spelt.text, "%zu %s%s", count, noun, count == 1 ? "" : "s");
    return spelt;
}

pxc_digits pxc_number_percent(double fraction)
{
    return with_unit(100 * fraction, fabs(fraction) >= 9.995 ? "%.4g" : "%.3g", "", "%");
}
