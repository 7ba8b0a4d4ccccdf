# The main job: sense each 4T2C pixel, fit the compensation, and verify it on other pixels.
# docs/schemes/charge-transfer.md explains the circuit, and docs/study.md the keys.
title: Charge-transfer sensing of the 4T2C pixel
samples: 200
seed: 1
training: {samples: 100}
pixel: {transistors: 4}

params: {cst1: 500f, cfb: 543f}

vary:
  dvth: {dist: normal, sigma: 0.3}
  mu: {dist: normal, sigma: 10%}
  dvoled: {dist: normal, sigma: 50m}
  "*xsw*.dvth": {dist: normal, sigma: 0.3}
  "*.cs?.value": {dist: normal, sigma: 1%}
  amp_offset: {dist: normal, sigma: 2m}

corners:
  nominal: {}
  slow_hot: {dvth: 0.4, mu: 0.85, temp: 70, elvdd: 13}
  fast_cold: {dvth: -0.4, mu: 1.15, temp: -10, elvdd: 15}

converters:
  dac: {type: dac, bits: 10, range: [-2.6, 5.4]}   # over 5 sigma at every corner and gray
  adc: {type: adc, bits: 12, range: [-8, 0], noise: 0.5m}
  line_adc: {type: adc, bits: 12, range: [0, 8], noise: 0.5m}
  memory: {type: memory, bits: 8, range: [-2, 2]}

benches:
  truth:
    netlist: ../netlists/benches/true_values.cir
    waveforms: []

  threshold:
    netlist: ../netlists/benches/charge_transfer_threshold.cir
    timing:
      <<: &edges {edge: 0.5u, dead_time: 2u, levels: {on: vgh, off: vgl}}
      sources:               [vscan1, vscan2, vem, vfb, vdata]
      phases:
        initialise: [20u,     on,     on,     off, on,  vref]
        sample:     [tsample, on,     off,    on,  on,  vref]
        precharge:  [40u,     off,    on,     off, on,  vevaluate]
        evaluate:   [60u,     on,     on,     off, off, vevaluate]
    waveforms: {NODE2: v(xpix.node2), NODE3: v(xpix.node3), output: v(out)}
    readings:
      vout_read: {convert: vout, with: adc, valid: [-11.5, 11.5]}
      # Charge conservation, for a CFB trimmed to a gain of 1.
      vth_sensed: vout_read - 2*vini + vevaluate
      vth_offset: {convert: vth_sensed - nominal.vth_sensed, with: memory}
      data_low: {convert: vini + vth_sensed + 1, with: dac}
      data_high: {convert: data_low + 2.5, with: dac}

  current:
    netlist: ../netlists/benches/charge_transfer_current.cir
    set: {vlow: data_low, vhigh: data_high}
    timing:
      <<: *edges
      sources:              [vscan1, vscan2, vem, vfb, vdata]
      phases:
        write_low:  [10u,    on,     on,     off, on,  vlow]
        arm_low:    [15u,    off,    on,     on,  on,  vlow]
        low:        [tlow,   off,    on,     on,  off, vlow]
        write_high: [30u,    on,     on,     off, on,  vhigh]
        arm_high:   [15u,    off,    on,     on,  on,  vhigh]
        high:       [thigh,  off,    on,     on,  off, vhigh]
        reset:      [3u,     off,    on,     on,  on,  vhigh]
    waveforms: {NODE2: v(xpix.node2), NODE3: v(xpix.node3), output: v(out)}
    readings:
      low_read: {convert: vout_low, with: adc, valid: [-11.5, 11.5]}
      high_read: {convert: vout_high, with: adc, valid: [-11.5, 11.5]}
      i_low: (vini - low_read) * (cint + cfb) / tlow
      i_high: (vini - high_read) * (cint + cfb) / thigh

  oled:
    netlist: ../netlists/benches/charge_transfer_oled.cir
    set: {vdrive: data_high}
    timing:
      <<: *edges
      sources:           [vscan1, vscan2, vem, vmux, vdata]
      phases:
        write:  [10u,     on,     on,     off, on,   vdrive]
        follow: [tfollow, off,    on,     on,  off,  vdrive]
    waveforms: {NODE2: v(xpix.node2), NODE3: v(xpix.node3), sense line: v(line)}
    readings:
      line_read: {convert: vline, with: line_adc}
      # Referred to 1 uA along the nominal OLED's curve, by the current that was just read.
      voled_sensed: line_read - 0.129 * ln(i_high / 1u) - 200k * (i_high - 1u)

estimates: {vth_sensed: vth_true, voled_sensed: voled_true}

compensation:
  peak: 2u
  gamma: 2.2
  grays: [32, 128, 255]
  emission:
    netlist: ../netlists/benches/charge_transfer_emission.cir
    data: vpixel
    dac: dac
    current: ioled
    timing:
      <<: *edges
      sources:        [vscan1, vscan2, vem, vdata]
      phases:
        write: [10u,   on,     on,     off, vpixel]
        emit:  [4m,    off,    off,    on,  vpixel]
    waveforms: {NODE2: v(xpix.node2), NODE3: v(xpix.node3), OLED: i(v.xpix.voled)}
  laws:
    none: {}
    offset:
      data: base + vth_offset
    # A lower OLED voltage than expected means less current, so the overdrive is raised.
    offset_voled:
      data: base + vth_offset + 0.5 * (base - vini - nominal.vth_sensed) * (nominal.line_read - line_read)
    fitted:
      fit: [data_low, "sqrt(max(i_low, 0))", 1/sqrt(i_high)]
      degree: 2
      start: base + vth_offset
      max_cv: {32: 3%, 128: 1%, 255: 1%}
      max_mean_error: 2%

units: {"v*": V, "dv*": V, "amp_offset": V, "data_*": V, "i_*": A}
