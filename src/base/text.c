#include "base/text.h"

#include <string.h>

enum {
    LONGEST_COMPARED = 64,
    BYTES_SNIFFED = 4096
};

static const char *detect_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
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

/* Padded, so that one copy of a fixed size serves every letter. */
typedef struct {
    char bytes[3];
    unsigned char length;
} utf8_letter;

static void spell_windows_letters(utf8_letter letters[256])
{
    for (size_t i = 0; i < 256; i++) {
        gunichar letter = (gunichar)i;
        if (i >= 0x80 && i < 0xa0) { /* where Windows-1252 is not ISO-8859-1 */
            const char byte = (char)i;
            g_autofree char *spelt = g_convert(&byte, 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
            letter = spelt ? g_utf8_get_char(spelt) : '?';
        }
        char bytes[6] = "";
        letters[i].length = (unsigned char)g_unichar_to_utf8(letter, bytes);
        memcpy(letters[i].bytes, bytes, sizeof letters[i].bytes);
    }
}

/* Line by line, since a file that two programs have edited may be UTF-8 in part. Returns NULL if a
 * line holds a zero. */
static char *decode_windows(const char *bytes, size_t size, gsize *length)
{
    if (memchr(bytes, '\0', size))
        return NULL;
    utf8_letter letters[256];
    spell_windows_letters(letters);
    char *text = g_malloc_n(size + 1, sizeof letters->bytes);
    char *to = text;
    const char *const end = bytes + size;
    for (const char *from = bytes, *stray = NULL; from < end;) {
        const bool valid = g_utf8_validate_len(from, (gsize)(end - from), &stray);
        while (!valid && stray > from && stray[-1] != '\n')
            stray--;
        to = mempcpy(to, from, (size_t)(stray - from));
        for (from = stray; from < end && *from != '\n'; from++) {
            const utf8_letter *letter = &letters[(unsigned char)*from];
            memcpy(to, letter->bytes, sizeof letter->bytes);
            to += letter->length;
        }
    }
    *to = '\0';
    *length = (gsize)(to - text);
    return g_realloc(text, *length + 1);
}

static void unify_line_ends(char *text)
{
    char *to = strchrnul(text, '\r');
    for (const char *from = to; *from; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[from[1] == '\r' ? 2 : 1] != '\n')
            *to++ = '\n';
    }
    *to = '\0';
}

char *pxc_text_decode(pxc_arena *arena, const char *bytes, size_t size, const char **encoding)
{
    *encoding = detect_encoding(bytes, size);
    gsize length = size;
    char *text = strcmp(*encoding, "UTF-8") == 0 ? g_strndup(bytes, size)
                 : strcmp(*encoding, "WINDOWS-1252") == 0
                     ? decode_windows(bytes, size, &length)
                     : g_convert(bytes, (gssize)size, "UTF-8", *encoding, NULL, &length, NULL);
    if (!pxc_arena_adopt(arena, text, g_free) || strlen(text) != length)
        return NULL;
    if (length && text[length - 1] == '\x1a') /* the end-of-file mark of DOS */
        text[length - 1] = '\0';
    while (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        text += 3;
    unify_line_ends(text);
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
        const size_t longer = MAX(length, name_length);
        if (longer > LONGEST_COMPARED || longer - MIN(length, name_length) >= to_beat)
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
