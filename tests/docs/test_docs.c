/* The manual agrees with the tree. test_examples.c runs its examples. */
#include "support/manual.h"

static bool has_heading(const char *page, const char *anchor)
{
    const pxc_names headings = find_all("^#+ (.*)$", read_file(page));
    PXC_EACH (heading, headings) {
        g_autoptr(GString) slug = g_string_new(NULL);
        for (const char *at = *heading; *at; at++)
            if (g_ascii_isalnum(*at) || strchr(" -_", *at))
                g_string_append_c(slug, (char)(*at == ' ' ? '-' : g_ascii_tolower(*at)));
        if (strcmp(slug->str, anchor) == 0)
            return true;
    }
    return false;
}

TEST(every_link_and_named_file_exists)
{
    const pxc_names pages = list_pages();
    PXC_EACH (page, pages) {
        const char *path = source_path(*page);
        g_autofree char *folder = g_path_get_dirname(path);
        const pxc_names links = find_all("\\]\\((?!https:)([^) ]+)\\)", read_file(path));
        PXC_EACH (link, links) {
            g_auto(GStrv) parts = g_strsplit(*link, "#", 2);
            const char *target = *parts[0] ? text("%s/%s", folder, parts[0]) : path;
            if (!exists(target) || (parts[1] && !has_heading(target, parts[1])))
                fail_msg("%s: the link %s leads nowhere", *page, *link);
        }
        const pxc_names files = find_all(
            "(?<![\\w/])((?:sweeps|src|tests)/[\\w/]+\\.(?:yaml|csv|sh|c|h))\\b", read_file(path));
        PXC_EACH (file, files)
            if (!exists(source_path(*file)))
                fail_msg("%s names %s, which does not exist", *page, *file);
    }
}

/* The architecture page lists the folders, and each may include only those above it. */
TEST(the_folders_follow_the_architecture_page)
{
    const pxc_names folders =
        find_all("^\\| `([a-z]+)` \\|", read_file(source_path("docs/architecture.md")));
    const pxc_names includes =
        find_all("^(\\w+/.*#include \"\\w+)/",
                 shell("cd %s && grep -r '#include' *", source_path("src")).out);
    assert_true(includes.count > 100);
    PXC_EACH (line, includes) {
        const size_t own =
            pxc_names_find(folders, pxc_arena_strndup(test_arena(), *line, strcspn(*line, "/")));
        if (own == PXC_NONE || pxc_names_find(folders, strrchr(*line, '"') + 1) > own)
            fail_msg("out of order: %s", *line);
    }
}

TEST(the_stages_of_the_engine_include_no_later_one)
{
    const outcome found = shell("cd '%s' && grep -rE 'engine/(run|summary|gamma|link|panel)/' plan;"
                                "grep -rE 'engine/(summary|gamma|link|panel)/' run;"
                                "grep -rE 'engine/(gamma|link|panel)/' summary",
                                source_path("src/engine"));
    assert_string_equal(found.out, "");
    assert_string_equal(found.err, "");
}

RUN_TESTS(CASE(the_stages_of_the_engine_include_no_later_one),
          CASE(every_link_and_named_file_exists), CASE(the_folders_follow_the_architecture_page))
