# The leanest driver: a comparator against a stepped DAC reads the threshold, and 6 bits are kept.
base: charge_transfer.yaml
title: Charge transfer with a comparator and a 6-bit offset memory
corners: null
training: null

converters:
  ramp: {type: dac, bits: 10, range: [-8, 0]}
  comparator: {type: comparator, dac: ramp, offset: 5m, noise: 0.5m}
  memory: {bits: 6, range: [-1.6, 1.6]}

benches:
  threshold:
    readings:
      vout_read: {with: comparator}
  current: null
  oled: null

estimates: {voled_sensed: null}

compensation:
  laws: {offset_voled: null, fitted: null}
