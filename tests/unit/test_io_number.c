/* Numbers from and to text, against the C library in the "C" locale. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/number.h"
#include "support/file_fixture.h"

static double next_double(uint64_t *bits) {
    double value = NAN;
    while (!isfinite(value)) {
        *bits = *bits * 6364136223846793005U + 1442695040888963407U;
        memcpy(&value, bits, sizeof value);
    }
    return value;
}

static void assert_parsed_as_strtod_does(const char *text) {
    char *end = NULL;
    double expected = strtod(text, &end), actual = 0;
    assert_ptr_equal(io_parse_number(text, &actual), end);
    assert_memory_equal(&actual, &expected, sizeof actual);
}

static void parses_hard_cases(void **state) {
    (void)state;
    const char *cases[] = {"-0",
                           "+.5",
                           "2.",
                           "1E+2x",
                           "1e",
                           "1e+",
                           "007.50",
                           "1e23",
                           "9007199254740993",
                           "4.9e-324",
                           "2.4e-324",
                           "2.2250738585072011e-308",
                           "1.7976931348623159e308",
                           "0e999",
                           "1e-99999999999999999999",
                           "1e99999999999999999999"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_parsed_as_strtod_does(cases[i]);
    }
    const char *others[] = {"", "-", ".", "e5", "nan", "inf", " 1"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        assert_null(io_parse_number(others[i], &(double){0}));
    }
}

static void a_far_digit_breaks_a_tie(void **state) {
    (void)state;
    char text[2048];
    for (int last = 0; last <= 1; last++) {
        (void)snprintf(text, sizeof text, "9007199254740993.%01500d", last);
        assert_parsed_as_strtod_does(text);
    }
}

static void random_numbers_parse_and_read_back(void **state) {
    (void)state;
    uint64_t bits = 1;
    for (int i = 0; i < 10000; i++) {
        double value = next_double(&bits);
        value = i % 2 ? value : ldexp(frexp(value, &(int){0}), i % 80 - 40);
        char text[64];
        (void)snprintf(text, sizeof text, "%.*g", 1 + i % 19, value);
        assert_parsed_as_strtod_does(text);
        assert_true(strtod(IO_EXACT(value), NULL) == value);
        assert_near(strtod(io_format_to_place(value, -6).text, NULL), value,
                    5e-7 + DBL_EPSILON * fabs(value));
    }
}

static void known_texts(void **state) {
    (void)state;
    static const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},
                 {-0.0, "-0"},
                 {0.1, "0.1"},
                 {-1500, "-1500"},
                 {0.1 + 0.2, "0.30000000000000004"},
                 {1e-5, "0.00001"},
                 {1.5e-7, "1.5e-7"},
                 {1e21, "1e21"},
                 {5e-324, "5e-324"},
                 {-DBL_MAX, "-1.7976931348623157e308"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double value = NAN;
        assert_string_equal(IO_EXACT(cases[i].value), cases[i].text);
        assert_true(io_parse_number(cases[i].text, &value) && value == cases[i].value);
    }
    assert_string_equal(IO_ROUNDED(2.0 / 3), "0.666667");
    assert_string_equal(IO_EXACT(-INFINITY), "-inf");
    assert_string_equal(io_format_to_place(-12.3004, -3).text, "-12.3");
    assert_string_equal(io_format_to_place(1260, 2).text, "1300");
}

static void a_comma_locale_changes_nothing(void **state) {
    fixture_run_in_comma_locale(*state, known_texts);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parses_hard_cases),
        cmocka_unit_test(a_far_digit_breaks_a_tie),
        cmocka_unit_test(random_numbers_parse_and_read_back),
        cmocka_unit_test(known_texts),
        FILE_TEST(a_comma_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
