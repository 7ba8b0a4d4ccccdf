#include "support/harness.h"

static pxc_names list_pages(void)
{
    pxc_names pages = {0};
    char *rest = pxc_arena_strdup(
        test_arena(), shell("cd %s && find README.md docs -name '*.md'", source_path("")).out);
    for (const char *page; (page = strsep(&rest, "\n")) && *page;)
        PXC_PUSH(test_arena(), pages, page);
    assert_true(pages.count > 10);
    return pages;
}

/* The first group of each match. */
static pxc_names find_all(const char *pattern, const char *content)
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

/* A block whose fence names a file is saved as that file. One marked sh is run. */
TEST(the_tutorial_runs_as_written)
{
    const pxc_names blocks =
        find_all("(?s)^```(\\w[^\\n]*\\n.*?)^```$", read_file(source_path("docs/tutorial.md")));
    size_t ran = 0;
    PXC_EACH (block, blocks) {
        char *body = pxc_arena_strdup(test_arena(), *block);
        const char *fence = strsep(&body, "\n");
        if (strchr(fence, ' ')) {
            write_file(strchr(fence, ' ') + 1, body);
            continue;
        }
        const outcome result = shell("set -e; export OMP_THREAD_LIMIT=1\n%s", body);
        if (result.status != 0 || strstr(result.err, "warning: "))
            fail_msg("%.300s: exit %d\n%.600s", body, result.status, result.err);
        ran++;
    }
    assert_int_equal(ran, 5);
    assert_true(exists("runs/both/report.html"));
}

/* Full-size runs would take an hour, so other pages' commands are only read, and the studies that
 * they name are checked with their changes. */
TEST(every_command_in_the_manual_is_understood)
{
    const pxc_names pages = list_pages();
    size_t checked = 0;
    assert_int_equal(shell("ln -s %s sweeps", source_path("sweeps")).status, 0);
    PXC_EACH (page, pages) {
        const pxc_names commands =
            find_all("(?:^ *|`)(?:build/)?pixchar ((?:[a-z]+ )(?:[^`\\n#|<>]|(?<=\\\\)\\n)*)",
                     read_file(source_path(*page)));
        PXC_EACH (command, commands) {
            if (!strstr(*command, " -") ||
                g_regex_match_simple("\\b[A-Z]+\\b|\\.\\.\\.|\\$", *command, 0, 0))
                continue;
            g_auto(GStrv) words = g_strsplit(*command, " ", 2);
            const bool shipped = g_str_has_prefix(words[1], "sweeps/") &&
                                 strstr(words[1], "--set") && !strstr(words[1], "--shard") &&
                                 !strstr(words[1], "--resume");
            const outcome result = shipped ? shell("pixchar check %s", words[1])
                                           : shell("pixchar %s --help %s", words[0], words[1]);
            if (result.status != 0)
                fail_msg("%s: pixchar %.200s\n%.400s", *page, *command, result.err);
            checked++;
        }
    }
    assert_true(checked > 10);
}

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

RUN_TESTS(CASE(the_tutorial_runs_as_written), CASE(every_command_in_the_manual_is_understood),
          CASE(every_link_and_named_file_exists), CASE(the_folders_follow_the_architecture_page))
