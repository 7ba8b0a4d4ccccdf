#include "support/circuits.h"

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
    assert_contains(pixchar(2, "run %s -j 1025", reference()).err, "from 1 to 1024");
}

TEST(the_reference_deck_gives_what_plain_ngspice_gives)
{
    pixchar(0, "run %s -n 4 -o out", reference());
    assert_int_equal(assert_replays("out", 3), 1);
    const double plain =
        plain_measure(source_path("tests/data/reference/charge_transfer.cir"), "vout");
    assert_near(json_number_at("out/summary.json", "corners/nominal/measures/vout/nominal"), plain,
                1e-5);
    /* Against reltol=1e-7 this deck is 0.7 mV off. */
    assert_between(
        json_number_at("out/summary.json", "corners/nominal/measures/vout/numerical_error"), 0.3e-3,
        1.5e-3);
}

TEST(every_row_follows_the_closed_form_at_every_corner)
{
    write_divider();
    write_file("corners.csv", "corner,vin,r2\nlow,5,\nheavy,,250\n");
    write_file("study.yaml", "netlist: divider.cir\nsamples: 20\ncorners: corners.csv\n"
                             "vary: {r1: {sigma: 10%}, r2: {dist: uniform, tolerance: 5%}}\n");
    pixchar(0, "run study.yaml -o out");
    const sheet rows = read_sheet("out/samples.csv");
    assert_int_equal(rows.rows.count, 40);
    for (size_t i = 0; i < rows.rows.count; i++) {
        const bool low = i < 20;
        const double r2 = number(rows, i, "r2");
        assert_string_equal(cell(rows, i, "corner"), low ? "low" : "heavy");
        assert_near(r2, low ? 1000 : 250, low ? 50 : 12.5);
        assert_near(number(rows, i, "vout"), (low ? 5 : 10) * r2 / (number(rows, i, "r1") + r2),
                    1e-9);
        assert_near(number(rows, i, "r1"), number(rows, i % 20, "r1"), 0);
    }
}

TEST(a_sample_depends_on_the_seed_and_its_index_alone)
{
    write_divider();
    write_file("study.yaml", "netlist: divider.cir\nvary: {r1: {sigma: 10%}}\n");
    pixchar(0, "run study.yaml -n 3 -o few");
    pixchar(0, "run study.yaml -n 9 --set 'vary.vin={sigma: 1}' -o more");
    pixchar(0, "run study.yaml -n 3 --seed 2 -o other");
    const double drawn = number(read_sheet("few/samples.csv"), 2, "r1");
    assert_near(number(read_sheet("more/samples.csv"), 2, "r1"), drawn, 0);
    assert_true(number(read_sheet("other/samples.csv"), 2, "r1") != drawn);
}

TEST(a_missed_spec_gives_status_1)
{
    write_divider();
    write_file("study.yaml", "netlist: divider.cir\ntable: rows.csv\nspecs: {vout: {max: 5.5}}\n");
    write_file("rows.csv", "part,r2\n=cmd,1k\nb,3k\nc,500\nd,1k\n");
    assert_contains(pixchar(1, "run study.yaml -o out").out, "vout is outside its spec in 1 of 4");
    assert_near(json_number_at("out/summary.json", "corners/nominal/fail_rate/value"), 0.25, 0);
    assert_string_equal(cell(read_sheet("out/samples.csv"), 0, "part"), "'=cmd");
    pixchar(0, "run study.yaml --set specs.vout.max=8 -o wide");
}

TEST(bad_input_names_its_place_and_cause)
{
    write_divider();
    assert_contains(refusal("netlist: divider.cir\nsampels: 3\n"),
                    "study.yaml:2: unknown key \"sampels\"; did you mean \"samples\"?");
    assert_contains(refusal("samples: 3\nnetlsit: divider.cir\n"),
                    "study.yaml:2: unknown key \"netlsit\"");
    assert_contains(
        refusal("netlist: divider.cir\nvary:\n  vni: {sigma: 1}\n"),
        "study.yaml:3: vary: no .param named \"vni\" in divider.cir; did you mean \"vin\"?");
    assert_contains(refusal("netlist: divider.cir\nvary:\n  vin: {sigma: 1, meen: 2}\n"),
                    "study.yaml:3: vary.vin: unknown key \"meen\"");
    assert_contains(refusal("\nnetlist: absent.cir\n"), "study.yaml:2: cannot read absent.cir");
    assert_contains(refusal("netlist: divider.cir\nparams: {r1: 4k7}\n"),
                    "study.yaml:2: params.r1: \"4k7\" is not a number");
    assert_contains(refusal("netlist: divider.cir\nspecs: {vuot: {min: 1}}\n"),
                    "did you mean \"vout\"?");
    assert_contains(refusal("netlist: divider.cir\ncorners: {hot: {tmep: 85}}\n"),
                    "study.yaml:2: corners: no .param named \"tmep\"");
    assert_contains(refusal("netlist: divider.cir\nunits: {vout: mV}\n"), "write V for mV");
    write_file("broken.cir",
               "t\nv1 a 0 1\nr1 a 0 {nowhere}\n.tran 1 2\n.meas tran x find v(a) at=1\n");
    assert_contains(refusal("netlist: broken.cir\n"), "broken.cir:3:");
}

