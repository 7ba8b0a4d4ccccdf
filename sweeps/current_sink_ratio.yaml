# How to share 1 pF between C1 and C2. A small C1 lets the switches' charge through to the gate; a
# large one widens the divided variant's swing, and with it the time that the sink needs.
base: current_sink_formula.yaml
title: C1/C2 of the 6T2C pixel
samples: 20

compensation: {grays: [128, 255]}

corners: tables/current_sink_ratio.csv

plots:
  - title: Error of the mean current at gray 255
    <<: &axes {x: c1 / c2, x_label: C1/C2, by: divided, log: x}
    y: uniformity.255.circuit.mean_error
    y_label: error of the mean
    y_unit: "%"
  - title: Spread at gray 128
    <<: *axes
    y: uniformity.128.circuit.cv
    y_label: sigma/mean
    y_unit: "%"
  - title: Swing of the data line at Imax
    <<: *axes
    y: vref - measures.v3.mean
    y_label: Vref - V3
    y_unit: V
