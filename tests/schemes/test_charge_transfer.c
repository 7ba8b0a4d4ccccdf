#include "support/harness.h"

static const char *sweep(const char *name)
{
    return source_path(text("sweeps/%s.yaml", name));
}

static const char *ideal_parts(void)
{
    return text("models: [%s]\n"
                "params: {amp_gain: 1e8, amp_swing: 1k, cfb: 500f, tsample: 2m}\n",
                source_path("tests/data/ideal_tft.lib"));
}

static double figure(const char *path)
{
    return json_number_at("out/summary.json", path);
}

TEST(ideal_parts_conserve_charge)
{
    write_file("study.yaml",
               text("base: %s\n%s"
                    "samples: 8\nrepeats: 0\ncompensation: null\nestimates: null\n"
                    "benches: {truth: null, current: null, oled: null}\n"
                    "vary: !replace {dvth: {sigma: 0.3}, cst1: {sigma: 10%%}, cfb: {sigma: 10%%}}\n"
                    "corners: !replace {a: {}, b: {vini: -3, vevaluate: -1.5}}\n",
                    sweep("charge_transfer"), ideal_parts()));
    pixchar(0, "run study.yaml -o out");
    const sheet rows = read_sheet("out/samples.csv");
    assert_int_equal(rows.rows.count, 16);
    for (size_t i = 0; i < rows.rows.count; i++) {
        const double vini = i < 8 ? -2 : -3;
        const double vevaluate = i < 8 ? 0 : -1.5;
        const double gain = number(rows, i, "cst1") / number(rows, i, "cfb");
        assert_near(number(rows, i, "vout"),
                    vini + gain * (vini + 1 + number(rows, i, "dvth") - vevaluate), 1e-3);
    }
}

TEST(ideal_parts_calibrate_to_equal_capacitors)
{
    write_file("study.yaml", text("base: %s\n%scorners: null\ncalibrate: {points: 3}\n",
                                  sweep("cfb_calibration"), ideal_parts()));
    pixchar(0, "calibrate study.yaml -n 1 --set repeats=0 --set params.cst1=700f -o out");
    assert_near(figure("calibration/cfb"), 700e-15, 0.3e-15);
}

TEST(real_cfb_follows_cst1_above_it_by_the_gate_capacitance)
{
    const double oxide = 3.9 * 8.854e-12 / 200e-9 * 20e-6 * 10e-6;
    const double overlaps = 2 * 0.2e-9 * 20e-6;
    for (int femtofarads = 300; femtofarads <= 900; femtofarads += 300) {
        pixchar(0,
                "calibrate %s -n 1 --set corners=null --set calibrate.points=3 --set repeats=0 "
                "--set params.cst1=%df -o out --force",
                sweep("cfb_calibration"), femtofarads);
        assert_near(figure("calibration/cfb"), femtofarads * 1e-15 + oxide + overlaps, 1.5e-15);
    }
}

TEST(the_main_job_meets_its_limits_and_replays)
{
    const outcome result =
        pixchar(0,
                "run %s -n 24 --seed 7 --set training.samples=40 --set repeats=1 "
                "--set corners.slow_hot=null -o out",
                sweep("charge_transfer"));
    assert_string_equal(result.err, "");
    assert_near(figure("corners/nominal/failed") + figure("corners/fast_cold/failed"), 0, 0);
    assert_between(figure("corners/nominal/uniformity/128/none/cv"), 0.2, 0.6);
    assert_between(figure("corners/nominal/uniformity/128/offset/cv"), 0.05, 0.15);
    assert_between(figure("corners/nominal/uniformity/128/fitted/cv"), 0.001, 0.01);
    assert_true(figure("corners/nominal/uniformity/255/offset_voled/cv") <
                figure("corners/nominal/uniformity/255/offset/cv"));
    assert_between(figure("corners/nominal/estimates/vth_sensed/slope"), 0.96, 1.02);
    assert_between(figure("corners/nominal/estimates/voled_sensed/rms_error"), 0, 0.015);
    assert_int_equal(assert_replays("out", 64 + 45), 6 + 12);
}

TEST(every_measured_device_comes_within_2_percent)
{
    pixchar(0, "run %s --set 'compensation.grays=[128]' --set repeats=0 -o out",
            sweep("measured_devices"));
    const sheet rows = read_sheet("out/samples.csv");
    size_t devices = 0;
    for (size_t i = 0; i < rows.rows.count; i++) {
        if (strcmp(cell(rows, i, "role"), "verify") != 0)
            continue;
        devices++;
        assert_near(number(rows, i, "i_fitted_128") / (2e-6 * pow(128.0 / 255, 2.2)), 1, 0.02);
        assert_near(number(rows, i, "dvth"), number(rows, i, "vth") - 1, 1e-12);
    }
    assert_int_equal(devices, 13);
}

TEST(a_comparator_and_six_bits_read_the_threshold)
{
    pixchar(0, "run %s -n 10 --set 'compensation.grays=[255]' --set repeats=0 -o out",
            sweep("charge_transfer_comparator"));
    const sheet rows = read_sheet("out/samples.csv");
    const double reference = figure("corners/nominal/measures/vth_sensed/nominal");
    for (size_t i = 0; i < rows.rows.count; i++) {
        assert_near(number(rows, i, "vout_read"), number(rows, i, "vout") + 5e-3,
                    4.0 / 1023 + 2e-3);
        assert_near(number(rows, i, "vth_offset"), (number(rows, i, "vth_offset_code") - 32) * 0.05,
                    1e-12);
        assert_near(number(rows, i, "vth_offset"), number(rows, i, "vth_sensed") - reference,
                    0.025);
    }
    assert_near(figure("corners/nominal/pixel/stored_bits"), 6, 0);
}

TEST(a_group_reads_the_mean_of_its_thresholds)
{
    pixchar(0,
            "run %s -n 8 --set 'compensation.grays=[255]' --set repeats=0 --set "
            "vary.dvth.sigma=0.3 -o out",
            sweep("charge_transfer_group"));
    const sheet rows = read_sheet("out/samples.csv");
    for (size_t i = 0; i < rows.rows.count; i++) {
        double local = number(rows, i, "dvth");
        for (int mate = 1; mate <= 3; mate++)
            local += number(rows, i, text("xmate%d.shift", mate));
        assert_near(number(rows, i, "vth_offset"), number(rows, i, "dvth_shared") + local / 4,
                    0.03);
    }
    assert_near(figure("corners/nominal/pixel/stored_bits"), 2, 0);
}

RUN_TESTS(CASE(ideal_parts_conserve_charge), CASE(ideal_parts_calibrate_to_equal_capacitors),
          CASE(real_cfb_follows_cst1_above_it_by_the_gate_capacitance),
          CASE(the_main_job_meets_its_limits_and_replays),
          CASE(every_measured_device_comes_within_2_percent),
          CASE(a_comparator_and_six_bits_read_the_threshold),
          CASE(a_group_reads_the_mean_of_its_thresholds))
