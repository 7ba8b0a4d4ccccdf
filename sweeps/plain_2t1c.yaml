# The baseline: two transistors, one capacitor, and no compensation.
# docs/schemes/plain-2t1c.md explains the circuit, and docs/study.md the keys.
title: The plain 2T1C pixel
samples: 200
seed: 1
pixel: {transistors: 2}

vary:
  dvth: {dist: normal, sigma: 0.3}
  mu: {dist: normal, sigma: 10%}
  dvoled: {dist: normal, sigma: 50m}
  "*xsw*.dvth": {dist: normal, sigma: 0.3}
  "*.cs?.value": {dist: normal, sigma: 1%}

corners:
  nominal: {}
  slow_hot: {dvth: 0.4, mu: 0.85, temp: 70, elvdd: 13}
  fast_cold: {dvth: -0.4, mu: 1.15, temp: -10, elvdd: 15}

converters:
  dac: {type: dac, bits: 10, range: [2.5, 10.5]}

benches:
  truth:
    netlist: ../netlists/benches/true_values.cir
    waveforms: []

compensation:
  peak: 2u
  gamma: 2.2
  grays: [32, 128, 255]
  emission:
    netlist: ../netlists/benches/plain_2t1c_emission.cir
    data: vpixel
    dac: dac
    current: ioled
    # Nothing resets N2, so a write starts from what the frame before left there.
    timing:
      edge: 0.5u
      dead_time: 2u
      levels: {on: vgh, off: vgl}
      sources:               [vscan, vdata]
      phases:
        write_before: [12u,   on,    vbefore]
        emit_before:  [1m,    off,   vbefore]
        write:        [12u,   on,    vpixel]
        emit:         [4m,    off,   vpixel]
    waveforms: {N1: v(xpix.n1), N2: v(xpix.n2), OLED: i(v.xpix.voled)}
  laws:
    none: {}

units: {"v*": V, "dv*": V}
