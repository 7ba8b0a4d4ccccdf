#include "support/series.h"

void write_series(size_t sources, const char *lines)
{
    g_autoptr(GString) deck = g_string_new("Sources in series\n"
                                           ".param a=0 b=0 gain=1\n"
                                           "vab n0 0 {a+b}\n");
    for (size_t i = 1; i <= sources; i++)
        g_string_append_printf(deck, "v%zu n%zu n%zu 1\n", i, i, i - 1);
    g_string_append_printf(deck,
                           "e1 out 0 n%zu 0 {gain}\n"
                           "isweep 0 out 0\n"
                           ".dc isweep 0 1 1\n"
                           ".meas dc y find v(out) at=0.5\n"
                           ".end\n",
                           sources);
    write_file("sum.cir", deck->str);
    write_file("sum.yaml", text("netlist: sum.cir\nrepeats: 0\n%s\n", lines));
}

double at_nominal(const char *folder, const char *path)
{
    return json_number_at(text("%s/summary.json", folder), text("corners/nominal/%s", path));
}

void assert_series_refused(const char *lines, const char *message)
{
    write_series(3, lines);
    assert_contains(pixchar(2, "run sum.yaml -o refused").err, message);
    assert_false(exists("refused"));
}
