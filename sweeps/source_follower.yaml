# Sense each 3T1C pixel's threshold and mobility over the sense line, and compare five laws.
# docs/schemes/source-follower.md explains the circuit, and docs/study.md the keys.
title: Source-follower sensing of the 3T1C pixel
samples: 200
seed: 1
training: {samples: 100}
pixel: {transistors: 3}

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
  dac: {type: dac, bits: 10, range: [-1, 7]}
  adc: {type: adc, bits: 12, range: [-2, 6], noise: 0.5m}

benches:
  truth:
    netlist: ../netlists/benches/true_values.cir
    waveforms: []

  threshold:
    netlist: ../netlists/benches/source_follower_threshold.cir
    timing:
      <<: &edges {edge: 0.3u, levels: {on: vgh, off: vgl}}
      sources:               [vsw, vsew, vpre, vsam, vdata]
      phases:
        initialise: [10u,     on,  on,   on,   on,   vsen]
        follow:     [tsense,  on,  on,   off,  off,  vsen]
        sample:     [1u,      on,  on,   off,  on,   vsen]
        hold:       [2u,      on,  on,   off,  off,  vsen]
    waveforms: {N1: v(xpix.n1), N2: v(xpix.n2), hold: v(hold)}
    readings:
      hold_read: {convert: vhold, with: adc}
      # The line shares its charge with the hold capacitor, which starts at Vref.
      vth_sensed: >-
        vsen - hold_read - (hold_read - vref) * chold / (nominal.cline + nominal.coled + cst)
      vth_offset: vth_sensed - nominal.vth_sensed
      data_mobility: {convert: vref + vth_sensed + voverdrive, with: dac}

  mobility:
    netlist: ../netlists/benches/source_follower_ramp.cir
    set: {vd: data_mobility}
    timing:
      <<: *edges
      sources:               [vsw,    vsew, vpre, vsam, vdata]
      phases:
        initialise: [10u,     on,     on,   on,   on,   vd]
        shape:      [tshape,  vshape, on,   on,   on,   vd]
        guard:      [3u,      off,    on,   on,   off,  vd]
        sense:      [tramp,   off,    on,   off,  off,  vblack]
        detect:     [5u,      on,     on,   off,  on,   vblack]
        hold:       [2u,      on,     on,   off,  off,  vblack]
    waveforms: {N1: v(xpix.n1), N2: v(xpix.n2), hold: v(hold)}
    readings:
      ramp_read: {convert: vramp, with: adc}
      # The charge that arrived, counting what Cst took back when the data went black.
      i_sensed: >-
        ((nominal.cline + nominal.coled + chold) * (ramp_read - vref)
        + cst * (ramp_read - vblack + data_mobility - vref)) / tramp
      beta_sensed: 2 * i_sensed / (data_mobility - vref - vth_sensed)^2
      mu_sensed: beta_sensed / nominal.beta_sensed

estimates: {vth_sensed: vth_true}

compensation:
  peak: 2u
  gamma: 2.2
  grays: [32, 128, 255]
  emission:
    netlist: ../netlists/benches/source_follower_emission.cir
    data: vpixel
    dac: dac
    range: [-3, 10]   # a training pixel far in the tails may need data beyond the DAC's
    current: ioled
    timing:
      <<: *edges
      sources:           [vsw, vsew, vdata]
      phases:
        write:    [10u,   on,  on,   vpixel]
        mobility: [0,     on,  off,  vpixel]
        emit:     [4m,    off, off,  vpixel]
    waveforms: {N1: v(xpix.n1), N2: v(xpix.n2), OLED: i(v.xpix.voled)}
  laws:
    none: {}
    offset:
      data: base + vth_offset
    # The offset, and the pixel's own mobility interval before it emits.
    circuit:
      data: base + vth_offset
      emission: {timing: {phases: {mobility: [tmobility, on, off, vpixel]}}}
    textbook:
      data: vref + vth_sensed + (base - vref - nominal.vth_sensed) / sqrt(mu_sensed)
    fitted:
      fit: [vth_sensed, 1/sqrt(mu_sensed)]
      degree: 2
      start: base + vth_offset
      max_cv: {32: 3%, 128: 1%, 255: 1%}
      max_mean_error: 2%

units: {"v*": V, "dv*": V, "data_*": V, "i_*": A}
