# How much of the drive transistor's mobility leaks into the sensed OLED voltage, with and without
# the mobility interval t2 and the mobility reading. Each corner is one pixel, with no noise.
base: oled_sensing.yaml
title: Mobility in the sensed OLED voltage
samples: 1
vary: null
converters: {adc: {noise: 0}}
corners: null
sweep:
  tmobility: [1.5u, 0]
  mu: [0.8, 0.9, 1, 1.1, 1.2]
training: {corner: "tmobility=1.5u:mu=1"}

plots:
  - title: Follower mode. The lines with and without t2 coincide
    x: mu
    y:
      no mobility reading: estimates.voled_plain.bias
      mobility reading: estimates.voled_sensed.bias
    <<: &axes {by: tmobility, x_label: relative mobility, y_label: sensed less true, y_unit: V}
  - title: Constant-current mode
    x: mu
    y:
      no mobility reading: estimates.voled_constant_plain.bias
      mobility reading: estimates.voled_constant.bias
    <<: *axes

units: {tmobility: s}
