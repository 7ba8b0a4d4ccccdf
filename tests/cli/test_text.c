/* Users' text stays text, whichever command it passes through and whatever it is written into. */
#include "support/harness.h"

#include "base/text.h"

#include <glib/gstdio.h>

/* It means something to a spreadsheet, a browser, a shell, SQL, printf, a terminal and ngspice. */
#define ODD "=1+1,<odd a=\"&\">%s%n';DROP TABLE rows;-- $(touch gone) `touch gone` \xce\xa9"
#define ODDER ODD "\033[2J\xc2\x9bH\n.control\nshell touch gone\n.endc"

static const char *yaml(const char *words)
{
    g_autoptr(json_t) string = json_string(words);
    return pxc_arena_adopt(test_arena(), json_dumps(string, JSON_ENCODE_ANY | JSON_ENSURE_ASCII),
                           g_free);
}

static const char *word(const char *words)
{
    return pxc_arena_adopt(test_arena(), pxc_text_for_shell(words), g_free);
}

static const char *in_quotes(const char *words)
{
    g_autoptr(GString) quoted = g_string_new(words);
    g_string_replace(quoted, "\"", "\"\"", 0);
    return text("\"%s\"", quoted->str);
}

static void assert_no_formula(sheet table)
{
    PXC_EACH (name, table.header)
        assert_true(**name != '=');
    PXC_EACH (row, table.rows) {
        assert_int_equal(row->count, table.header.count);
        PXC_EACH (each, *row)
            assert_true(**each != '=');
    }
}

/* Runs pixchar into the folder, and looks at all that it printed and wrote. */
static void assert_stays_text(const char *folder, const char *arguments)
{
    const outcome run = pixchar(0, "%s -o %s", arguments, word(folder));
    assert_null(strchr(run.out, '\033'));
    assert_null(strchr(run.err, '\033'));
    assert_null(strstr(text("%s%s", run.out, run.err), "\xc2\x9b"));
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    assert_non_null(listing);
    for (const char *name; (name = g_dir_read_name(listing));) {
        const char *path = text("%s/%s", folder, name);
        assert_string_equal(word(name), name);
        if (g_str_has_suffix(name, ".csv"))
            assert_no_formula(read_sheet(path));
        if (g_str_has_suffix(name, ".cir") || g_str_has_suffix(name, ".lib"))
            assert_null(strstr(read_file(path), "\nshell"));
        if (g_str_has_suffix(name, ".html")) {
            assert_contains(read_file(path), "&lt;odd a=&quot;&amp;&quot;&gt;%s%n");
            assert_null(strstr(read_file(path), "<odd"));
            assert_true(g_utf8_validate(read_file(path), -1, NULL));
        }
    }
    assert_false(exists("gone"));
}

static void write_study(const char *base, const char *keys)
{
    write_file(ODDER ".yaml",
               text("base: %s\ntitle: %s\n%s\n", yaml(source_path(base)), yaml(ODDER), keys));
}

static const char *on_study(const char *command)
{
    return text("%s %s -j 1", command, word(ODDER ".yaml"));
}

static const char *odd_keys(void)
{
    const char *odd = yaml(ODDER);
    return text("corners: !replace {%s: {}, b: {mu: 0.9}}\nunits: {'*': %s}\n", odd, odd);
}

TEST(a_run_keeps_names_labels_and_units_as_text)
{
    const char *odd = yaml(ODDER);
    write_file(ODDER ".csv", text("dvth,%s\n0,%s\n0.1,b\n0.2,c\n", in_quotes(ODD), in_quotes(ODD)));
    write_study("tests/data/square_law/study.yaml",
                text("%stable: %s\nspecs: {vlow: {max: 9}}\nbenches: {sense: {waveforms: {%s: "
                     "v(gate)}}}\nplots: [{title: %s, x: mu, y: {%s: measures.vlow.mean}, x_label: "
                     "%s, y_unit: %s}]",
                     odd_keys(), yaml(ODDER ".csv"), odd, odd, odd, odd, odd));
    assert_stays_text(ODDER, on_study("run"));
    const sheet samples = read_sheet(ODDER "/samples.csv");
    assert_string_equal(cell(samples, 0, "corner"), "'" ODDER);
    assert_string_equal(json_string_value(json_at(ODDER "/summary.json", "title")), ODDER);
    assert_null(strchr(pixchar(0, "%s", on_study("check")).out, '\033'));

    assert_stays_text("decks", text("netlist %s --sample 8 --corner %s", word(ODDER), word(ODDER)));
    assert_near(plain_measure("decks/sense.cir", "vlow"), number(samples, 8, "vlow"), 1e-4);
    assert_stays_text("again", text("report %s", word(ODDER)));
    assert_stays_text("both", text("report %s again/../%s", word(ODDER), word(ODDER)));

    const char *command = json_string_value(json_at(ODDER "/summary.json", "run/command"));
    assert_int_equal(shell("%s -j 1 -o repeated", command).status, 0);
    assert_string_equal(read_file("repeated/samples.csv"), read_file(ODDER "/samples.csv"));
    assert_false(exists("gone"));
}