TEST(an_earlier_run_is_kept_unless_forced)
{
    write_divider();
    write_file("study.yaml", "netlist: divider.cir\nsamples: 2\n");
    pixchar(0, "run study.yaml");
    const char *before = read_file("runs/study/samples.csv");
    assert_contains(pixchar(2, "run study.yaml -n 3").err, "holds an earlier run");
    pixchar(2, "run study.yaml --force --set params.absent=1");
    assert_string_equal(read_file("runs/study/samples.csv"), before);
    pixchar(0, "run study.yaml -n 3 --force");
    assert_int_equal(read_sheet("runs/study/samples.csv").rows.count, 3);
}

TEST(a_report_elsewhere_is_not_mixed_with_another_run)
{
    write_divider();
    write_file("study.yaml", "netlist: divider.cir\nsamples: 2\n");
    pixchar(0, "run study.yaml -o met");
    pixchar(1, "run study.yaml --set specs.vout.max=1 -o missed");
    const char *before = read_file("met/summary.json");
    assert_contains(pixchar(2, "report missed -o met --force").err, "holds another run");
    assert_string_equal(read_file("met/summary.json"), before);
    pixchar(0, "report met -o ./met/");
    pixchar(1, "report missed -o copy");
    assert_true(exists("copy/out_of_spec.csv"));
    pixchar(0, "report met -o copy --force");
    assert_false(exists("copy/out_of_spec.csv"));
}

TEST(check_simulates_but_writes_nothing)
{
    write_divider();
    write_file("study.yaml", "netlist: divider.cir\nsamples: 7\ncorners: {a: {}, b: {vin: 4}}\n");
    const char *said = pixchar(0, "check study.yaml").out;
    assert_contains(said, "5 V");
    assert_contains(said, "about 14 simulations");
    assert_false(exists("runs"));
}

TEST(a_loose_deck_gets_a_warning_of_numerical_error)
{
    write_file("rc.cir", "t\n.param r=1k\nv1 a 0 pwl(0 0 1n 1)\nr1 a b {r}\nc1 b 0 1u\n"
                         ".tran 1m 50m\n.meas tran v find v(b) at=1.5m\n");
    write_file("study.yaml", "netlist: rc.cir\nsamples: 8\nvary: {r: {sigma: 0.1%}}\n");
    assert_contains(pixchar(0, "run study.yaml -o loose").err, "numerical error: v moves by");
    const double truth = 1 - exp(-1.5);
    const double error =
        fabs(json_number_at("loose/summary.json", "corners/nominal/measures/v/nominal") - truth);
    assert_near(json_number_at("loose/summary.json", "corners/nominal/measures/v/numerical_error"),
                error, error / 2);
    assert_string_equal(pixchar(0, "run study.yaml --set vary.r.sigma=25%% -o wide").err, "");
}

TEST(results_never_replace_an_input)
{
    write_divider();
    write_file("study.yaml", "netlist: divider.cir\nrepeats: 0\n");
    static const char *const tables[] = {"samples.csv", "failures.csv"};
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        write_file(tables[i], "vin\n8\n");
        assert_contains(pixchar(2, "run study.yaml --set table=%s -o . --force", tables[i]).err,
                        text("%s is an input", tables[i]));
        assert_string_equal(read_file(tables[i]), "vin\n8\n");
    }
    write_file("devices.csv", "vin\n8\n");
    pixchar(0, "run study.yaml --set table=devices.csv -o . --force");
    const char *curve = "V,I\n3,1u\n3.5,4u\n4,9u\n4.5,16u\n5,25u\n5.5,36u\n6,49u\n6.5,64u\n7,81u\n";
    write_file("points.csv", curve);
    assert_contains(pixchar(2, "fit oled points.csv -o . --force").err, "points.csv is an input");
    assert_string_equal(read_file("points.csv"), curve);
}

TEST(tables_may_have_columns_for_remarks)
{
    write_divider();
    write_file("corners.csv", "corner,vin,Remarks\nlow,8,as agreed\n");
    write_file("devices.csv", "r2,checked by\n3k,\n1k,\n");
    write_file("study.yaml", "netlist: divider.cir\ncorners: corners.csv\ntable: devices.csv\n");
    pixchar(0, "run study.yaml -o out");
    assert_near(number(read_sheet("out/samples.csv"), 0, "vout"), 6, 1e-9);
    write_file("corners.csv", "corner,vin,sectoin\nlow,8,ss\n");
    assert_contains(pixchar(2, "check study.yaml").err, "corners.csv:2:");
}

RUN_TESTS(CASE(tables_may_have_columns_for_remarks), CASE(results_never_replace_an_input),
          CASE(samples_do_not_depend_on_the_workers),
          CASE(the_reference_deck_gives_what_plain_ngspice_gives),
          CASE(every_row_follows_the_closed_form_at_every_corner),
          CASE(a_sample_depends_on_the_seed_and_its_index_alone),
          CASE(a_missed_spec_gives_status_1), CASE(bad_input_names_its_place_and_cause),
          CASE(an_earlier_run_is_kept_unless_forced),
          CASE(a_report_elsewhere_is_not_mixed_with_another_run),
          CASE(check_simulates_but_writes_nothing),
          CASE(a_loose_deck_gets_a_warning_of_numerical_error))
