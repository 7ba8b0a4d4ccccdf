/* The 6T2C pixel and its driver channel. With square-law transistors every result has a closed
 * form, which is worked out here from the values in the netlists. */
#include "support/harness.h"

static const double imax = 2.2e-6;
static const double beta = 2.76e-6 * 4 / 16;
static const double vref = 9;

typedef struct {
    const char *study;
    double k;           /* the line's swing over the gate's */
    double capacitance; /* what the pixel adds to the line */
} variant;

static const variant direct = {"current_sink", 1, 500e-15};
static const variant divided = {"current_sink_divided", 1000.0 / 600, 240e-15};
static const variant *const variants[] = {&direct, &divided};

static double overdrive(double mu)
{
    return sqrt(2 * imax / (beta * mu));
}

/* Runs one pixel with no variation at each corner, at h/f = gray/255. VSS' is that of the corner
 * "usual", as it would be on a panel. */
static void run_pixels(const variant *pixel, bool square_law, const char *grays,
                       const char *corners)
{
    write_file("study.yaml",
               text("base: '%s'\nmodels: [%s]\nsamples: 1\nrepeats: 0\nvary: null\n"
                    "training: {corner: usual}\ncorners: {usual: {}, %s}\n"
                    "compensation:\n  grays: [%s]\n  laws:\n    offset: null\n"
                    "    circuit_shifted: null\n"
                    "    circuit: {data: gray / 255, max_cv: null}\n",
                    source_path(text("sweeps/%s.yaml", pixel->study)),
                    square_law ? text("'%s'", source_path("netlists/models/square_law_p.lib")) : "",
                    corners, grays));
    pixchar(0, "run study.yaml -j 1 --force -o out");
}

static double mean(const char *corner, const char *measure)
{
    return json_number_at("out/summary.json", text("corners/%s/measures/%s/mean", corner, measure));
}

static double current(const char *corner, int gray)
{
    return mean(corner, text("i_circuit_%d", gray));
}

static double over_usual(const char *corner, int gray)
{
    return current(corner, gray) / current("usual", gray);
}

TEST(both_variants_follow_the_formula_whatever_the_threshold_and_mobility)
{
    const char *const corners[] = {"strong", "weak", "slow", "fast"};
    const int grays[] = {64, 128, 192, 255};
    for (size_t v = 0; v < G_N_ELEMENTS(variants); v++) {
        run_pixels(variants[v], true, "64, 128, 192, 255",
                   "strong: {dvth: 0.5}, weak: {dvth: -0.5}, slow: {mu: 0.7}, fast: {mu: 1.3}");
        for (size_t g = 0; g < G_N_ELEMENTS(grays); g++) {
            const double formula = pow(grays[g] / 255.0, 2) * imax;
            assert_near(current("usual", grays[g]) / formula, 1, 0.04);
            for (size_t c = 0; c < G_N_ELEMENTS(corners); c++)
                assert_near(over_usual(corners[c], grays[g]), 1, 0.015);
        }
    }
}

/* M4 stops short of its threshold by 2C/(beta t), which weighs most in the dark. A large array
 * keeps M41's charge out of the comparison. */
TEST(dark_levels_follow_the_formula_once_the_threshold_has_settled)
{
    const double on_n2[] = {500e-15, 1000e-15};
    const double level = 16.0 / 255;
    for (size_t v = 0; v < G_N_ELEMENTS(variants); v++) {
        run_pixels(variants[v], true, "16",
                   "brisk: {cunit: 2p}, patient: {cunit: 2p, tthreshold: 5m}");
        const double left = 2 * on_n2[v] / (beta * 200e-6) / overdrive(1);
        assert_near(current("brisk", 16) / imax / pow(level + (1 - level) * left, 2), 1, 0.015);
        assert_near(current("patient", 16) / imax / (level * level), 1, 0.015);
    }
}

