# A shortened tracking interval t4. Each corner is calibrated on its own nominal pixel.
base: oled_sensing_mobility.yaml
title: OLED sensing with a shortened tracking interval
training: null
sweep:
  mu: null
  ttrack: [0.5u, 1u, 2u, 3u, 4u, 6u, 10u, 20u]

# Four pixels, one sigma either way in OLED voltage and in mobility, keep the two effects apart.
samples: null
table: tables/oled_sensing_pixels.csv

# A short t4 stores a large overdrive, and a longer ramp would light the OLED.
params: {tramp: 15u}

benches: {constant: null}
estimates: {voled_constant_plain: null, voled_constant: null}

plots:
  - title: The anode at the end of tracking
    x: ttrack
    y: measures.vanode_follower.nominal
    <<: &axes {by: tmobility, log: x, x_label: tracking interval, x_unit: s, y_unit: V}
    y_label: anode
  - title: The share of a change in OLED voltage that the reading follows
    x: ttrack
    y: estimates.voled_sensed.slope
    <<: *axes
    y_label: sensed over true change
    y_unit: "%"
  - title: Error of the sensed OLED voltage
    x: ttrack
    y:
      no mobility reading: estimates.voled_plain.rms_error
      mobility reading: estimates.voled_sensed.rms_error
    <<: *axes
    y_label: rms error
    limit: 20m
