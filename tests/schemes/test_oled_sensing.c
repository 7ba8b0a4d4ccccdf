#include "support/harness.h"

/* The numerical check costs more than these short runs, so one test alone asks for it. */
static void run_sweep(const char *suffix, const char *options)
{
    pixchar(0, "run %s -o out --set repeats=0 %s",
            source_path(text("sweeps/oled_sensing%s.yaml", suffix)), options);
    assert_int_equal(json_array_size(json_at("out/summary.json", "warnings")), 0);
}

static const char *with_t2(const char *level)
{
    return text("tmobility=1.5u:%s", level);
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
    assert_string_equal(cell(read_sheet("out/samples.csv"), 0, "role"), "verify");
    assert_int_equal(assert_replays("out", 3), 8);
}

TEST(mobility_leaks_in_whatever_t2_does)
{
    run_sweep("_mobility", "");
    /* The square law at 2.35 V of overdrive and 0.95 uA, less the OLED's degeneration. */
    const double gm = 2 * 0.95e-6 / 2.35;
    const double expected = -2.35 * (sqrt(1.1) - sqrt(0.9)) / (1 + gm * (200e3 + 0.129 / 0.95e-6));
    assert_near(leak("voled_plain", with_t2("mu=0.9"), with_t2("mu=1.1")), expected, 0.025);
    assert_near(leak("voled_plain", with_t2("mu=1.1"), "tmobility=0:mu=1.1"), 0, 0.002);
    assert_true(leak("voled_constant_plain", with_t2("mu=0.9"), with_t2("mu=1.1")) <
                0.7 * expected);
    assert_near(leak("voled_sensed", with_t2("mu=0.8"), with_t2("mu=1.2")), 0, 0.01);
}

TEST(temperature_leaks_in_through_mobility)
{
    run_sweep("_temperature", "");
    const char *room = with_t2("temp=27");
    const char *hot = with_t2("temp=67");
    assert_near(nominal(hot, "voled_true") - nominal(room, "voled_true"), -0.2, 0.01);
    assert_true(leak("voled_plain", room, hot) > 0.2);
    assert_near(leak("voled_sensed", room, hot), 0, 0.06);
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
    assert_near(estimate(with_t2("ttrack=1u"), "voled_sensed", "slope"), 0, 0.03);
    assert_near(estimate(with_t2("ttrack=6u"), "voled_sensed", "slope"), 1, 0.05);
}

TEST(a_shaped_edge_brings_centre_and_edge_closer)
{
    run_sweep("_position", "");
    const double plain = leak("voled_plain", "vshape=18:position=0", "vshape=18:position=1");
    assert_true(plain < -0.02);
    assert_between(leak("voled_plain", "vshape=10:position=0", "vshape=10:position=1") / plain, 0,
                   0.65);
}

RUN_TESTS(CASE(the_mobility_reading_brings_the_error_under_20_mv),
          CASE(mobility_leaks_in_whatever_t2_does), CASE(temperature_leaks_in_through_mobility),
          CASE(a_long_last_pulse_turns_constant_current_mode_into_follower_mode),
          CASE(a_short_tracking_interval_is_blind_to_the_oled_voltage),
          CASE(a_shaped_edge_brings_centre_and_edge_closer))
