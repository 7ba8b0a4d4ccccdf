/* Text as users give it: its encodings, its names and their slips. */
#pragma once

#include "base/arena.h"

/* Turns a file's bytes into UTF-8 with "\n" line ends and no byte-order mark. Knows UTF-8,
 * UTF-16 with or without a mark, and else takes Windows-1252. *encoding names what it took.
 * Returns NULL if the bytes are not text. */
char *pxc_text_decode(pxc_arena *arena, const char *bytes, size_t size, const char **encoding);

/* The known name that wrong is most likely a slip for, or NULL if none is close. */
const char *pxc_text_nearest(const char *wrong, pxc_names known);

/* Whether text is letters, digits and underscores, and starts with no digit. */
bool pxc_text_is_name(const char *text);

static inline bool pxc_text_is_name_letter(char letter)
{
    return g_ascii_isalnum(letter) || letter == '_';
}

/* The text as one word of a shell command, quoted only if need be. Free it with g_free(). */
char *pxc_text_for_shell(const char *text);