TEST(shards_merge_from_odd_folders)
{
    write_study("tests/data/square_law/study.yaml", odd_keys());
    assert_stays_text(ODDER "0", on_study("run --shard 0/2"));
    assert_stays_text(ODDER "1", on_study("run --shard 1/2"));
    assert_stays_text(ODDER, text("merge %s %s", word(ODDER "0"), word(ODDER "1")));
}

TEST(calibrations_and_panels_keep_text)
{
    write_study("tests/data/square_law/study.yaml",
                text("%scompensation: null\ncalibrate: {params: {vth: {min: 0, max: 3}}, target: "
                     "{vlow: 2.5}}",
                     odd_keys()));
    assert_stays_text("trimmed", on_study("calibrate"));
    write_study("tests/data/panel/square_law.yaml", odd_keys());
    assert_stays_text(ODDER, on_study("panel"));
}

TEST(ladders_and_lines_may_lie_in_odd_files)
{
    write_file(ODDER ".csv", read_file(source_path("sweeps/tables/ladder/even.csv")));
    write_file("ladder.yaml", text("title: %s\nladder: {table: %s, taps: [10, 20, 31, 42, 53], "
                                   "curve: 1, top: 5, bottom: 0}\n",
                                   yaml(ODDER), yaml(ODDER ".csv")));
    assert_stays_text("ladder", "gamma ladder.yaml -j 1");
    const char *line = "it's <a>; $(touch gone) `touch gone`.lib";
    write_file(line, "r1 bits received 50\nc1 received 0 1p\n");
    write_study("sweeps/link.yaml",
                text("link: {packets: 5, skew: [0.5], line: {netlist: %s}}", yaml(line)));
    assert_stays_text("link", on_study("link"));
}

TEST(a_fit_keeps_the_names_of_devices_and_files_as_text)
{
    const char *curves = "device,V (V),I (A)\n";
    for (int step = 0; step < 24; step++)
        curves = text("%s%s,%d,%de-6\n", curves, in_quotes(step < 12 ? ODD : ODD "2"),
                      3 + step % 12, (1 + step % 12) * (1 + step % 12));
    write_file(ODDER ".csv", curves);
    write_study("tests/data/square_law/study.yaml", "");
    assert_stays_text("fitted", text("fit oled %s --area 1e-6 --base %s", word(ODDER ".csv"),
                                     word(ODDER ".yaml")));
    assert_contains(pixchar(0, "check fitted/study.yaml -j 1").out, ODD);
    assert_int_equal(g_rename(ODDER ".yaml", "caf\xe9.yaml"), 0);
    assert_contains(
        pixchar(2, "fit oled %s --area 1e-6 --base caf\xe9.yaml", word(ODDER ".csv")).err,
        "not UTF-8");
}

TEST(file_names_need_not_be_utf8)
{
    write_study("tests/data/square_law/study.yaml", "compensation: null");
    assert_int_equal(g_rename(ODDER ".yaml", "caf\xe9.yaml"), 0);
    assert_stays_text("caf\xe9", "run caf\xe9.yaml -j 1");
    assert_stays_text("again", "report caf\xe9");
}

TEST(names_that_become_files_or_columns_are_plain)
{
    static const char *const keys[] = {"benches: {'../a': {}}", "derive: {'=a': 1}",
                                       "compensation: {laws: {'<a>': {}}}",
                                       "benches: {sense: {suffix: '/../a'}}"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        write_study("tests/data/square_law/study.yaml", keys[i]);
        assert_contains(pixchar(2, "%s", on_study("check")).err, "letters, digits");
    }
}

RUN_TESTS(CASE(a_run_keeps_names_labels_and_units_as_text), CASE(shards_merge_from_odd_folders),
          CASE(calibrations_and_panels_keep_text), CASE(ladders_and_lines_may_lie_in_odd_files),
          CASE(a_fit_keeps_the_names_of_devices_and_files_as_text),
          CASE(file_names_need_not_be_utf8), CASE(names_that_become_files_or_columns_are_plain))
