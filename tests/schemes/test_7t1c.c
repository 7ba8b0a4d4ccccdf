/* The 7T1C pixel, and the LTPS card that it shares with the 6T2C pixel. */
#include "support/harness.h"

static const double gain = 2.76e-6; /* 80 cm2/Vs on 100 nm of oxide */

static double card_current(const char *instance, double vgs)
{
    write_file("card.cir", text("card\n.include \"%s\"\n.options gmin=1e-16 abstol=1e-16\n"
                                "xt d g 0 tft w=10u l=20u %s\nvd d 0 -5\nvg g 0 0\n"
                                ".dc vg -5 0 0.25\n.meas dc drain find i(vd) at=%g\n.end\n",
                                source_path("netlists/models/ltps_tft.lib"), instance, vgs));
    return plain_measure("card.cir", "drain");
}

TEST(the_card_has_the_figures_that_it_states)
{
    const double on = card_current("", -4);
    const double slope = sqrt(on) - sqrt(card_current("", -3));
    assert_near(2 * slope * slope / (gain * 10 / 20), 1, 0.06);
    assert_near(-4 + sqrt(on) / slope, -1.5, 0.05);
    assert_near(0.5 / log10(card_current("", -1.25) / card_current("", -0.75)), 0.25, 0.01);
    assert_near(card_current("dvth=0.5", -3.5) / on, 1, 1e-3);
    assert_near(card_current("mu=1.2", -4) / on, 1.2, 0.01);
}

/* While T3 is on, C dV/dt = -(beta/2) V^2 for the overdrive V. What is left adds to the data. */
static double expected_current(double dvth, double mu, double droop, double row_time)
{
    const double beta = gain * mu * 4 / 24;
    const double first = 2.6 + 3.5 - (1.5 - dvth);
    const double left = 1 / (1 / first + beta * (row_time - 0.5e-6) / (2 * 100e-15));
    const double overdrive = 4.6 - droop - 2.6 + left;
    const double t5_resistance = 1 / (gain * (4.6 - droop + 8 - 1.5));
    const double degeneration = beta * t5_resistance;
    return beta / 2 * pow((sqrt(1 + 2 * degeneration * overdrive) - 1) / degeneration, 2);
}

static double current(const char *corner)
{
    return json_number_at("out/summary.json",
                          text("corners/%s/uniformity/128/circuit/mean", corner));
}

TEST(the_pixel_cancels_threshold_but_neither_mobility_nor_droop)
{
    write_file(
        "study.yaml",
        text("base: '%s'\nmodels: ['%s']\nsamples: 1\nrepeats: 0\nvary: null\n"
             "corners: {slow_hot: null, fast_cold: null, strong: {dvth: 0.5},\n"
             "  slow: {mu: 0.7}, drooped: {droop: 0.2}, brief: {trow: 3u}}\n"
             "compensation:\n  grays: [128]\n  emission: {dac: null}\n  laws:\n"
             "    none: null\n    circuit: {data: 2.6, max_cv: null, max_mean_error: null}\n",
             source_path("sweeps/pixel_7t1c.yaml"),
             source_path("netlists/models/square_law_p.lib")));
    pixchar(0, "run study.yaml -j 1 -o out");
    assert_near(current("nominal") / expected_current(0, 1, 0, 7e-6), 1, 0.01);
    assert_near(current("strong") / current("nominal"), 1, 0.001);
    assert_near(current("slow") / expected_current(0, 0.7, 0, 7e-6), 1, 0.01);
    assert_near(current("drooped") / expected_current(0, 1, 0.2, 7e-6), 1, 0.01);
    assert_near(current("brief") / expected_current(0, 1, 0, 3e-6), 1, 0.02);
}

TEST(the_shipped_study_meets_its_limit_and_replays)
{
    const outcome result = pixchar(0,
                                   "run '%s' -n 24 -o out --set 'compensation.grays=[128]' "
                                   "--set corners.slow_hot=null --set corners.fast_cold=null",
                                   source_path("sweeps/pixel_7t1c.yaml"));
    assert_null(strstr(result.err, "warning"));
    const char *at = "corners/nominal/uniformity/128";
    assert_between(json_number_at("out/summary.json", text("%s/circuit/cv", at)), 0.04, 0.15);
    assert_between(json_number_at("out/summary.json", text("%s/none/cv", at)), 0.25, 0.8);
    assert_int_equal(assert_replays("out", 7), 2);
}

/* Saves the code block that follows the file's name on the page. */
static void save_from_page(const char *page, const char *name)
{
    const char *heading = strstr(page, text("`%s`:\n\n```", name));
    assert_non_null(heading);
    const char *start = strchr(strstr(heading, "```"), '\n') + 1;
    write_file(name, text("%.*s", (int)(strstr(start, "```") - start), start));
}

TEST(the_page_on_adding_a_pixel_builds_the_shipped_one)
{
    const char *page = read_file(source_path("docs/adding-a-pixel.md"));
    save_from_page(page, "mine/pixel.lib");
    save_from_page(page, "mine/bench.cir");
    save_from_page(page, "mine/study.yaml");
    assert_int_equal(shell("ln -s '%s' netlists", source_path("netlists")).status, 0);
    const char *brief = "-n 3 --set repeats=0 --set 'compensation.grays=[255]'";
    pixchar(0, "run mine/study.yaml %s -o page", brief);
    pixchar(0, "run '%s' %s --set corners=null --set compensation.laws.none=null -o shipped",
            source_path("sweeps/pixel_7t1c.yaml"), brief);
    const sheet own = read_sheet("page/samples.csv");
    const sheet shipped = read_sheet("shipped/samples.csv");
    for (size_t row = 0; row < 3; row++)
        assert_near(number(own, row, "i_circuit_255") / number(shipped, row, "i_circuit_255"), 1,
                    1e-3);
}

RUN_TESTS(CASE(the_page_on_adding_a_pixel_builds_the_shipped_one),
          CASE(the_card_has_the_figures_that_it_states),
          CASE(the_pixel_cancels_threshold_but_neither_mobility_nor_droop),
          CASE(the_shipped_study_meets_its_limit_and_replays))
