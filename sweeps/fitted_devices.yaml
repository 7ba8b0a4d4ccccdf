# The charge-transfer scheme, set up as the base for cards from pixchar fit; see docs/fit.md.
# By itself it runs on the shipped cards.
#
# The levels suit n-type thresholds from -2 to 4 V. For others, keep vref - vini above the highest
# threshold, and let the DAC reach from vini + the lowest to about 6 V above vini + the highest.
base: charge_transfer.yaml
title: Charge-transfer sensing with fitted devices
samples: 100
corners: null   # a fitted card knows only the temperature at which it was measured
training: {samples: 150}

params:
  vini: -5
  vref: 0
  vevaluate: -3
  vgl: -12
  vgh: 20
  wdrive: 10u   # for mobility x Cox of 0.1 to 0.6 uA/V2; scale it inversely for others
  tlow: 60u
  thigh: 10u

converters:
  dac: {range: [-7.5, 5.5]}
  adc: {range: [-11, -2]}
  memory: {range: [-4, 4]}
  line_adc: null

benches:
  # Measured devices turn on softly, so the currents are read further above the sensed threshold.
  threshold:
    readings:
      data_low: {convert: vini + vth_sensed + 1.75}
      data_high: {convert: data_low + 3}
  # This reading is referred along the shipped OLED's curve.
  oled: null
estimates: {voled_sensed: null}

compensation:
  laws:
    offset_voled: null
    fitted: {degree: 3, max_cv: {32: 5%, 128: 2%, 255: 2%}}
