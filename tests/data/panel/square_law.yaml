# A pixel whose every figure has a closed form. The overdrive at gray g is g / 255 volts.
training: {samples: 12}
vary:
  dvth: {dist: normal, sigma: 20m}
converters:
  dac: {type: dac, bits: 16, range: [-1, 2]}
  adc: {type: adc, bits: 16, range: [-1, 1]}
benches:
  sense:
    netlist: sense.cir
    readings:
      vth: {convert: vout, with: adc}
compensation:
  peak: 1u
  gamma: 2
  grays: [128, 255]
  emission: {netlist: emit.cir, data: vdata, dac: dac, current: iled}
  laws:
    none: {}
    fitted: {fit: [vth], degree: 1}
    offset: {data: base + vth}
panel:
  width: 60
  height: 100
  training: 100
  checks: 30
  table: {compare_bits: [4, 12], compare_groups: [1, 2]}
