#include "fit/facts.h"

#include "base/number.h"
#include "base/table_cell.h"

#include <math.h>
#include <string.h>

static const char digits[] = "0123456789";
static const pxc_fact no_fact = {.value = NAN};

/* How much of text the word at the start of the list matches, or 0. */
static size_t match_word(const char *text, const char *word)
{
    const char *at = text;
    for (; *word && *word != '|'; word++) {
        if (*word == ' ')
            at += strspn(at, " _.-({");
        else if (g_ascii_tolower(*at++) != *word)
            return 0;
    }
    return (size_t)(at - text);
}

static size_t match_longest(const char *text, const char *words, bool minus_may_follow)
{
    size_t longest = 0;
    for (const char *word = words; word; word = strchr(word, '|') ? strchr(word, '|') + 1 : NULL) {
        const size_t length = match_word(text, word);
        const char *next = text + length;
        if (!g_ascii_isalpha(*next) ||
            (minus_may_follow && *next == 'm' && g_ascii_isdigit(next[1])))
            longest = MAX(longest, length);
    }
    return longest;
}

const char *pxc_words_after(const char *text, const char *words)
{
    const size_t length = match_longest(text, words, false);
    return length ? text + length : NULL;
}

static bool starts_word(const char *text, const char *at)
{
    return at == text || !g_ascii_isalpha(at[-1]);
}

bool pxc_words_occur(const char *text, const char *words)
{
    for (const char *at = text; *at; at++)
        if (starts_word(text, at) && pxc_words_after(at, words))
            return true;
    return false;
}

const char *pxc_words_remove(pxc_arena *arena, const char *text, const char *words)
{
    static const char joints[] = " _-@()[]|,:=";
    char *out = pxc_arena_strdup(arena, text);
    char *to = out;
    for (const char *at = text; *at;) {
        const char *after = starts_word(text, at) ? pxc_words_after(at, words) : NULL;
        if (!after && (!strchr(joints, *at) || (to > out && !strchr(joints, to[-1]))))
            *to++ = *at;
        at = after ? after : at + 1;
    }
    while (to > out && strchr(joints, to[-1]))
        to--;
    *to = '\0';
    return out;
}

/* Reads "-5", "m5", "0p1" or "1,5e-6". Returns where it ends, or NULL. */
static const char *scan_number(const char *at, char decimal, double *value)
{
    char plain[64];
    const bool negative = *at == '-' || *at == 'm' || g_str_has_prefix(at, "\u2212");
    at = negative || *at == '+' ? g_utf8_next_char(at) : at;
    g_strlcpy(plain, at, sizeof plain);
    char *mark = plain + strspn(plain, digits);
    if (mark == plain && (*mark != '.' || !g_ascii_isdigit(mark[1])))
        return NULL;
    /* "W=10,5" has a decimal comma even in a file without others. */
    if ((*mark == 'p' || *mark == ',') && g_ascii_isdigit(mark[1])) {
        const bool thousands = *mark == ',' && decimal == '.' && strspn(mark + 1, digits) == 3;
        if (thousands)
            return NULL;
        *mark = '.';
    }
    char *end = NULL;
    plain[strspn(plain, "0123456789.eE+-")] = '\0';
    *value = g_ascii_strtod(plain, &end) * (negative ? -1 : 1);
    return isfinite(*value) ? at + (end - plain) : NULL;
}

/* Reads a number with its unit or SPICE suffix. `unit` is one that came before it. */
static pxc_fact scan_quantity(const char *text, const char *at, char decimal, pxc_unit unit)
{
    pxc_fact fact = {.start = (size_t)(at - text)};
    const char *end = scan_number(at, decimal, &fact.value);
    if (!end)
        return no_fact;
    const char *tail = end + strspn(end, " \t,;");
    pxc_unit own;
    const size_t length = pxc_unit_scan(tail, &own);
    const char *suffix = *end && !g_ascii_isalpha(end[1]) ? strchr("num", *end) : NULL;
    /* In "W = 10, H = 2" the H is no unit. */
    const char follows = tail[length + strspn(tail + length, " ")];
    if (suffix) {
        fact.value *= *suffix == 'n' ? 1e-9 : *suffix == 'u' ? 1e-6 : 1e-3;
        end++;
    } else if (length && follows != '=' && follows != ':') {
        unit = own;
        end = tail + length;
    }
    fact.value = pxc_unit_apply(unit, fact.value);
    fact.unit = unit.base;
    fact.end = (size_t)(end - text);
    return fact;
}

