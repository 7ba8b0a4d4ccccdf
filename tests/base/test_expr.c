#include "support/harness.h"

#include "base/expr.h"

static double value_of(const char *expression, double a, double b)
{
    pxc_error error;
    pxc_expr *expr = pxc_expr_parse(test_arena(), expression, (pxc_place){0}, &error);
    if (!expr)
        fail_msg("%s", error.message);
    return pxc_expr_value(expr, (double[]){a, b});
}

TEST(arithmetic_takes_suffixes_and_any_case)
{
    assert_near(value_of("2k * Gain - x1.R.value / 1m", 3, 4), 2000, 1e-12);
    assert_near(value_of("{a + 1} ** 2", 2, 0), 9, 0);
    assert_near(value_of("-a^2", 3, 0), -9, 0);
    assert_near(value_of("LOG(exp(a)) + log10(100)", 3, 0), 5, 1e-15);
    assert_near(value_of("a >= b ? clamp(a, 0, 1) : floor(b)", 2, 1), 1, 0);
    assert_near(value_of("v1 - v0", 5, 3), 2, 0);
}

TEST(a_missing_value_stays_missing)
{
    assert_true(isnan(value_of("max(a, b)", NAN, 1)));
    assert_true(isnan(value_of("a > 0 ? 1 : 2", NAN, 0)));
    assert_true(isnan(value_of("max(0, sqrt(a))", -1, 0)));
    assert_true(isnan(value_of("min(1, ln(a), b)", -1, 0)));
}

TEST(slips_are_refused)
{
    g_autofree char *deep = g_strnfill(5000, '(');
    const char *const cases[] = {"",   "a +", "a = 1", "4k7 * a", "1,5 * a",   "2 * 3vdd", "f(a)",
                                 "(a", "a b", "\"a\"", "2pi * a", "1e999 * a", deep};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        pxc_error error;
        if (pxc_expr_parse(test_arena(), cases[i], (pxc_place){0}, &error))
            fail_msg("\"%.40s\" was accepted", cases[i]);
    }
}

TEST(each_of_many_expressions_in_a_set_keeps_its_value)
{
    pxc_error error;
    pxc_expr_set *set = pxc_expr_set_new(test_arena(), NULL);
    pxc_expr *all[1100];
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        all[i] = pxc_expr_set_parse(set, text("a * %zu - b", i), (pxc_place){0}, &error);
    assert_null(pxc_expr_set_parse(set, "a *", (pxc_place){0}, &error));
    assert_ptr_equal(pxc_expr_set_parse(set, "a * 7 - b", (pxc_place){0}, &error), all[7]);
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        assert_near(pxc_expr_value(all[i], (double[]){2, 1}), 2.0 * (double)i - 1, 0);
}

TEST(a_chain_of_comparisons_is_refused)
{
    pxc_error error;
    assert_null(pxc_expr_parse(test_arena(), "2 * (0 < abs(x) <= 5)", (pxc_place){0}, &error));
    assert_contains(error.message, "cannot be chained");
    assert_non_null(pxc_expr_parse(test_arena(), "(0 < x) * (x < 5) > 0 && x < 3 ? x > 1 : x < 2",
                                   (pxc_place){0}, &error));
}

RUN_TESTS(CASE(a_chain_of_comparisons_is_refused),
          CASE(each_of_many_expressions_in_a_set_keeps_its_value),
          CASE(arithmetic_takes_suffixes_and_any_case), CASE(a_missing_value_stays_missing),
          CASE(slips_are_refused))
