/* Rare failures whose rates have closed forms. */
#include "base/numerics.h"
#include "stats/importance.h"
#include "stats/rate.h"
#include "stats/vector.h"
#include "support/harness.h"

#include <gsl/gsl_cdf.h>

enum {
    SAMPLES = 4000,
    MOST_DIMENSIONS = 50
};

typedef enum {
    TWO_LIMITS,
    EXPONENTIAL,
    MAGNITUDE,
    PASS_OR_FAIL,
    WORST_CELL,
    BOTH_AT_ONCE,
    SUM_OF_SQUARES,
    UNSTEERED_NOISE
} shape;

static const char *const shape_names[] = {"two limits",     "exponential",    "magnitude",
                                          "pass or fail",   "worst cell",     "both at once",
                                          "sum of squares", "unsteered noise"};

static const double reach = 5.33;

static double true_rate(shape which, size_t dimensions)
{
    return which == BOTH_AT_ONCE     ? pow(gsl_cdf_ugaussian_Q(3.4), 2)
           : which == SUM_OF_SQUARES ? gsl_cdf_chisq_Q(43, 6)
           : which == WORST_CELL     ? 2 * (double)dimensions * gsl_cdf_ugaussian_Q(5.64)
                                     : 2 * gsl_cdf_ugaussian_Q(reach);
}

static void find_excess(shape which, size_t dimensions, const double *point, pxc_stream noise,
                        double excess[2])
{
    double sum = 0;
    double worst = 0;
    for (size_t i = 0; i < dimensions; i++) {
        sum += point[i] / sqrt((double)dimensions);
        worst = fmax(worst, fabs(point[i]));
    }
    if (which == UNSTEERED_NOISE)
        sum = 0.6 * sum + 0.8 * pxc_stream_normal(&noise);
    const double both[][2] = {[TWO_LIMITS] = {sum - reach, -reach - sum},
                              [EXPONENTIAL] = {exp(sum) - exp(reach), exp(-reach) - exp(sum)},
                              [MAGNITUDE] = {fabs(sum) - reach, NAN},
                              [PASS_OR_FAIL] = {fabs(sum) > reach ? 1 : -1, NAN},
                              [WORST_CELL] = {worst - 5.64, NAN},
                              [BOTH_AT_ONCE] = {fmin(point[0], point[1]) - 3.4, NAN},
                              [SUM_OF_SQUARES] = {pxc_dot(point, point, 6) - 43, NAN},
                              [UNSTEERED_NOISE] = {sum - reach, -reach - sum}};
    memcpy(excess, both[which], sizeof both[which]);
}

static pxc_estimated estimate(shape which, size_t dimensions, uint64_t seed, size_t samples,
                              bool *trusted)
{
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    pxc_importance *search = pxc_importance_new(arena, dimensions, 2, samples);
    pxc_weights weights = {0};
    size_t index = 0;
    do {
        assert_int_equal(pxc_importance_current(search).first, index);
        for (; index < pxc_importance_current(search).end; index++) {
            const pxc_stream stream = pxc_stream_at(pxc_stream_new(seed), index);
            double point[MOST_DIMENSIONS] = {0};
            double excess[2];
            const double weight = pxc_importance_draw(search, index, stream, point);
            find_excess(which, dimensions, point, pxc_stream_named(stream, "noise"), excess);
            pxc_importance_record(search, index, point, excess);
            if (weight > 0)
                pxc_weights_add(&weights, excess[0] > 0 || excess[1] > 0 ? weight : 0);
        }
    } while (pxc_importance_advance(search));
    assert_int_equal(index, samples);
    *trusted = pxc_weights_trusted(weights) && !pxc_importance_was_cut_short(search);
    return pxc_weights_rate(weights);
}

typedef struct {
    size_t trusted, covered;
    double worst, worst_trusted; /* factors off the truth */
} tally;

static tally repeat(shape which, size_t dimensions, size_t samples, size_t seeds)
{
    pxc_numerics_leave(pxc_numerics_enter());
    const double truth = true_rate(which, dimensions);
    tally found = {0, 0, 1, 1};
    for (uint64_t seed = 0; seed < seeds; seed++) {
        bool trusted = false;
        const pxc_estimated rate = estimate(which, dimensions, seed, samples, &trusted);
        const double factor = fmax(rate.value / truth, truth / rate.value);
        found.trusted += trusted;
        found.covered += rate.interval.low < truth && truth < rate.interval.high;
        found.worst = fmax(found.worst, factor);
        found.worst_trusted = fmax(found.worst_trusted, trusted ? factor : 1);
    }
    print_message("%-15s %2zu inputs, %5zu samples, %3zu seeds: %3zu covered, %3zu trusted, off by "
                  "%.2f at worst\n",
                  shape_names[which], dimensions, samples, seeds, found.covered, found.trusted,
                  found.worst);
    return found;
}

TEST(the_interval_covers_a_rate_of_one_in_ten_million)
{
    const tally found = repeat(TWO_LIMITS, 6, SAMPLES, 200);
    assert_int_equal(found.trusted, 200);
    assert_in_range(found.covered, 182, 197);
    assert_true(found.worst < 1.25);
}

TEST(awkward_measures_are_found_within_a_factor_of_one_and_a_half)
{
    for (shape which = EXPONENTIAL; which <= BOTH_AT_ONCE; which++) {
        const tally found = repeat(which, 6, SAMPLES, 20);
        assert_true(found.worst < 1.5 && found.covered >= 17 && found.trusted >= 15);
    }
    for (shape which = TWO_LIMITS; which <= MAGNITUDE; which++) {
        const tally found = repeat(which, MOST_DIMENSIONS, SAMPLES, 5);
        assert_true(found.worst < 1.5 && found.trusted == 5);
    }
}

TEST(more_samples_find_more_ways_to_fail)
{
    const tally found = repeat(WORST_CELL, 20, 20000, 5);
    assert_true(found.worst < 1.5 && found.trusted >= 3);
}

TEST(a_wrong_rate_is_not_trusted)
{
    assert_int_equal(repeat(UNSTEERED_NOISE, 6, SAMPLES, 20).trusted, 0);
    assert_true(repeat(SUM_OF_SQUARES, 6, SAMPLES, 20).worst_trusted < 1.5);
    assert_true(repeat(WORST_CELL, 10, SAMPLES, 10).worst_trusted < 1.5);
    assert_true(repeat(WORST_CELL, 20, SAMPLES, 10).worst_trusted < 1.5);
    assert_true(repeat(WORST_CELL, MOST_DIMENSIONS, SAMPLES, 5).worst_trusted < 1.5);
    assert_true(repeat(PASS_OR_FAIL, MOST_DIMENSIONS, SAMPLES, 5).worst_trusted < 1.5);
}

RUN_TESTS(CASE(the_interval_covers_a_rate_of_one_in_ten_million),
          CASE(awkward_measures_are_found_within_a_factor_of_one_and_a_half),
          CASE(more_samples_find_more_ways_to_fail), CASE(a_wrong_rate_is_not_trusted))
