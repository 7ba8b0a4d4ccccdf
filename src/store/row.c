#include "store/row.h"

#include <math.h>
#include <string.h>

void pxc_row_init(pxc_row *row, size_t corner, pxc_role role, size_t index, size_t columns)
{
    *row = (pxc_row){.corner = corner, .role = role, .index = index};
    row->values = g_new(double, MAX(columns, 1));
    for (size_t i = 0; i < columns; i++)
        row->values[i] = NAN;
}

void pxc_row_clear(pxc_row *row)
{
    g_free(row->failure);
    g_free(row->detail);
    g_free(row->clipped);
    g_free(row->retried);
    g_free(row->values);
    *row = (pxc_row){0};
}

void pxc_row_fail(pxc_row *row, const char *failure, const char *format, ...)
{
    g_free(row->failure);
    g_free(row->detail);
    va_list arguments;
    va_start(arguments, format);
    row->detail = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    row->failure = g_strdup(failure);
    row->finished = true;
}

const char *pxc_role_name(pxc_role role)
{
    return role == PXC_ROLE_NOMINAL ? "nominal" : role == PXC_ROLE_TRAIN ? "train" : "verify";
}

void pxc_words_add(char **words, const char *word)
{
    if (pxc_words_have(*words, word))
        return;
    char *longer = *words ? g_strdup_printf("%s %s", *words, word) : g_strdup(word);
    g_free(*words);
    *words = longer;
}

bool pxc_words_have(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = words; at && (at = strstr(at, word)); at++)
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}
