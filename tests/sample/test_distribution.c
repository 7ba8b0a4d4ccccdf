#include "base/numerics.h"
#include "sample/distribution.h"
#include "stats/describe.h"
#include "study/study.h"
#include "support/harness.h"

static pxc_distribution read_spread(const char *yaml)
{
    pxc_error error;
    pxc_distribution spread;
    pxc_numerics_leave(pxc_numerics_enter());
    write_file("spread.yaml", text("x: %s\n", yaml));
    pxc_study *study =
        pxc_study_load(pxc_sources_new(test_arena()), "spread.yaml", (pxc_names){0}, &error);
    assert_non_null(study);
    assert_true(pxc_distribution_read(&spread, pxc_node_get(study->root, "x"), &error));
    return spread;
}

static pxc_description moments(const char *yaml, double nominal)
{
    const size_t count = 20000;
    const pxc_distribution spread = read_spread(yaml);
    g_autofree double *values = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = pxc_distribution_quantile(&spread, nominal, ((double)i + 0.5) / (double)count);
    return pxc_describe(values, count);
}

static double quantile(const char *yaml, double nominal, double u)
{
    const pxc_distribution spread = read_spread(yaml);
    return pxc_distribution_quantile(&spread, nominal, u);
}

TEST(moments_match_closed_forms)
{
    const double grown = exp(0.3 * 0.3 / 2);
    const struct {
        const char *yaml;
        double nominal, mean, sigma;
    } cases[] = {
        {"{sigma: 10%}", -5, -5, 0.5},
        {"{dist: normal, mean: 2, sigma: 10%}", 7, 2, 0.2},
        {"{dist: uniform, tolerance: 5%}", 1e3, 1e3, 50 / sqrt(3)},
        {"{dist: uniform, min: 1, max: 4}", 0, 2.5, 3 / sqrt(12)},
        {"{dist: lognormal, sigma: 30%}", 1e-12, 1e-12 * grown,
         1e-12 * grown * sqrt(grown * grown - 1)},
        {"{dist: lognormal, sigma: 0.3, median: -2}", 1, -2 * grown,
         2 * grown * sqrt(grown * grown - 1)},
        {"{dist: lognormal, sigma: 0.3, median: 50%}", 6, 3 * grown,
         3 * grown * sqrt(grown * grown - 1)},
        {"{dist: laplace, sigma: 2}", 1, 1, 2},
        {"{dist: student, dof: 6, sigma: 2}", 1, 1, 2},
        {"{sigma: 1, min: 3}", 3, 3 + sqrt(2 / M_PI), sqrt(1 - 2 / M_PI)},
        {"{sigma: 1, truncate: 2}", 0, 0, sqrt(1 - 4 * exp(-2) / sqrt(2 * M_PI) / erf(M_SQRT2))},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const pxc_description found = moments(cases[i].yaml, cases[i].nominal);
        assert_near(found.mean, cases[i].mean, 1e-3 * cases[i].sigma);
        assert_near(found.sigma, cases[i].sigma, 3e-3 * cases[i].sigma);
    }
}

/* With four degrees of freedom, Student's quantile has a closed form. */
TEST(far_tails_are_right)
{
    for (int power = 2; power <= 15; power++) {
        const double u = pow(10, -power);
        const double root = sqrt(4 * u * (1 - u));
        const double t = -2 * sqrt(cos(acos(root) / 3) / root - 1);
        assert_near(quantile("{dist: student, dof: 4, sigma: 1}", 0, u) * M_SQRT2 / t, 1, 1e-6);
        assert_near(erfc(-quantile("{sigma: 1}", 0, u) / M_SQRT2) / 2 / u, 1, 1e-6);
    }
}

TEST(quantiles_rise_and_stay_within_their_limits)
{
    const char *const cases[] = {"{sigma: 3, min: 0.5, max: 9}",
                                 "{dist: lognormal, sigma: 2, min: 0.5, max: 9}",
                                 "{dist: lognormal, sigma: 0.1, min: -1, truncate: 3}",
                                 "{dist: student, dof: 2.1, sigma: 3, min: 0.5, max: 9}",
                                 "{dist: student, dof: 2.5, sigma: 3}",
                                 "{dist: student, dof: 30, sigma: 3}",
                                 "{dist: student, dof: 500, sigma: 3}",
                                 "{dist: laplace, sigma: 100%, min: 0.5, max: 9}"};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const pxc_distribution spread = read_spread(cases[i]);
        double before = spread.min;
        for (int step = -100; step <= 100; step++) {
            const double value =
                pxc_distribution_quantile(&spread, 1, pxc_normal_share(step / 10.0));
            assert_true(isfinite(value) && value >= before && value <= spread.max);
            before = value;
        }
    }
}

RUN_TESTS(CASE(moments_match_closed_forms), CASE(far_tails_are_right),
          CASE(quantiles_rise_and_stay_within_their_limits))