TEST(the_shifted_decoder_mends_the_dark_grays)
{
    pixchar(0,
            "run '%s' -n 6 -o out --set 'compensation.grays=[32]' --set repeats=0 "
            "--set compensation.laws.offset=null",
            source_path("sweeps/current_sink.yaml"));
    const char *at = "corners/nominal/uniformity/32";
    assert_between(json_number_at("out/summary.json", text("%s/circuit_shifted/cv", at)) /
                       json_number_at("out/summary.json", text("%s/circuit/cv", at)),
                   0.02, 0.5);
}

/* The line obeys C dV/dt = Imax (1 - (V/swing)^2). */
TEST(the_line_settles_as_a_hyperbolic_tangent)
{
    for (size_t v = 0; v < G_N_ELEMENTS(variants); v++) {
        run_pixels(variants[v], true, "255",
                   "brief: {tsink: 31u, tthreshold: 200u}, "
                   "short_line: {tsink: 16u, tthreshold: 200u, cline: 5p}");
        const double swing = variants[v]->k * overdrive(1);
        const double beside_line = 2e-12 + variants[v]->capacitance;
        const double charging = 30e-6 * imax / (swing * (20e-12 + beside_line));
        const double charging_short = 15e-6 * imax / (swing * (5e-12 + beside_line));
        assert_near((vref - mean("usual", "v3")) / swing, 1, 0.01);
        assert_near((vref - mean("brief", "v3")) / swing, tanh(charging), 0.015);
        assert_near((vref - mean("short_line", "v3")) / swing, tanh(charging_short), 0.015);
        assert_near(over_usual("brief", 255), pow(tanh(charging), 2), 0.02);
    }
}

/* The current over that of the usual pixel, when this share of the array moves to V3. */
static double with_share(double level, double share, double mu)
{
    return mu * pow(1 + share / level * (overdrive(mu) / overdrive(1) - 1), 2);
}

TEST(the_array_moves_by_the_share_that_the_decoder_picks)
{
    run_pixels(&direct, true, "102",
               "still: {mu: 0.7, use_array: 0}, p2: {mu: 0.7, pbits: 2, cunit: 2p}, "
               "p3: {mu: 0.7, pbits: 3, cunit: 1p}, p8: {mu: 0.7, pbits: 8, cunit: 30f}, "
               "shifted: {mu: 0.7, level_zero: 0.2}, uneven: {mu: 0.7, xdriver.xbit3.mismatch: 1}");
    assert_near(over_usual("still", 102), 0.7, 0.006);
    assert_near(over_usual("p2", 102), with_share(0.4, 1.0 / 3, 0.7), 0.006);
    assert_near(over_usual("p3", 102), with_share(0.4, 3.0 / 7, 0.7), 0.006);
    assert_near(over_usual("p8", 102), 1, 0.006);
    assert_near(over_usual("shifted", 102), with_share(0.4, 8.0 / 31, 0.7), 0.006);
    assert_near(over_usual("uneven", 102), with_share(0.4, (12 + sqrt(8)) / (31 + sqrt(8)), 0.7),
                0.006);
}

/* With its supply d under Vref, the direct variant sinks Imax in the triode region, where that
 * takes an overdrive of sqrt(Vov^2 + d^2). The drop across M2 adds to d. */
TEST(droop_past_vref_moves_only_the_direct_variant)
{
    const char *corners = "to_vref: {droop: 1}, past_vref: {droop: 2}";
    run_pixels(&direct, true, "255", corners);
    const double across_m2 = imax / (2.76e-6 * (mean("past_vref", "v3") + 3 - 1.5));
    assert_near(over_usual("to_vref", 255), 1, 0.003);
    assert_near(over_usual("past_vref", 255), 1 + pow((1 + across_m2) / overdrive(1), 2), 0.006);
    run_pixels(&divided, true, "255", corners);
    assert_near(over_usual("past_vref", 255), 1, 0.001);
}

