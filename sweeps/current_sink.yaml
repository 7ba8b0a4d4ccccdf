# The 6T2C pixel, direct variant, with its driver channel: the pixel stores its threshold, and the
# driver scales the data by the voltage that the pixel needs for Imax.
# docs/schemes/current-sink.md explains the circuit, and docs/study.md the keys.
title: Current-sink driving of the 6T2C pixel, direct variant
samples: 200
seed: 1

pixel: {transistors: 6, sensing_time: tsink}   # spent in every row of every frame

params: {divided: 0, c1: 500f, c2: 500f}

vary:
  dvth: {dist: normal, sigma: 0.3}
  mu: {dist: normal, sigma: 10%}
  dvoled: {dist: normal, sigma: 50m}
  "*xsw*.dvth": {dist: normal, sigma: 0.3}
  c1: {dist: normal, sigma: 1%}
  c2: {dist: normal, sigma: 1%}
  # Each pixel is taken from another column, so the channel varies too.
  "*xbit*.mismatch": {dist: normal, sigma: 0.01}
  imax: {dist: normal, sigma: 0.5%}
  hold_offset: {dist: normal, sigma: 2m}
  out_offset: {dist: normal, sigma: 2m}

converters:
  # The string runs from Vref to VSS', not over a fixed 8 V, so the data is the tap's place h/f.
  dac: {type: dac, bits: 10, range: [0, 1]}
  adc: {type: adc, bits: 12, range: [1, 9]}

benches:
  # Only the nominal pixel's reading is used: it sets VSS' for the whole panel.
  hold:
    netlist: ../netlists/benches/current_sink_hold.cir
    timing:
      <<: &edges {edge: 0.3u, dead_time: 1u, levels: {on: vgl, off: vgh}}
      sources:                  [vprevious, vscan, vem, vpre, vselect, vsink, vhold]
      phases:
        before:    [1u,          off,       off,   on,  on,   on,      off,   on]
        reset:     [toverlap,    on,        off,   on,  on,   on,      off,   on]
        threshold: [tthreshold,  on,        off,   off, on,   on,      off,   on]
        sink:      [tsink,       off,       on,    off, off,  on,      on,    on]
        hold:      [1u,          off,       on,    off, off,  off,     on,    off]
    waveforms: {N1: v(xpix.n1), N2: v(xpix.n2), data line: v(line)}
    readings:
      v3_read: {convert: v3, with: adc}

compensation:
  peak: 2u
  gamma: 2.2
  grays: [32, 128, 255]
  emission:
    netlist: ../netlists/benches/current_sink_emission.cir
    data: level
    dac: dac
    current: ioled
    set: {vss: nominal.v3_read}
    timing:
      <<: *edges
      edges: {vdrive: 20n}
      delays: {vdrive: tlag}
      sources:                  [vprevious, vscan, vem, vpre, vselect, vsink, vhold, vmove, vdrive, vsag]
      phases:
        before:    [1u,          off,       off,   on,  on,   on,      off,   on,    off,   off,    0]
        reset:     [toverlap,    on,        off,   on,  on,   on,      off,   on,    off,   off,    0]
        threshold: [tthreshold,  on,        off,   off, on,   on,      off,   on,    off,   off,    0]
        sink:      [tsink,       off,       on,    off, off,  on,      on,    on,    off,   off,    0]
        hold:      [1u,          off,       on,    off, off,  off,     on,    off,   off,   off,    0]
        write:     [10u,         off,       on,    off, off,  off,     off,   off,   on,    on,     0]
        emit:      [2m,          off,       off,   on,  off,  off,     off,   off,   on,    off,    sag]
    waveforms:
      {N1: v(xpix.n1), N2: v(xpix.n2), data line: v(line), L: v(xdriver.l), OLED: i(v.xpix.voled)}
  laws:
    # The array stays still, so only the pixel's own threshold storage acts.
    offset:
      emission: {set: {use_array: 0}}
    circuit:
      max_cv: {255: 3%}
    # The pixel stores less than its threshold, and the swing that makes this up must not be scaled.
    circuit_shifted:
      emission: {set: {level_zero: 0.19}}

units: {"v3*": V, "dv*": V, "*_offset": V, "c?": F, imax: A, "data_*": ""}
