#include "support/limits.h"

const char *many(size_t count, const char *part)
{
    GString *all = g_string_new(NULL);
    for (size_t i = 1; i <= count; i++)
        for (const char *at = part; *at; at++)
            *at == '@' ? g_string_append_printf(all, "%zu", i) : (void)g_string_append_c(all, *at);
    return pxc_arena_adopt(test_arena(), g_string_free(all, FALSE), g_free);
}

outcome pixchar_capped(const char *format, ...)
{
#ifdef __SANITIZE_ADDRESS__
    static const char cap[] = ""; /* the sanitizer reserves terabytes */
#else
    static const char cap[] = "ulimit -v 1048576; ulimit -t 20; ";
#endif
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return shell("%spixchar %s", cap, words);
}
