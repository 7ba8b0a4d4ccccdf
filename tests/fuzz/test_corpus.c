/* Replays the fuzzers' seeds, and every input that once made a parser fail. */
#include "support/harness.h"
#include "targets.h"

/* A seed is good input, so that fuzzing starts from deep inside its parser. */
static size_t replay(const fuzz_target *target)
{
    const char *folder = source_path(text("tests/fuzz/corpus/%s", target->name));
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    size_t seeds = 0;
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *bytes = NULL;
        gsize size = 0;
        assert_true(g_file_get_contents(text("%s/%s", folder, name), &bytes, &size, NULL));
        const bool accepted = fuzz_one(target, bytes, size);
        seeds += g_str_has_prefix(name, "seed-");
        if (g_str_has_prefix(name, accepted ? "refused-" : "seed-"))
            fail_msg("%s/%s is %s", folder, name, accepted ? "accepted" : "refused");
        for (size_t part = 1; part < 16; part++)
            fuzz_one(target, bytes, size * part / 16);
    }
    return seeds;
}

TEST(each_parser_takes_its_corpus_whole_and_cut_short)
{
    for (const fuzz_target *target = fuzz_targets; target->name; target++)
        assert_true(replay(target) > 0);
}

RUN_TESTS(CASE(each_parser_takes_its_corpus_whole_and_cut_short))
