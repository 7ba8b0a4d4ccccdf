# Ages the charge-transfer pixel, senses it when new and again at each age, and restores its light.
# docs/schemes/aging.md has the equations. The constants are illustrative; pixchar fit aging
# gives the OLED's from your own measurements.
base: charge_transfer.yaml
title: Ageing and burn-in of the 4T2C pixel
samples: 30

params:
  brightness: 1
  stress_temp: 25
  oled_tau: 25k
  oled_stretch: 0.7
  oled_accel: 1.7
  oled_ea: 0.4
  oled_rise: 1.5
  drift_max: 1
  drift_tau: 20k
  drift_stretch: 0.45
  drift_ea: 0.5
  drift_mobility: 0.1

vary:
  tau_scale: {dist: normal, sigma: 10%}
  rise_scale: {dist: normal, sigma: 3%}
  drift_scale: {dist: normal, sigma: 15%}
  usage: {dist: uniform, tolerance: 1}

# One law serves every age. It is fitted at "image", where each pixel has an age of its own.
training: {samples: 120, corner: image}
corners: !replace
  new: {hours: 0}
  1h: {hours: 1}
  10h: {hours: 10}
  100h: {hours: 100}
  300h: {hours: 300}
  1000h: {hours: 1000}
  3000h: {hours: 3000}
  6000h: {hours: 6000}
  image: {hours: 6500, mixed: 1}

# The benches of the base study sense the aged pixel. These sense it as it was when new.
benches:
  threshold_new:
    netlist: ../netlists/benches/charge_transfer_threshold.cir
    suffix: _new
    set: {hours: 0}
    waveforms: []
    timing:
      <<: &edges {edge: 0.5u, dead_time: 2u, levels: {on: vgh, off: vgl}}
      sources:               [vscan1, vscan2, vem, vfb, vdata]
      phases:
        initialise: [20u,     on,     on,     off, on,  vref]
        sample:     [tsample, on,     off,    on,  on,  vref]
        precharge:  [40u,     off,    on,     off, on,  vevaluate]
        evaluate:   [60u,     on,     on,     off, off, vevaluate]
    readings:
      vout_new_read: {convert: vout_new, with: adc}
      vth_new: vout_new_read - 2*vini + vevaluate
      data_new: {convert: vini + vth_new + 3.5, with: dac}

  current_new:
    netlist: ../netlists/benches/charge_transfer_current.cir
    suffix: _new
    set: {hours: 0, vhigh: data_new}
    waveforms: []
    timing:
      <<: *edges
      sources:              [vscan1, vscan2, vem, vfb, vdata]
      phases:
        write_high: [30u,    on,     on,     off, on,  vhigh]
        low:        [0,      off,    on,     on,  on,  vhigh]   # not needed here
        arm_high:   [15u,    off,    on,     on,  on,  vhigh]
        high:       [thigh,  off,    on,     on,  off, vhigh]
        reset:      [3u,     off,    on,     on,  on,  vhigh]
    readings:
      high_new_read: {convert: vout_high_new, with: adc}
      i_high_new: (vini - high_new_read) * (cint + cfb) / thigh

  oled_new:
    netlist: ../netlists/benches/charge_transfer_oled.cir
    suffix: _new
    set: {hours: 0, vdrive: data_new}
    waveforms: []
    timing:
      <<: *edges
      sources:           [vscan1, vscan2, vem, vmux, vdata]
      phases:
        write:  [10u,     on,     on,     off, on,   vdrive]
        follow: [tfollow, off,    on,     on,  off,  vdrive]
    readings:
      line_new_read: {convert: vline_new, with: line_adc}
      voled_new: line_new_read - 0.129 * ln(i_high_new / 1u) - 200k * (i_high_new - 1u)
      voled_shift: voled_sensed - voled_new
      efficiency_sensed: {fit: efficiency, from: [voled_shift], degree: 1}

derive: {efficiency_true: efficiency}
estimates: {efficiency_sensed: efficiency_true}

compensation:
  emission:
    netlist: ../netlists/benches/charge_transfer_headroom.cir
    derive:
      # Luminance, as the current that would give it in a new OLED.
      light: ioled * efficiency
      headroom: vdrain - vgate + vth_true
    match: light
  laws: !replace
    none: {}
    # The threshold is compensated at the factory, and never again.
    when_new:
      data: base + vth_new - nominal.vth_new
    # The transistor is sensed again and again, but the OLED is not.
    constant_current:
      emission: {match: ioled}
      fit: [data_low, "sqrt(max(i_low, 0))", 1/sqrt(i_high)]
      start: base + vth_offset
    fitted:
      fit: [data_low, "sqrt(max(i_low, 0))", 1/sqrt(i_high), 1/sqrt(efficiency_sensed)]
      start: base + vth_offset
      max_mean_error: 2%

plots:
  - &against_hours
    title: Burn-in at gray 128, the light lost beside a new pixel
    x: hours
    only: mixed == 0
    x_label: time lit
    x_unit: h
    log: x
    y_label: burn-in
    y_unit: "%"
    limit: 3%
    y:
      when_new: 1 - measures.light_when_new_128.mean / first.measures.light_when_new_128.mean
      constant_current: >-
        1 - measures.light_constant_current_128.mean / first.measures.light_constant_current_128.mean
      fitted: 1 - measures.light_fitted_128.mean / first.measures.light_fitted_128.mean
  - <<: *against_hours
    title: Current at gray 128, beside a new pixel's
    y_label: current
    limit: null
    y: !replace
      when_new: measures.i_when_new_128.mean / first.measures.i_when_new_128.mean
      constant_current: measures.i_constant_current_128.mean / first.measures.i_constant_current_128.mean
      fitted: measures.i_fitted_128.mean / first.measures.i_fitted_128.mean
  - <<: *against_hours
    title: Spread of the light at gray 128, with the fitted law
    y_label: sigma/mean
    limit: 1%
    y: !replace {fitted: uniformity.128.fitted.cv}
  - <<: *against_hours
    title: Voltage headroom at gray 255, in the worst pixel
    y_label: Vds above saturation
    y_unit: V
    limit: 0
    y: !replace
      constant_current: measures.headroom_constant_current_255.min
      fitted: measures.headroom_fitted_255.min

units: {"light_*": A, "headroom_*": V}
