#include "support/harness.h"

static double mean(const char *corner, const char *measure)
{
    return json_number_at("out/summary.json", text("corners/%s/measures/%s/mean", corner, measure));
}

TEST(the_model_follows_its_equations)
{
    write_file("study.yaml",
               text("netlist: %s\nsamples: 1\nderive: {left: efficiency}\n"
                    "corners: {new: {}, used: {hours: 2000, brightness: 0.5, stress_temp: 60}}\n",
                    source_path("netlists/benches/true_values.cir")));
    pixchar(0, "run study.yaml -o out");
    const double heat = (1 / 333.15 - 1 / 298.15) / 8.617333e-5;
    const double left = exp(-pow(2000 / (25e3 * pow(0.5, -1.7) * exp(0.4 * heat)), 0.7));
    const double drift = sqrt(0.5) * (1 - exp(-pow(2000 / (20e3 * exp(0.5 * heat)), 0.45)));
    assert_near(mean("used", "left"), left, 1e-9);
    assert_near(mean("used", "voled_true") - mean("new", "voled_true"), 1.5 * (1 - left), 1e-5);
    assert_near(mean("used", "vth_true") - mean("new", "vth_true"), drift,
                0.01); /* mobility falls too */
}

TEST(a_burn_in_step_of_10_percent_falls_below_1)
{
    write_file(
        "study.yaml",
        text("base: %s\nsamples: 8\nrepeats: 0\nplots: null\ntraining: {samples: 70}\n"
             "corners: {1h: null, 10h: null, 100h: null, 300h: null, 3000h: null, 6000h: null}\n"
             "compensation: {grays: [128], laws: {none: null, when_new: null}}\n",
             source_path("sweeps/aging.yaml")));
    pixchar(0, "run study.yaml -o out");
    assert_near(mean("1000h", "i_constant_current_128") / mean("new", "i_constant_current_128"), 1,
                0.01);
    assert_near(mean("1000h", "light_constant_current_128") /
                    mean("new", "light_constant_current_128"),
                0.9, 0.012);
    assert_near(mean("1000h", "light_fitted_128") / mean("new", "light_fitted_128"), 1, 0.01);
    assert_true(mean("1000h", "headroom_fitted_128") < mean("new", "headroom_fitted_128"));
    assert_true(assert_replays("out", 9) >= 16);
}

RUN_TESTS(CASE(the_model_follows_its_equations), CASE(a_burn_in_step_of_10_percent_falls_below_1))
