#include "support/circuits.h"

void write_divider(void)
{
    write_file("divider.cir", "A divider\n"
                              ".param vin=10 r1=1k r2=1k\n"
                              "vin in 0 {vin}\n"
                              "r1 in out {r1}\n"
                              "r2 out 0 {r2}\n"
                              ".tran 1 2\n"
                              ".meas tran vout find v(out) at=1\n"
                              ".end\n");
}

void write_toy_pixel(void)
{
    write_file("sense.cir", "The threshold and the gain, as voltages\n"
                            ".param dvth=0 mu=1\n"
                            "vth th 0 {1+dvth}\n"
                            "vmu gain 0 {mu}\n"
                            ".tran 1m 2m\n"
                            ".meas tran vth find v(th) at=1m\n"
                            ".meas tran gain find v(gain) at=1m\n");
    write_file("emit.cir", "A square law\n"
                           ".param dvth=0 mu=1 data=2\n"
                           "i1 0 a {1u*mu*max(data-1-dvth,0)*max(data-1-dvth,0)}\n"
                           "vmeter a 0 0\n"
                           ".tran 1m 2m\n"
                           ".meas tran current find i(vmeter) at=1m\n");
    write_file("toy.yaml",
               "samples: 60\n"
               "training: {samples: 30}\n"
               "vary:\n"
               "  dvth: {sigma: 0.05}\n"
               "  mu: {sigma: 5%}\n"
               "converters:\n"
               "  adc: {type: adc, bits: 12, range: [0, 2]}\n"
               "  dac: {type: dac, bits: 14, range: [0, 8]}\n"
               "benches:\n"
               "  sense:\n"
               "    netlist: sense.cir\n"
               "    readings:\n"
               "      vth_read: {convert: vth, with: adc}\n"
               "      gain_read: {convert: gain, with: adc}\n"
               "estimates: {vth_read: vth}\n"
               "compensation:\n"
               "  peak: 4u\n"
               "  grays: [128, 255]\n"
               "  emission: {netlist: emit.cir, data: data, dac: dac, current: current}\n"
               "  laws:\n"
               "    none: {}\n"
               "    offset: {data: base + vth_read - nominal.vth_read}\n"
               "    fitted: {fit: [vth_read, 1/sqrt(gain_read)], degree: 1}\n");
}

const char *refusal(const char *study)
{
    write_file("study.yaml", study);
    const outcome result = pixchar(2, "run study.yaml -o refused");
    assert_false(exists("refused"));
    return result.err;
}
