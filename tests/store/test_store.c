#include "base/output.h"
#include "store/store.h"
#include "support/stored.h"

#include <float.h>

typedef PXC_LIST(pxc_row) row_list;

static void collect(void *context, pxc_row row)
{
    PXC_PUSH(test_arena(), *(row_list *)context, row);
}

static pxc_store *create(const char *folder, pxc_names columns)
{
    pxc_error error;
    g_autoptr(json_t) run = json_pack("{ss}", "kind", "run");
    pxc_store *store = pxc_store_create(folder, false, &error);
    assert_non_null(store);
    assert_true(pxc_store_put_columns(store, columns, &error) &&
                pxc_store_put_document(store, "run", run, &error));
    return store;
}

TEST(rows_come_back_to_the_bit_and_by_name)
{
    const char *written[] = {"a", "b'); DROP TABLE samples; --", "c"};
    const char *asked[] = {"c", "new", "a"};
    const double awkward[] = {-0.0, DBL_MIN / 4, DBL_MAX, INFINITY, NAN, 0.1};
    const size_t count = G_N_ELEMENTS(awkward);
    pxc_error error;
    pxc_store *writer = create("file:odd?mode=memory", (pxc_names){written, 3});
    for (size_t i = count; i-- > 0;) {
        g_auto(pxc_row) row;
        pxc_row_init(&row, 0, PXC_ROLE_VERIFY, i, 3);
        row.values[0] = awkward[i];
        row.values[2] = (double)i;
        pxc_row_fail(&row, "timeout", "it's \"µ\" %zu", i);
        assert_true(pxc_store_put_row(writer, &row, &error));
    }
    pxc_store_close(writer);
    assert_string_equal(shell("ls -A file:*").out, "run.db\n");

    g_autoptr(pxc_store) reader = pxc_store_open("file:odd?mode=memory", &error);
    row_list rows = {0};
    assert_true(pxc_store_get_rows(reader, (pxc_names){asked, 3}, collect, &rows, &error));
    assert_int_equal(rows.count, count);
    for (size_t i = 0; i < rows.count; i++) {
        assert_near(rows.at[i].values[0], (double)i, 0);
        assert_true(isnan(rows.at[i].values[1]));
        assert_memory_equal(&rows.at[i].values[2], &awkward[i], sizeof(double));
        assert_string_equal(rows.at[i].detail, text("it's \"µ\" %zu", i));
        pxc_row_clear(&rows.at[i]);
    }
}

TEST(a_folder_has_one_writer_and_any_number_of_readers)
{
    pxc_error error;
    pxc_store *writer = create("out", (pxc_names){0});
    assert_null(pxc_store_create("./out/", true, &error));
    assert_contains(error.message, "another pixchar is writing");
    assert_null(pxc_store_reopen("out", &error));
    assert_int_equal(error.status, PXC_BAD_INPUT);
    pxc_store *reader = pxc_store_open("out", &error);
    assert_non_null(reader);
    pxc_store_close(reader);
    pxc_store_close(writer);
    assert_null(pxc_store_create("out", false, &error));
    g_autoptr(pxc_store) next = pxc_store_reopen("out", &error);
    assert_non_null(next);
}

TEST(replacing_a_run_spares_the_users_files)
{
    pxc_error error;
    write_file("beside.csv", "mine");
    write_file("out/notes.csv", "mine");
    write_file("out/offsets.csv", "old");
    write_file("out/" PXC_PARTIAL_PREFIX "abcdef", "half");
    write_file("out/summary.json", "{\"files\": [\"offsets.csv\", \"../beside.csv\", 3]}");
    pxc_store_close(pxc_store_create("out", true, &error));
    assert_string_equal(shell("ls -A out").out, "notes.csv\nrun.db\n");
    assert_true(exists("beside.csv"));
}

TEST(a_run_outlives_its_sources)
{
    copy_square_law();
    pixchar(0, "run in/study.yaml --set params.vth=1.2 -o out");
    shell("rm -r in; mkdir alone; cp out/run.db alone/");
    pixchar(0, "report alone");
    assert_same_results("alone", "out");
    assert_int_equal(assert_replays("alone", 10), 6);
}

static void assert_all_refuse(const char *folder, const char *reason)
{
    const char *before = shell("cat %s/run.db | sha256sum", folder).out;
    assert_contains(pixchar(2, "report %s", folder).err, reason);
    assert_contains(pixchar(2, "netlist %s --sample 0 -o decks", folder).err, reason);
    assert_contains(pixchar(2, "merge %s -o merged", folder).err, reason);
    assert_contains(pixchar(2, "run in/study.yaml -o %s --resume", folder).err, reason);
    assert_string_equal(shell("cat %s/run.db | sha256sum", folder).out, before);
}

TEST(newer_foreign_and_damaged_files_are_refused)
{
    copy_square_law();
    pixchar(0, "run in/study.yaml -o out");
    shell("for to in newer foreign tableless cut; do cp -r out $to; done;"
          "truncate -s 9000 cut/run.db");
    sql("newer", "PRAGMA user_version = 2");
    sql("foreign", "PRAGMA application_id = 7");
    sql("tableless", "DROP TABLE columns");
    write_file("text/run.db", "corner,sample,status\nnominal,0,ok\n");
    assert_all_refuse("newer", "newer/run.db has format 2, and this pixchar reads up to format 1");
    assert_all_refuse("foreign", "is not a pixchar run");
    assert_all_refuse("tableless", "is damaged");
    assert_all_refuse("cut", "is damaged");
    assert_all_refuse("text", "is not a pixchar run");

    write_file("empty/run.db", "");
    assert_contains(pixchar(2, "report empty").err, "stopped before it began");
    pixchar(0, "run in/study.yaml -o empty --resume");
    assert_same_results("empty", "out");
}

RUN_TESTS(CASE(rows_come_back_to_the_bit_and_by_name),
          CASE(a_folder_has_one_writer_and_any_number_of_readers),
          CASE(replacing_a_run_spares_the_users_files), CASE(a_run_outlives_its_sources),
          CASE(newer_foreign_and_damaged_files_are_refused))
