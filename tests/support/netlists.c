#include "support/netlists.h"

#include "support/limits.h"

void write_bench(const char *netlist, const char *keys)
{
    write_file("bench.cir", netlist);
    write_file("study.yaml",
               text("netlist: bench.cir\n%s%s%s\n", strstr(keys, "samples:") ? "" : "samples: 1\n",
                    strstr(keys, "repeats:") ? "" : "repeats: 0\n", keys));
}

trial run_bench(void)
{
    pixchar(0, "run study.yaml -j 1 -o out --force");
    g_autoptr(json_t) summary = json_load_file("out/summary.json", 0, NULL);
    const char *said = "";
    static const char *const kinds[] = {"notes", "warnings"};
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
        const json_t *lines = json_object_get(summary, kinds[kind]);
        for (size_t i = 0; i < json_array_size(lines); i++)
            said = text("%s%s\n", said, json_string_value(json_array_get(lines, i)));
    }
    return (trial){read_sheet("out/samples.csv"), said};
}

trial try_netlist(const char *netlist, const char *keys)
{
    write_bench(netlist, keys);
    return run_bench();
}

const char *refuse_netlist(const char *netlist, const char *keys)
{
    write_bench(netlist, keys);
    const outcome result = pixchar_capped("check study.yaml -j 1");
    if (result.status != 2)
        fail_msg("exit %d, not 2, for:\n%.600s\n%s%s", result.status, netlist, result.out,
                 result.err);
    return result.err;
}
