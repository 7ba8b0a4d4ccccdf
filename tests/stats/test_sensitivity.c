#include "sample/sobol.h"
#include "stats/sensitivity.h"
#include "support/harness.h"

#include <gsl/gsl_cdf.h>

/* Standard normals, one input after the other. */
static pxc_points draw(size_t inputs, size_t rows, bool even)
{
    double *values = PXC_NEW(test_arena(), double, inputs *rows);
    pxc_stream stream = pxc_stream_new(rows);
    for (size_t i = 0; i < inputs * rows; i++)
        values[i] = even ? gsl_cdf_ugaussian_Pinv(
                               pxc_sobol_coordinate(stream, i / rows, (uint32_t)(i % rows)))
                         : pxc_stream_normal(&stream);
    return (pxc_points){values, rows};
}

typedef double measure_fn(const double *x, pxc_stream *noise);

static double analyse(measure_fn *measure, size_t inputs, size_t rows, double *shares)
{
    const pxc_points sampled = draw(inputs, rows, false);
    size_t *groups = PXC_NEW(test_arena(), size_t, inputs);
    double *x = PXC_NEW(test_arena(), double, inputs);
    double *outcome = PXC_NEW(test_arena(), double, rows);
    pxc_stream noise = pxc_stream_new(0);
    for (size_t row = 0; row < rows; row++) {
        for (size_t i = 0; i < inputs; i++) {
            groups[i] = i;
            x[i] = sampled.at[i * rows + row];
        }
        outcome[row] = measure(x, &noise);
    }
    return pxc_sensitivity_shares(
        pxc_sensitivity_new(test_arena(), inputs, groups, sampled, draw(inputs, 2048, true)),
        outcome, shares);
}

static double line(const double *x, G_GNUC_UNUSED pxc_stream *noise)
{
    return 1e-15 * (100 + 6 * x[0] - 3 * x[1] + 2 * x[2]);
}

static double curve(const double *x, G_GNUC_UNUSED pxc_stream *noise)
{
    return x[0] * x[0] + x[1] + 2 * x[1] * x[2];
}

static double half_noise(const double *x, pxc_stream *noise)
{
    return x[0] + pxc_stream_normal(noise);
}

static double all_noise(G_GNUC_UNUSED const double *x, pxc_stream *noise)
{
    return pxc_stream_normal(noise);
}

TEST(a_linear_measure_needs_few_samples_even_among_many_inputs)
{
    const size_t cases[][2] = {{4, 12}, {300, 60}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double shares[300];
        assert_near(analyse(line, cases[i][0], cases[i][1], shares), 1, 1e-9);
        assert_near(shares[0], 36.0 / 49, 0.002);
        assert_near(shares[1], 9.0 / 49, 0.002);
        assert_near(shares[2], 4.0 / 49, 0.002);
        assert_near(shares[3], 0, 1e-9);
    }
}

TEST(squares_count_and_products_are_shared)
{
    double shares[4];
    assert_near(analyse(curve, 4, 2000, shares), 1, 1e-9);
    assert_near(shares[0], 2.0 / 7, 0.015);
    assert_near(shares[1], 3.0 / 7, 0.015);
    assert_near(shares[2], 2.0 / 7, 0.015);
}

TEST(noise_is_not_explained)
{
    double shares[300];
    assert_near(analyse(half_noise, 10, 4000, shares), 0.5, 0.03);
    assert_near(shares[0], 0.5, 0.03);
    assert_near(analyse(all_noise, 10, 200, shares), 0, 0.08);
    assert_near(analyse(all_noise, 300, 60, shares), 0, 0.08);
}

RUN_TESTS(CASE(a_linear_measure_needs_few_samples_even_among_many_inputs),
          CASE(squares_count_and_products_are_shared), CASE(noise_is_not_explained))
