#include "support/harness.h"

/* The numerical check costs more than these short runs, so one test alone asks for it. */
static void run_sweep(const char *suffix, const char *options)
{
    pixchar(0, "run %s -o out --set repeats=0 %s",
            source_path(text("sweeps/oled_sensing%s.yaml", suffix)), options);
    assert_int_equal(json_array_size(json_at("out/summary.json", "warnings")), 0);
}

static double estimate(const char *corner, const char *reading, const char *statistic)
{
    return json_number_at("out/summary.json",
                          text("corners/%s/estimates/%s/%s", corner, reading, statistic));
}

/* How far a reading's error moves from one corner to another. */
static double leak(const char *reading, const char *from, const char *to)
{
    return estimate(to, reading, "bias") - estimate(from, reading, "bias");
}

static double nominal(const char *corner, const char *measure)
{
    return json_number_at("out/summary.json",
                          text("corners/%s/measures/%s/nominal", corner, measure));
}

TEST(the_mobility_reading_brings_the_error_under_20_mv)
{
    run_sweep("", "-n 12 --set repeats=1");
    assert_true(estimate("nominal", "voled_plain", "rms_error") > 0.04);
    assert_true(estimate("nominal", "voled_sensed", "rms_error") < 0.02);
    assert_true(estimate("aged", "voled_sensed", "rms_error") < 0.02);
    assert_int_equal(assert_replays("out", 3), 8);
}

TEST(mobility_leaks_in_whatever_t2_does)
{
    run_sweep("_mobility", "");
    /* The square law at 2.35 V of overdrive and 0.95 uA, less the OLED's degeneration. */
    const double gm = 2 * 0.95e-6 / 2.35;
    const double expected = -2.35 * (sqrt(1.1) - sqrt(0.9)) / (1 + gm * (200e3 + 0.129 / 0.95e-6));
    assert_near(leak("voled_plain", "mu_0.9", "mu_1.1"), expected, 0.025);
    assert_near(leak("voled_plain", "mu_1.1", "mu_1.1_no_t2"), 0, 0.002);
    assert_true(leak("voled_constant_plain", "mu_0.9", "mu_1.1") < 0.7 * expected);
    assert_near(leak("voled_sensed", "mu_0.8", "mu_1.2"), 0, 0.01);
}

TEST(temperature_leaks_in_through_mobility)
{
    run_sweep("_temperature", "");
    assert_near(nominal("temp_67", "voled_true") - nominal("nominal", "voled_true"), -0.2, 0.01);
    assert_true(leak("voled_plain", "nominal", "temp_67") > 0.2);
    assert_near(leak("voled_sensed", "nominal", "temp_67"), 0, 0.06);
}

TEST(a_long_last_pulse_turns_constant_current_mode_into_follower_mode)
{
    run_sweep("", "-n 1 --set vary=null --set params.tstore=10u");
    const double anode = nominal("nominal", "vanode_follower");
    assert_near(nominal("nominal", "vanode_constant"), anode, 1e-4);
    /* There the square law and the diode law carry the same current. */
    const double overdrive = nominal("nominal", "data_track") - anode - 1;
    const double current = 3.453e-7 / 2 * overdrive * overdrive;
    assert_near(anode, 5 * 0.02586 * log(current / 1e-18) + 200e3 * current, 0.01);
}

TEST(a_short_tracking_interval_is_blind_to_the_oled_voltage)
{
    run_sweep("_tracking", "");
    assert_near(estimate("1u", "voled_sensed", "slope"), 0, 0.03);
    assert_near(estimate("6u", "voled_sensed", "slope"), 1, 0.05);
}

TEST(a_shaped_edge_brings_centre_and_edge_closer)
{
    run_sweep("_position", "");
    const double plain = leak("voled_plain", "nominal", "at_1_18v");
    assert_true(plain < -0.02);
    assert_between(leak("voled_plain", "at_0_10v", "at_1_10v") / plain, 0, 0.65);
}

RUN_TESTS(CASE(the_mobility_reading_brings_the_error_under_20_mv),
          CASE(mobility_leaks_in_whatever_t2_does), CASE(temperature_leaks_in_through_mobility),
          CASE(a_long_last_pulse_turns_constant_current_mode_into_follower_mode),
          CASE(a_short_tracking_interval_is_blind_to_the_oled_voltage),
          CASE(a_shaped_edge_brings_centre_and_edge_closer))
