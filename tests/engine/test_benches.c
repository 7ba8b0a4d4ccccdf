/* How a study's values reach a bench, and what its formulas then see. */
#include "support/circuits.h"
#include "support/netlists.h"

#define DOUBLER                                                                                    \
    "t\n.param v=1 w=0 twice={2*v}\nv1 out 0 {twice+w}\n.tran 1 2\n.meas tran y find v(out) "      \
    "at=1\n"

TEST(a_formula_sees_a_parameter_as_its_bench_set_it)
{
    assert_measure(try_netlist(DOUBLER, "set: {v: 5}\nderive: {gain: y / v}"), "gain", 2, 1e-9);
    const trial drawn =
        try_netlist(DOUBLER, "vary: {w: {mean: 3, sigma: 1}}\nset: {v: w}\n"
                             "derive: {gain: y / v, usual: nominal.v}\nreadings: {known: v}");
    assert_measure(drawn, "gain", 3, 1e-9);
    assert_measure(drawn, "usual", 3, 0);
    assert_measure(drawn, "known", 3, 0);
    assert_contains(refuse_netlist(DOUBLER, "set: {v: 5}\nderive: {rest: y - twice}"),
                    "twice changes with");
    assert_contains(refuse_netlist(DOUBLER, "set: {v: w + 1}\nderive: {gain: y / v}"),
                    "v changes with");
}

TEST(the_emission_sees_its_own_data)
{
    write_toy_pixel();
    pixchar(0, "run toy.yaml -n 2 -o out --set compensation.laws.fitted=null "
               "--set 'compensation.emission.derive={power: current * data}'");
    const sheet rows = read_sheet("out/samples.csv");
    assert_near(number(rows, 1, "power_offset_255") / number(rows, 1, "i_offset_255"),
                number(rows, 1, "data_offset_255"), 1e-12);
}

/* y is the temperature in degrees Celsius. */
static double temperature(const char *cards, const char *keys)
{
    const char *netlist = text(
        "t\n%s\ni1 0 out 1\nr1 out 0 27 tc1={1/27}\n.tran 1 2\n.meas tran y find v(out) at=1\n",
        cards);
    return number(try_netlist(netlist, keys).samples, 0, "y");
}

TEST(temp_is_the_temperature_however_it_is_given)
{
    static const char *const netlists[] = {"", ".param temp=27", ".param temp=27\n.temp {temp}"};
    static const char *const ways[] = {"params: {temp: 85}", "table: hot.csv", "set: {temp: 85}",
                                       "params: {temp: 40}\nvary: {temp: {mean: 85, sigma: 1u}}"};
    write_file("hot.csv", "temp\n85\n");
    for (size_t i = 0; i < G_N_ELEMENTS(netlists); i++)
        for (size_t k = 0; k < G_N_ELEMENTS(ways); k++)
            assert_near(temperature(netlists[i], ways[k]), 85, 1e-4);
    assert_near(temperature(".param temp=27 heating=0\n.temp {temp+heating}",
                            "params: {temp: 85, heating: 10}"),
                95, 1e-4);
}

TEST(a_label_gives_way_to_the_other_columns)
{
    write_file("rows.csv", "table_status,status,clipped,cause,v\na,b,c,d,2\n");
    try_netlist(DOUBLER, "table: rows.csv");
    assert_contains(read_file("out/samples.csv"),
                    "status,table_status,table_table_status,table_clipped,cause,v,y\n");
    assert_contains(refuse_netlist(DOUBLER, "table: rows.csv\nderive: {cause: 1}"),
                    "already a column");
    assert_contains(refuse_netlist(DOUBLER, "derive: {clipped: 1}"), "already a column");
}

TEST(table_params_overrule_a_column_of_their_name)
{
    write_file("rows.csv", "v,raw\n2,30\n");
    const trial run = try_netlist(DOUBLER, "table: rows.csv\ntable_params: {v: raw / 10}");
    assert_measure(run, "y", 6, 1e-9);
    assert_measure(run, "table_v", 2, 0);
}

RUN_TESTS(CASE(table_params_overrule_a_column_of_their_name),
          CASE(a_label_gives_way_to_the_other_columns),
          CASE(temp_is_the_temperature_however_it_is_given),
          CASE(a_formula_sees_a_parameter_as_its_bench_set_it),
          CASE(the_emission_sees_its_own_data))
