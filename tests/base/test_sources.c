#include "support/harness.h"

#include "base/sources.h"
#include "base/text.h"

static const char *decode(const char *bytes, size_t size)
{
    const char *encoding = NULL;
    return pxc_text_decode(test_arena(), bytes, size, &encoding);
}

TEST(every_encoding_gives_the_same_text)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "WINDOWS-1252"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        for (int marked = i == 3; marked <= (i < 4); marked++) {
            gsize size = 0;
            g_autofree char *bytes =
                g_convert(text("%sc1 a 0 1\xc2\xb5\r\n* 25 \xc2\xb0\rend\r\r\n\x1a",
                               marked ? "\xef\xbb\xbf" : ""),
                          -1, encodings[i], "UTF-8", NULL, &size, NULL);
            const char *decoded = decode(bytes, size);
            assert_non_null(decoded);
            assert_string_equal(decoded, "c1 a 0 1\xc2\xb5\n* 25 \xc2\xb0\nend\n");
        }
    }
}

TEST(one_stray_byte_leaves_the_rest_utf8)
{
    static const char mixed[] = "* 25 \xb0\nc1 a 0 1\xc2\xb5\n";
    assert_string_equal(decode(mixed, sizeof mixed - 1), "* 25 \xc2\xb0\nc1 a 0 1\xc2\xb5\n");
    static const char last[] = "\xc2\xb5\na \x93 b";
    assert_string_equal(decode(last, sizeof last - 1), "\xc2\xb5\na \xe2\x80\x9c b");
}

TEST(binary_data_is_no_text)
{
    assert_null(decode("PK\3\4\0\0\0\1abcdefghijklmnopqrstuvwxyz", 34));
    assert_string_equal(decode("", 0), "");
}

TEST(a_file_is_found_beside_the_one_that_names_it_and_read_once)
{
    write_file("a/top.cir", "top");
    write_file("a/Lib/part.lib", "part");
    pxc_error error;
    pxc_sources *sources = pxc_sources_new(test_arena());
    const pxc_place top = {pxc_sources_read(sources, (pxc_place){0}, "a/top.cir", &error), 3};
    const pxc_source *part = pxc_sources_read(sources, top, "Lib/part.lib", &error);
    assert_string_equal(part->text, "part");
    assert_ptr_equal(pxc_sources_read(sources, top, ".\\Lib\\..\\Lib\\part.lib", &error), part);
    assert_string_equal(pxc_sources_read(sources, top, "lib/PART.lib", &error)->text, "part");
    assert_null(pxc_sources_read(sources, top, "Lib", &error));
    assert_string_equal(error.message, "a/top.cir:3: cannot read a/Lib: it is a folder");
    shell("mkfifo a/pipe; truncate -s 129M a/huge");
    assert_null(pxc_sources_read(sources, top, "pipe", &error));
    assert_null(pxc_sources_read(sources, top, "huge", &error));
    assert_contains(error.message, "over the limit of 128 MiB");
}

TEST(two_files_that_a_link_gives_one_name_are_not_taken_for_each_other)
{
    write_file("top.cir", "top");
    write_file("common.lib", "ours");
    write_file("pdk/common.lib", "theirs");
    shell("mkdir pdk/models && ln -s pdk/models kit");
    pxc_error error;
    pxc_sources *sources = pxc_sources_new(test_arena());
    const pxc_place top = {pxc_sources_read(sources, (pxc_place){0}, "top.cir", &error), 1};
    assert_string_equal(pxc_sources_read(sources, top, "kit/../common.lib", &error)->text,
                        "theirs");
    assert_null(pxc_sources_read(sources, top, "common.lib", &error));
    assert_contains(error.message, "common.lib and kit/../common.lib are two files");
}

TEST(names_lose_their_detours)
{
    static const char *const cases[][2] = {{"./a//b/", "a/b"},      {"a/b/../../c", "c"},
                                           {"a/../../c", "../c"},   {"../../a/../c", "../../c"},
                                           {"/a/./b/../c", "/a/c"}, {"/a/../.c/..d", "/.c/..d"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        pxc_error error;
        pxc_sources *sources = pxc_sources_new(test_arena());
        pxc_sources_add_stored(sources, cases[i][1], "", 0);
        assert_non_null(pxc_sources_read(sources, (pxc_place){0}, cases[i][0], &error));
    }
}

TEST(stored_sources_never_read_the_disk)
{
    write_file("other.lib", "on disk");
    pxc_error error;
    pxc_sources *sources = pxc_sources_new(test_arena());
    pxc_sources_add_stored(sources, "top.cir", "kept", 4);
    const pxc_place top = {pxc_sources_read(sources, (pxc_place){0}, "top.cir", &error), 1};
    assert_string_equal(top.source->text, "kept");
    assert_null(pxc_sources_read(sources, top, "other.lib", &error));
}

TEST(slips_find_their_word)
{
    const char *words[] = {"dvth", "mu", "samples"};
    const pxc_names known = {words, G_N_ELEMENTS(words)};
    assert_string_equal(pxc_text_nearest("dvht", known), "dvth");
    assert_string_equal(pxc_text_nearest("Sampels", known), "samples");
    assert_null(pxc_text_nearest("xy", known));
}

RUN_TESTS(CASE(every_encoding_gives_the_same_text), CASE(one_stray_byte_leaves_the_rest_utf8),
          CASE(binary_data_is_no_text),
          CASE(a_file_is_found_beside_the_one_that_names_it_and_read_once),
          CASE(two_files_that_a_link_gives_one_name_are_not_taken_for_each_other),
          CASE(names_lose_their_detours), CASE(stored_sources_never_read_the_disk),
          CASE(slips_find_their_word))
