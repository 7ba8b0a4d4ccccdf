#include "support/manual.h"

pxc_names list_pages(void)
{
    pxc_names pages = {0};
    char *rest = pxc_arena_strdup(
        test_arena(),
        shell("cd %s && find README.md docs -name '*.md' | sort", source_path("")).out);
    for (const char *page; (page = strsep(&rest, "\n")) && *page;)
        PXC_PUSH(test_arena(), pages, page);
    assert_true(pages.count > 10);
    return pages;
}

pxc_names find_all(const char *pattern, const char *content)
{
    pxc_names found = {0};
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(regex, content, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL))
        PXC_PUSH(test_arena(), found,
                 pxc_arena_adopt(test_arena(), g_match_info_fetch(match, 1), g_free));
    return found;
}
