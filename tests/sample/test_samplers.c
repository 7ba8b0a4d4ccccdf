#include "sample/correlation.h"
#include "sample/sampler.h"
#include "sample/sobol.h"
#include "support/harness.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics.h>

/* Row by row. */
static double *draw_all(const pxc_sampler_type *sampler, size_t samples, size_t dimensions)
{
    pxc_design design = {pxc_stream_new(7), samples, {0}};
    for (size_t i = 0; i < dimensions; i++)
        PXC_PUSH(test_arena(), design.dimensions, text("x%zu", i));
    double *points = PXC_NEW(test_arena(), double, samples *dimensions);
    for (size_t i = 0; i < samples; i++)
        sampler->draw(&design, i, points + i * dimensions);
    return points;
}

static void assert_one_in_each_stratum(const double *values, size_t stride, size_t count)
{
    g_autofree bool *taken = g_new0(bool, count);
    for (size_t i = 0; i < count; i++) {
        assert_true(values[i * stride] > 0 && values[i * stride] < 1);
        const size_t stratum = (size_t)(values[i * stride] * (double)count);
        assert_false(taken[stratum]);
        taken[stratum] = true;
    }
}

TEST(each_replicate_is_a_latin_hypercube)
{
    const size_t dimensions = 50;
    const size_t sizes[] = {1, 2, 37, 63, 64, 203, 1000};
    for (size_t size = 0; size < G_N_ELEMENTS(sizes); size++) {
        const size_t replicates = pxc_sampler_lhs.replicates(sizes[size]);
        const double *points = draw_all(&pxc_sampler_lhs, sizes[size], dimensions);
        for (size_t i = 0; i < replicates * dimensions; i++)
            assert_one_in_each_stratum(points + i, replicates * dimensions,
                                       (sizes[size] - i / dimensions + replicates - 1) /
                                           replicates);
    }
}

TEST(sobol_is_even_in_every_dimension_past_its_table)
{
    const size_t dimensions = 2 * PXC_SOBOL_DIMENSIONS + 9;
    const double *points = draw_all(&pxc_sampler_sobol, 512, dimensions);
    for (size_t i = 0; i < 8 * dimensions; i++)
        assert_one_in_each_stratum(points + i, 8 * dimensions, 64);
}

/* The quality t of two dimensions' first 2^bits points: each box of 2^(t - bits) holds 2^t. */
static unsigned net_quality(size_t first, size_t second, unsigned bits)
{
    for (unsigned t = 0;; t++) {
        bool even = true;
        for (unsigned across = 0; even && across <= bits - t; across++) {
            g_autofree unsigned *boxes = g_new0(unsigned, 1U << (bits - t));
            for (uint32_t i = 0; even && i < 1U << bits; i++) {
                const size_t x =
                    (size_t)ldexp(pxc_sobol_coordinate(pxc_stream_new(3), first, i), (int)across);
                const size_t y = (size_t)ldexp(pxc_sobol_coordinate(pxc_stream_new(3), second, i),
                                               (int)(bits - t - across));
                even = ++boxes[y << across | x] <= 1U << t;
            }
        }
        if (even)
            return t;
    }
}

/* Sobol's bound: t is at most the sum of the polynomials' degrees, less one for each. It holds at
 * ten bits only if the recurrence is right. */
TEST(pairs_of_sobol_dimensions_are_nets)
{
    static const unsigned degrees[] = {1, 1, 2, 3, 3, 4, 4};
    for (size_t i = 0; i < G_N_ELEMENTS(degrees); i++)
        for (size_t k = 0; k < i; k++)
            assert_in_range(net_quality(i, k, 10), 0, degrees[i] + degrees[k] - 2);
}

TEST(dimensions_are_uncorrelated)
{
    const pxc_sampler_type *samplers[] = {&pxc_sampler_random, &pxc_sampler_lhs,
                                          &pxc_sampler_sobol};
    const size_t dimensions = PXC_SOBOL_DIMENSIONS + 20;
    for (size_t each = 0; each < G_N_ELEMENTS(samplers); each++) {
        const double *points = draw_all(samplers[each], 2048, dimensions);
        for (size_t i = 0; i < 20; i++) {
            const size_t others[] = {i + 1, i + PXC_SOBOL_DIMENSIONS};
            for (size_t k = 0; k < G_N_ELEMENTS(others); k++)
                assert_near(gsl_stats_correlation(points + i, dimensions, points + others[k],
                                                  dimensions, 2048),
                            0, 0.1);
        }
    }
}

TEST(a_sampler_says_whether_it_can_be_extended)
{
    const pxc_sampler_type *samplers[] = {&pxc_sampler_random, &pxc_sampler_lhs,
                                          &pxc_sampler_sobol};
    for (size_t i = 0; i < G_N_ELEMENTS(samplers); i++) {
        const double *few = draw_all(samplers[i], 100, 3);
        const double *many = draw_all(samplers[i], 300, 3);
        size_t changed = 0;
        for (size_t k = 0; k < 300; k++)
            changed += few[k] != many[k];
        assert_int_equal(changed > 0, samplers[i]->needs_count);
    }
}

static const pxc_correlation *correlate(double ab, double ac, double bc, pxc_error *error)
{
    static const char *names[] = {"a", "alone", "b", "c"};
    pxc_correlated_pair pairs[] = {{2, 0, ab, {0}}, {0, 3, ac, {0}}, {3, 2, bc, {0}}};
    return pxc_correlation_new(test_arena(), (pxc_names){names, 4},
                               (pxc_correlated_pairs){pairs, 3}, error);
}

TEST(correlation_gives_its_coefficients_and_keeps_each_spread)
{
    const double cases[][3] = {{0.7, -0.4, 0.1}, {-1, 0.5, -0.5}};
    const size_t count = 8192;
    pxc_error error;
    for (size_t each = 0; each < G_N_ELEMENTS(cases); each++) {
        const double *asked = cases[each];
        const pxc_correlation *correlation = correlate(asked[0], asked[1], asked[2], &error);
        double *points = draw_all(&pxc_sampler_sobol, count, 4);
        for (size_t i = 0; i < count; i++)
            pxc_correlation_apply(correlation, points + 4 * i);
        for (size_t i = 0; i < 4 * count; i++)
            points[i] = gsl_cdf_ugaussian_Pinv(points[i]);
        assert_near(gsl_stats_correlation(points, 4, points + 2, 4, count), asked[0], 0.005);
        assert_near(gsl_stats_correlation(points, 4, points + 3, 4, count), asked[1], 0.005);
        assert_near(gsl_stats_correlation(points + 2, 4, points + 3, 4, count), asked[2], 0.005);
        assert_near(gsl_stats_correlation(points, 4, points + 1, 4, count), 0, 0.005);
        assert_near(gsl_stats_sd(points + 3, 4, count), 1, 0.005);
    }
    assert_null(correlate(0.9, 0.9, -0.9, &error));
    assert_null(correlate(1, 0.5, 0.4, &error));
}

RUN_TESTS(CASE(each_replicate_is_a_latin_hypercube),
          CASE(sobol_is_even_in_every_dimension_past_its_table),
          CASE(pairs_of_sobol_dimensions_are_nets), CASE(dimensions_are_uncorrelated),
          CASE(a_sampler_says_whether_it_can_be_extended),
          CASE(correlation_gives_its_coefficients_and_keeps_each_spread))
