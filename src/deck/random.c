#include "deck/random.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

/* The comma or bracket that ends the argument at text, or else the end of the line. */
static const char *argument_end(const char *text)
{
    size_t depth = 0;
    const char *at = text;
    for (; *at && *at != '\n' && at - text < PXC_MAX_EXPRESSION_BYTES; at++) {
        if (!depth && (*at == ',' || *at == ')'))
            break;
        depth += *at == '(';
        depth -= *at == ')';
    }
    return at;
}

typedef struct {
    const char *start, *nominal, *nominal_end, *end;
    bool is_clamp;
} draw;

/* Whether the bracket at open belongs to a draw. limit() with three arguments is a clamp. */
static bool read_draw(const char *text, const char *open, draw *found)
{
    const char *end = open;
    while (end > text && end[-1] == ' ')
        end--;
    const char *start = end;
    while (start > text && pxc_text_is_name_letter(start[-1]))
        start--;
    *found = (draw){0};
    char name[8] = "";
    if ((size_t)(end - start) < sizeof name)
        memcpy(name, start, (size_t)(end - start));
    const size_t wanted = pxc_word_among(name, "agauss gauss")       ? 3
                          : pxc_word_among(name, "aunif unif limit") ? 2
                                                                     : 0;
    const size_t defines = strlen(".func ");
    if (!wanted ||
        ((size_t)(start - text) >= defines && g_str_has_prefix(start - defines, ".func ")))
        return false;
    *found = (draw){start, open + 1, argument_end(open + 1), NULL, false};
    size_t count = 1;
    for (found->end = found->nominal_end; *found->end == ',' && count <= wanted; count++)
        found->end = argument_end(found->end + 1);
    found->is_clamp = *name == 'l' && count == 3;
    return *found->end == ')' && count == wanted;
}

bool pxc_random_is_drawn(const char *text)
{
    draw found;
    for (const char *open = text; (open = strchr(open, '(')); open++)
        if (read_draw(text, open, &found))
            return true;
    return strstr(text, "trrandom");
}

bool pxc_random_limit_is_clamp(const char *text)
{
    draw found;
    for (const char *open = text; (open = strchr(open, '(')); open++)
        if (!read_draw(text, open, &found) && found.is_clamp)
            return true;
    return false;
}

/* Draws within a nominal value are removed as well. */
static void copy_nominal(const char *text, const char *from, const char *end, GString *out)
{
    draw found;
    for (const char *open; (open = memchr(from, '(', (size_t)(end - from)));) {
        const bool drawn = read_draw(text, open, &found) && found.start >= from && found.end < end;
        g_string_append_len(out, from, (drawn ? found.start : open) - from);
        g_string_append_c(out, '(');
        from = drawn ? found.end : open + 1;
        if (drawn)
            copy_nominal(text, found.nominal, found.nominal_end, out);
    }
    g_string_append_len(out, from, end - from);
}

void pxc_random_remove(GString *deck)
{
    const size_t length = deck->len;
    g_autofree char *text = g_strdup(deck->str);
    copy_nominal(text, text, text + length, g_string_truncate(deck, 0));
}
