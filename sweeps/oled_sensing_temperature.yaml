# How much temperature leaks into the sensed OLED voltage, for a panel calibrated at 27 C.
base: oled_sensing_mobility.yaml
title: Temperature in the sensed OLED voltage
sweep:
  mu: null
  temp: [-13, 7, 27, 47, 67]
training: {corner: "tmobility=1.5u:temp=27"}

plots:
  - title: Follower mode. The lines with and without t2 coincide
    x: temp
    y:
      no mobility reading: estimates.voled_plain.bias
      mobility reading: estimates.voled_sensed.bias
    <<: &axes {by: tmobility, x_label: temperature in C, y_label: sensed less true, y_unit: V}
  - title: Constant-current mode
    x: temp
    y:
      no mobility reading: estimates.voled_constant_plain.bias
      mobility reading: estimates.voled_constant.bias
    <<: *axes
  - title: The OLED's own voltage moves too, and a reading cannot tell that from ageing
    x: temp
    y: {true: measures.voled_true.mean, sensed: measures.voled_sensed.mean}
    <<: *axes
    y_label: OLED voltage at 1 uA
