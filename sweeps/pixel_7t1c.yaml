# The 7T1C phone pixel, which stores its own threshold while the data is written.
# docs/schemes/7t1c.md explains the circuit, and docs/adding-a-pixel.md builds this file in steps.
title: Internal compensation in the 7T1C pixel
samples: 200
seed: 1

pixel: {transistors: 7}

vary:
  dvth: {dist: normal, sigma: 0.3}
  mu: {dist: normal, sigma: 10%}
  dvoled: {dist: normal, sigma: 50m}
  "*xsw*.dvth": {dist: normal, sigma: 0.3}
  xpix.cst.value: {dist: normal, sigma: 1%}

corners:
  nominal: {}
  slow_hot: {dvth: -0.4, mu: 0.85, temp: 70}
  fast_cold: {dvth: 0.4, mu: 1.15, temp: -10}

converters:
  dac: {type: dac, bits: 10, range: [-1, 7]}

compensation:
  peak: 2u
  gamma: 2.2
  grays: [32, 128, 255]
  emission:
    netlist: ../netlists/benches/7t1c_emission.cir
    data: vpixel
    dac: dac
    current: ioled
    timing:
      edge: 0.3u
      dead_time: 0.5u
      levels: {on: vgl, off: vgh}
      sources:             [vprevious, vscan, vem, vdata,  vinit]
      phases:
        initialise: [trow,  on,        off,   off, vpixel, vinit]
        write:      [trow,  off,       on,    off, vpixel, vinit]
        emit:       [4m,    off,       off,   on,  vpixel, vinit]
    waveforms: {gate: v(xpix.gate), source: v(xpix.source), anode: v(xpix.top), OLED: i(v.xpix.voled)}
  laws:
    # For comparison, the data goes straight to the gate through T4, as in a 2T1C pixel.
    none:
      emission:
        timing:
          phases:
            initialise: [trow,  on,    off,   off, vpixel, vpixel]
            write:      [0,     off,   off,   off, vpixel, vpixel]
            emit:       [4m,    off,   off,   on,  vpixel, vpixel]
    circuit:
      max_cv: {128: 15%}
      max_mean_error: 10%

units: {"dv*": V}
