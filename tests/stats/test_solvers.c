#include "support/harness.h"

#include "sample/stream.h"
#include "stats/polynomial.h"
#include "stats/root.h"

static double cubic(const double *x)
{
    return 2 - 1e12 * x[0] + 3 * x[1] * x[1] * (1e12 * x[0]) + 0.5 * x[1] * x[1] * x[1];
}

TEST(a_polynomial_is_recovered_whatever_its_inputs_scales)
{
    enum {
        POINTS = 80,
        INPUTS = 4
    };
    pxc_stream stream = pxc_stream_new(1);
    double x[POINTS + 1][INPUTS];
    double y[POINTS + 1];
    for (size_t i = 0; i <= POINTS; i++) {
        x[i][0] = 1e-12 * pxc_stream_uniform(&stream);
        x[i][1] = 3 + pxc_stream_normal(&stream);
        x[i][2] = 7;           /* constant */
        x[i][3] = 2 * x[i][1]; /* a copy */
        y[i] = cubic(x[i]);
    }
    const pxc_polynomial *fit = pxc_polynomial_fit(test_arena(), *x, y, POINTS, INPUTS, 3);
    assert_int_equal(fit->terms, 35);
    assert_near(pxc_polynomial_value(fit, x[POINTS]), y[POINTS], 1e-8);
    assert_null(pxc_polynomial_fit(test_arena(), *x, y, 35, INPUTS, 3));
}

/* Flat below a knee, as a transistor that is off. */
static double knee(double x, double threshold, double direction)
{
    return pow(fmax(direction * (x - threshold), 0), 1.3) - 1;
}

TEST(a_root_is_found_from_any_guess_or_known_to_be_absent)
{
    pxc_stream stream = pxc_stream_new(2);
    for (int trial = 0; trial < 2000; trial++) {
        const double direction = trial % 2 ? 1 : -1;
        const double answer = -2 + 14 * pxc_stream_uniform(&stream);
        const double guess = trial % 3 ? 10 * pxc_stream_uniform(&stream) : NAN;
        pxc_root root = pxc_root_start(0, 10, guess, trial % 5 ? NAN : pxc_stream_normal(&stream));
        bool found = false;
        double y = 0;
        do {
            y = knee(root.x, answer - direction, direction);
            found = fabs(y) < 1e-9;
        } while (!found && pxc_root_update(&root, y));
        assert_int_equal(found, answer >= 0 && answer <= 10);
        assert_in_range(root.evaluations, 0, 25);
    }
}

RUN_TESTS(CASE(a_polynomial_is_recovered_whatever_its_inputs_scales),
          CASE(a_root_is_found_from_any_guess_or_known_to_be_absent))
