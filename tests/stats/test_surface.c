#include "base/numerics.h"
#include "sample/stream.h"
#include "stats/surface.h"
#include "support/harness.h"

enum {
    INPUTS = 4,
    POINTS = 512
};

/* The logarithm of a transistor's current, from far below threshold to far above. The last input
 * does nothing. */
static double log_current(const double *x)
{
    const double overdrive = 0.1 * log1p(exp((x[0] - 0.3 * x[1]) / 0.1));
    return log((1 + 0.1 * x[2]) * overdrive * overdrive + 1e-3);
}

static double *draw_points(uint64_t seed)
{
    pxc_stream random = pxc_stream_new(seed);
    double *x = PXC_NEW(test_arena(), double, (size_t)POINTS *INPUTS);
    for (size_t i = 0; i < (size_t)POINTS * INPUTS; i++)
        x[i] = 4 * pxc_stream_uniform(&random) - (i % INPUTS ? 2 : 1);
    return x;
}

static const pxc_surface *fit(double (*truth)(const double *), const pxc_kernels *kernels)
{
    const double *x = draw_points(1);
    double y[POINTS];
    double weight[POINTS];
    bool held_out[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        y[i] = truth(x + i * INPUTS);
        weight[i] = 1;
        held_out[i] = i % 7 == 0;
    }
    const pxc_surface_data data = {INPUTS, POINTS, x, y, weight, held_out, 1e-3, kernels, NULL};
    double error = 0;
    locale_t previous = pxc_numerics_enter();
    const pxc_surface *surface = pxc_surface_fit(test_arena(), &data, &error);
    pxc_numerics_leave(previous);
    return surface;
}

static const double *evaluate(const pxc_surface *surface, const pxc_kernels *kernels)
{
    const double *x = draw_points(2);
    double columns[INPUTS][POINTS];
    const double *inputs[INPUTS];
    for (size_t input = 0; input < INPUTS; input++) {
        for (size_t i = 0; i < POINTS; i++)
            columns[input][i] = x[i * INPUTS + input];
        inputs[input] = columns[input];
    }
    double *values = PXC_NEW(test_arena(), double, POINTS);
    kernels->evaluate(surface, inputs, POINTS, values);
    return values;
}

static double error_elsewhere(const pxc_surface *surface, double (*truth)(const double *))
{
    const double *x = draw_points(2);
    const double *values = evaluate(surface, pxc_kernels_best());
    double squares = 0;
    for (size_t i = 0; i < POINTS; i++)
        squares += pow(values[i] - truth(x + i * INPUTS), 2);
    return sqrt(squares / POINTS);
}

static double plane(const double *x)
{
    return 5 + 2 * x[0] - x[2];
}

static double constant(G_GNUC_UNUSED const double *x)
{
    return 3e-12;
}

TEST(a_plane_needs_no_bend)
{
    const pxc_surface *surface = fit(plane, pxc_kernels_best());
    assert_int_equal(surface->bends, 0);
    assert_near(error_elsewhere(surface, plane), 0, 1e-9);
    assert_near(error_elsewhere(fit(constant, pxc_kernels_best()), constant), 0, 1e-20);
}

TEST(a_knee_is_followed_at_points_never_seen)
{
    assert_near(error_elsewhere(fit(log_current, pxc_kernels_best()), log_current), 0, 3e-3);
}

TEST(every_set_of_instructions_gives_the_same_bits)
{
    const pxc_kernels *portable = pxc_kernel_sets[0];
    const double *expected = evaluate(fit(log_current, portable), portable);
    if (pxc_kernels_best() == portable)
        skip();
    for (const pxc_kernels *const *set = pxc_kernel_sets + 1; *set; set++)
        if ((*set)->is_supported())
            assert_memory_equal(evaluate(fit(log_current, *set), *set), expected,
                                POINTS * sizeof *expected);
}

RUN_TESTS(CASE(a_plane_needs_no_bend), CASE(a_knee_is_followed_at_points_never_seen),
          CASE(every_set_of_instructions_gives_the_same_bits))