static pxc_fact scan_after_key(const char *text, const char *at, char decimal)
{
    pxc_unit unit = {0};
    const char *open = at + strspn(at, " _");
    const bool bracketed = *open == '(' || *open == '[';
    pxc_unit named;
    const size_t length = bracketed || *at == '_' ? pxc_unit_scan(open + bracketed, &named) : 0;
    if (length) {
        unit = named;
        at = open + bracketed + length;
    }
    return scan_quantity(text, at + strspn(at, " \t=:,;_\")]}"), decimal, unit);
}

/* "40VDS": the number stands right before the key. */
static pxc_fact scan_before_key(const char *text, const char *key, char decimal)
{
    const char *at = key;
    while (at > text && (g_ascii_isdigit(at[-1]) || at[-1] == '.'))
        at--;
    pxc_fact fact = {.start = (size_t)(at - text)};
    const bool found = g_ascii_tolower(*key) == 'v' && at < key && starts_word(text, at) &&
                       scan_number(at, decimal, &fact.value) == key;
    return found ? fact : no_fact;
}

pxc_fact pxc_fact_in_text(const char *text, const char *keys, char decimal)
{
    for (const char *at = text; *at; at++) {
        const bool begins = starts_word(text, at) && (at == text || at[-1] != '/');
        const size_t length = begins ? match_longest(at, keys, true) : 0;
        if (!length)
            continue;
        pxc_fact fact = scan_before_key(text, at, decimal);
        fact.end = (size_t)(at - text) + length;
        if (isnan(fact.value)) {
            fact = scan_after_key(text, at + length, decimal);
            fact.start = (size_t)(at - text);
        }
        if (!isnan(fact.value))
            return fact;
    }
    return no_fact;
}

pxc_fact pxc_fact_with_unit(const char *text, const char *base, char decimal)
{
    for (const char *at = text; *at; at++) {
        const bool within = at > text && (g_ascii_isalnum(at[-1]) || at[-1] == '.');
        const pxc_fact fact = within || !g_ascii_isdigit(*at)
                                  ? no_fact
                                  : scan_quantity(text, at, decimal, (pxc_unit){0});
        if (g_strcmp0(fact.unit, base) == 0)
            return fact;
    }
    return no_fact;
}

static pxc_fact fact_in(const char *text, const char *keys, const char *base, char decimal)
{
    const pxc_fact fact =
        keys ? pxc_fact_in_text(text, keys, decimal) : pxc_fact_with_unit(text, base, decimal);
    return !fact.unit || strcmp(fact.unit, base) == 0 ? fact : no_fact;
}

/* EasyEXPERT lists the names of some settings on one line, and their values on the next. */
static pxc_fact fact_in_note(const pxc_table *table, const pxc_table_note *note, const char *keys,
                             const char *base)
{
    const bool paired = keys && note > table->notes.at && note->cells.count > 2 &&
                        note[-1].cells.count == note->cells.count &&
                        g_ascii_strcasecmp(note->cells.at[1], "value") == 0;
    for (size_t i = 2; paired && i < note->cells.count; i++)
        if (g_strcmp0(pxc_words_after(note[-1].cells.at[i], keys), "") == 0)
            return (pxc_fact){.value = pxc_fact_number(table, note->cells, i)};
    return fact_in(note->text, keys, base, table->decimal);
}

pxc_fact pxc_fact_in_file(const pxc_table *table, size_t line, const char *keys, const char *base)
{
    size_t below = 0;
    while (below < table->notes.count && table->notes.at[below].line < line)
        below++;
    for (size_t i = 0; i < table->notes.count; i++) {
        const pxc_fact fact =
            fact_in_note(table, &table->notes.at[i < below ? below - 1 - i : i], keys, base);
        if (!isnan(fact.value))
            return fact;
    }
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    return fact_in(pxc_fact_stem(arena, table->source), keys, base, '.');
}

pxc_names pxc_fact_setting(const pxc_table *table, const char *name)
{
    pxc_names found = {0};
    PXC_EACH (note, table->notes)
        for (size_t i = 0; note->line < table->lines[0] && i < MIN(note->cells.count, 2); i++)
            if (g_ascii_strcasecmp(note->cells.at[i], name) == 0)
                found = (pxc_names){note->cells.at + i + 1, note->cells.count - i - 1};
    return found;
}

double pxc_fact_number(const pxc_table *table, pxc_names cells, size_t index)
{
    double value = 0;
    const bool read = index < cells.count &&
                      pxc_cell_number(cells.at[index], table->decimal, (pxc_unit){0}, &value);
    return read ? value : NAN;
}

const char *pxc_fact_stem(pxc_arena *arena, const pxc_source *source)
{
    g_autofree char *name = g_path_get_basename(source->shown);
    char *stem = pxc_arena_adopt(arena, g_utf8_make_valid(name, -1), g_free);
    char *dot = strrchr(stem, '.');
    if (dot && dot > stem && g_ascii_isalpha(dot[1]))
        *dot = '\0';
    return stem;
}
