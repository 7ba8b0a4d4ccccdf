#include "support/harness.h"

#include "base/number.h"
#include "sample/stream.h"

TEST(suffixes_give_the_same_doubles_as_exponents)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"700f", 7e-13},
                 {"20 pF", 2e-11},
                 {"1M", 1e-3},
                 {"1MEG", 1e6},
                 {"-.5k", -500},
                 {"1e3k", 1e6},
                 {"2.2\xc2\xb5s", 2.2e-6},
                 {"3\xce\xbc", 3e-6},
                 {"5V", 5},
                 {"1kohm", 1e3},
                 {"+1.", 1},
                 {"1mil", 25.4e-6}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double value = NAN;
        assert_true(pxc_number_parse(cases[i].text, &value));
        assert_near(value, cases[i].value, 0);
    }
}

TEST(what_could_be_misread_is_no_number)
{
    static const char *const cases[] = {"",     "k",    "4k7",   "1,5k",  "1.2.3", "1x",
                                        "1e",   "nan",  "inf",   "1e999", "0x1",   "1 2",
                                        "10aF", "1MHz", "1Mohm", "5%"};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double value = 0;
        if (pxc_number_parse(cases[i], &value))
            fail_msg("\"%s\" was read as %g", cases[i], value);
    }
}

TEST(exact_text_reads_back)
{
    pxc_stream stream = pxc_stream_new(1);
    for (int i = 0; i < 5000; i++) {
        const double value =
            pxc_stream_normal(&stream) * pow(10, 60 * pxc_stream_uniform(&stream) - 30);
        double back = NAN;
        assert_true(pxc_number_parse(pxc_number_exact(value).text, &back));
        assert_near(back, value, 0);
    }
    assert_string_equal(pxc_number_exact(0.1).text, "0.1");
    assert_string_equal(pxc_number_exact(-0.0).text, "0");
    assert_string_equal(pxc_number_exact(NAN).text, "");
}

TEST(people_get_prefixes)
{
    assert_string_equal(pxc_number_si(543.21e-15, "F").text, "543.2 fF");
    assert_string_equal(pxc_number_si(0.99999, "V").text, "1 V");
    assert_string_equal(pxc_number_si(NAN, "V").text, "-");
    assert_string_equal(pxc_number_percent(0.01234).text, "1.23 %");
}

RUN_TESTS(CASE(suffixes_give_the_same_doubles_as_exponents),
          CASE(what_could_be_misread_is_no_number), CASE(exact_text_reads_back),
          CASE(people_get_prefixes))