TEST(without_the_overlap_a_black_frame_leaves_the_threshold_unstored)
{
    run_pixels(&direct, true, "192",
               "after_white: {vsg_before: 4.6}, bare: {toverlap: 0}, "
               "bare_after_white: {toverlap: 0, vsg_before: 4.6}");
    assert_near(over_usual("after_white", 192), 1, 0.002);
    assert_near(over_usual("bare_after_white", 192), 1, 0.002);
    const double level = 192.0 / 255;
    const double left = level * (overdrive(1) + 1.5) - 1.5;
    assert_near(current("bare", 192) / imax, pow(left / overdrive(1), 2), 0.01);
}

TEST(a_transmission_gate_injects_less_and_a_late_switch_nothing)
{
    run_pixels(&direct, false, "64",
               "single_late: {tgate: 0}, single: {tgate: 0, tlag: 0}, gate: {tlag: 0}");
    assert_near(over_usual("single_late", 64), 1, 0.002);
    /* A p-type switch leaves positive charge on the line, which dims a p-type pixel. */
    const double single = 1 - over_usual("single", 64);
    assert_between(single, 0.04, 0.2);
    assert_between((1 - over_usual("gate", 64)) / single, 0.1, 0.7);
}

static double loaded_tap(const char *library, int code)
{
    write_file("dac.cir", text("dac\n.include \"%s\"\nvtop top 0 9\nvbottom bottom 0 5\n"
                               "xdac top bottom out string_dac level={%d/1023}\niload out 0 0\n"
                               ".dc iload 0 20u 10u\n.meas dc tap find v(out) at=10u\n.end\n",
                               source_path(text("netlists/drivers/%s", library)), code));
    return plain_measure("dac.cir", "tap");
}

TEST(the_lumped_string_is_the_full_one)
{
    const int codes[] = {0, 341, 682, 1023};
    for (size_t i = 0; i < G_N_ELEMENTS(codes); i++) {
        const double level = codes[i] / 1023.0;
        const double expected = 9 - 4 * level - 10e-6 * (2e3 + 100e3 * level * (1 - level));
        assert_near(loaded_tap("string_dac.lib", codes[i]), expected, 1e-4);
        assert_near(loaded_tap("string_dac_full.lib", codes[i]), expected, 1e-4);
    }
}

TEST(the_shipped_studies_cancel_mobility_and_replay)
{
    for (size_t v = 0; v < G_N_ELEMENTS(variants); v++) {
        const outcome result =
            pixchar(0,
                    "run '%s' -n 8 --force -o out --set 'compensation.grays=[255]' "
                    "--set compensation.laws.circuit_shifted=null",
                    source_path(text("sweeps/%s.yaml", variants[v]->study)));
        assert_null(strstr(result.err, "warning"));
        const char *at = "corners/nominal/uniformity/255";
        assert_between(json_number_at("out/summary.json", text("%s/circuit/cv", at)), 0.001, 0.03);
        assert_between(json_number_at("out/summary.json", text("%s/offset/cv", at)), 0.04, 0.2);
        assert_int_equal(assert_replays("out", 5), 3);
    }
}

RUN_TESTS(CASE(both_variants_follow_the_formula_whatever_the_threshold_and_mobility),
          CASE(dark_levels_follow_the_formula_once_the_threshold_has_settled),
          CASE(the_shifted_decoder_mends_the_dark_grays),
          CASE(the_line_settles_as_a_hyperbolic_tangent),
          CASE(the_array_moves_by_the_share_that_the_decoder_picks),
          CASE(droop_past_vref_moves_only_the_direct_variant),
          CASE(without_the_overlap_a_black_frame_leaves_the_threshold_unstored),
          CASE(a_transmission_gate_injects_less_and_a_late_switch_nothing),
          CASE(the_lumped_string_is_the_full_one),
          CASE(the_shipped_studies_cancel_mobility_and_replay))
