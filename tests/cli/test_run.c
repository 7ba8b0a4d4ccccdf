#include "support/harness.h"

static const char *reference(void)
{
    return source_path("tests/data/reference/charge_transfer.yaml");
}

TEST(samples_do_not_depend_on_the_workers)
{
    pixchar(0, "run %s -n 24 -j 1 -o one", reference());
    pixchar(0, "run %s -n 24 -j 5 -o five", reference());
    assert_string_equal(read_file("one/samples.csv"), read_file("five/samples.csv"));
    assert_int_equal(read_sheet("one/samples.csv").rows.count, 24);
}

TEST(an_exported_deck_gives_its_row)
{
    pixchar(0, "run %s -n 4 -o out", reference());
    assert_int_equal(assert_replays("out", 3), 1);
}

RUN_TESTS(CASE(samples_do_not_depend_on_the_workers), CASE(an_exported_deck_gives_its_row))
