# The whole chain on an ideal square-law pixel, at about a millisecond for each simulation.
title: Square-law pixel
samples: 6
seed: 3
repeats: 1
training: {samples: 8}

vary:
  dvth: {dist: normal, sigma: 0.2}
  mu: {dist: normal, sigma: 5%}

corners:
  nominal: {}
  weak: {mu: 0.8}

converters:
  adc: {type: adc, bits: 12, range: [0, 8], noise: 1m}
  dac: {type: dac, bits: 12, range: [0, 8]}

benches:
  sense:
    netlist: sense.cir
    readings:
      low: {convert: vlow, with: adc}
      high: {convert: vhigh, with: adc}

compensation:
  peak: 4u
  grays: [128, 255]
  emission: {netlist: emission.cir, data: vdata, dac: dac, current: ioled}
  laws:
    none: {}
    fitted: {fit: [low, high], degree: 1, max_cv: 5%}
