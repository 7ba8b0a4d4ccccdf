# Trims CFB until the charge transfer has a gain of 1. Run it with pixchar calibrate.
# For a capacitor array, add --set calibrate.params.cfb.bits=6.
base: charge_transfer.yaml
title: Calibration of CFB against CST1
samples: 40
compensation: null
pixel: null
estimates: null
converters: null
training: null

vary:
  dvoled: null
  cfb_scale: {dist: normal, sigma: 1%}

benches:
  threshold: {readings: null}
  current: null
  oled: null

  # Two known voltages: the slope between them is free of offsets and of switch charge.
  low: &known
    netlist: ../netlists/benches/charge_transfer_known.cir
    suffix: _low
    set: {vknown: 1}
    timing:
      edge: 0.5u
      dead_time: 2u
      levels: {on: vgh, off: vgl}
      sources:           [vscan1, vscan2, vem, vfb, vdata]
      phases:
        initialise: [20u, on,     on,     off, on,  vknown]
        precharge:  [40u, off,    on,     off, on,  vevaluate]
        evaluate:   [60u, on,     on,     off, off, vevaluate]
    waveforms: {NODE2: v(xpix.node2), NODE3: v(xpix.node3), output: v(out)}
  high:
    <<: *known
    suffix: _high
    set: {vknown: 3}
    waveforms: []

derive:
  gain: (vout_high - vout_low) / (3 - 1)
  vth_error: vout - 2*vini + vevaluate - vth_true

calibrate:
  params:
    cfb: {min: 0.7 * cst1, max: 1.5 * cst1}
  target: {gain: 1}
  against: cfb / cst1
  show: [vth_error]

units: {cfb: F}
