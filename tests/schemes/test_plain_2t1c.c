#include "support/harness.h"

static const char *study(void)
{
    return source_path("sweeps/plain_2t1c.yaml");
}

static double current(const char *corner, int gray)
{
    return json_number_at("out/summary.json",
                          text("corners/%s/measures/i_none_%d/nominal", corner, gray));
}

/* One pixel at each corner, all driven with the nominal corner's data. */
static void run_corners(const char *corners)
{
    pixchar(0,
            "run %s -n 1 -o out --set vary=null --set training.corner=nominal --set corners=null "
            "--set 'corners={nominal: {}, %s}'",
            study(), corners);
}

TEST(the_oled_degenerates_the_drive_transistor)
{
    run_corners("vth: {dvth: 0.05}, oled: {dvoled: 0.05}, mu: {mu: 1.02}");
    /* The square law and the diode law, with the cards' numbers, at 2 uA. */
    const double beta = 10e-4 * 3.453e-11 / 200e-9 * 2;
    const double gm = sqrt(2 * beta * 2e-6);
    const double feedback = 1 + gm * (200e3 + 5 * 0.02586 / 2e-6);
    const double nominal = current("nominal", 255);
    const double for_50_mv = -0.05 * gm / feedback;
    assert_near(nominal, 2e-6, 0.003 * 2e-6);
    assert_near((current("vth", 255) - nominal) / for_50_mv, 1, 0.06);
    assert_near((current("oled", 255) - nominal) / for_50_mv, 1, 0.06);
    assert_near((current("mu", 255) / nominal - 1) * feedback / 0.02, 1, 0.06);
}

TEST(a_dark_gray_remembers_the_frame_before)
{
    run_corners("black: {vbefore: 2.5}");
    assert_true(current("black", 32) > 1.1 * current("nominal", 32));
    assert_near(current("black", 255) / current("nominal", 255), 1, 0.001);
}

TEST(the_study_runs_clean_and_replays)
{
    pixchar(0, "run %s -n 12 -o out", study());
    assert_int_equal(json_array_size(json_at("out/summary.json", "warnings")), 0);
    assert_between(json_number_at("out/summary.json", "corners/nominal/uniformity/128/none/cv"),
                   0.15, 0.45);
    assert_int_equal(assert_replays("out", 5), 5);
}

RUN_TESTS(CASE(the_oled_degenerates_the_drive_transistor),
          CASE(a_dark_gray_remembers_the_frame_before), CASE(the_study_runs_clean_and_replays))
