#include "base/text.h"

#include <string.h>

enum {
    LONGEST_COMPARED = 64,
    BYTES_SNIFFED = 4096
};

static const char *detect_encoding(const char *bytes, size_t size)
{
    if (size >= 2 && memcmp(bytes, "\xff\xfe", 2) == 0)
        return "UTF-16LE";
    if (size >= 2 && memcmp(bytes, "\xfe\xff", 2) == 0)
        return "UTF-16BE";
    /* Mostly-ASCII text in UTF-16 has a zero in every other byte. */
    const size_t sniffed = MIN(size, BYTES_SNIFFED);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sniffed; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (zeros[1] > sniffed / 4 && zeros[0] <= sniffed / 16)
        return "UTF-16LE";
    if (zeros[0] > sniffed / 4 && zeros[1] <= sniffed / 16)
        return "UTF-16BE";
    return g_utf8_validate_len(bytes, size, NULL) ? "UTF-8" : "WINDOWS-1252";
}

char *pxc_text_decode(pxc_arena *arena, const char *bytes, size_t size, const char **encoding)
{
    *encoding = detect_encoding(bytes, size);
    gsize length = 0;
    char *text = g_convert(bytes, (gssize)size, "UTF-8", *encoding, NULL, &length, NULL);
    if (!text && strcmp(*encoding, "WINDOWS-1252") == 0) {
        *encoding = "ISO-8859-1"; /* which, unlike it, defines every byte */
        text = g_convert(bytes, (gssize)size, "UTF-8", *encoding, NULL, &length, NULL);
    }
    if (!pxc_arena_adopt(arena, text, g_free) || strlen(text) != length)
        return NULL;
    const char *from = text;
    while (g_str_has_prefix(from, "\xef\xbb\xbf"))
        from += 3;
    char *to = text;
    for (; *from; from++) {
        if (*from == '\r' && from[strspn(from, "\r") > 1 ? 2 : 1] == '\n')
            continue;
        if (*from == '\x1a' && !from[1]) /* the end-of-file mark of DOS */
            break;
        *to++ = (char)(*from == '\r' ? '\n' : *from);
    }
    *to = '\0';
    return text;
}

/* Edit distance, in which swapping two neighbours counts once. */
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const bool same = g_ascii_tolower(a[i - 1]) == g_ascii_tolower(b[j - 1]);
            size_t best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + !same);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

const char *pxc_text_nearest(const char *wrong, pxc_names known)
{
    const size_t length = strlen(wrong);
    const char *nearest = NULL;
    size_t to_beat = length <= 4 ? 2 : 3;
    PXC_EACH (name, known) {
        const size_t name_length = strlen(*name);
        if (length > LONGEST_COMPARED || name_length > LONGEST_COMPARED)
            continue;
        const size_t edits = distance(wrong, length, *name, name_length);
        if (edits < to_beat && edits < length) {
            to_beat = edits;
            nearest = *name;
        }
    }
    return nearest;
}

bool pxc_text_is_name(const char *text)
{
    if (!*text || g_ascii_isdigit(*text))
        return false;
    while (pxc_text_is_name_letter(*text))
        text++;
    return !*text;
}

char *pxc_text_for_shell(const char *text)
{
    const bool plain =
        *text && !text[strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+=./,:%")];
    return plain ? g_strdup(text) : g_shell_quote(text);
}
