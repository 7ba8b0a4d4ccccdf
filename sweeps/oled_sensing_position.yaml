# The same pixel from the panel's edge to its centre, with and without a shaped falling edge on SW.
# The edge, unshaped, calibrates them all. Each corner is one pixel, with no noise.
base: oled_sensing_mobility.yaml
title: OLED sensing from the panel's edge to its centre
sweep:
  tmobility: null
  mu: null
  vshape: [18, 13, 10]
  position: [0, 0.1, 0.25, 0.5, 1]
training: {corner: "vshape=18:position=0"}

# At vshape = 18 V the gate stays high for this time, so every corner has the same timing.
params: {tshape: 3u}

plots:
  - title: Follower mode, no mobility reading
    x: position
    y: estimates.voled_plain.bias
    <<: &axes {by: vshape, x_label: from edge (0) to centre (1), y_label: sensed less true, y_unit: V}
  - title: Follower mode, with the mobility reading
    x: position
    y: estimates.voled_sensed.bias
    <<: *axes
  - title: The mobility reading
    x: position
    y: measures.mu_sensed.mean
    <<: *axes
    y_label: sensed mobility
    y_unit: ""
