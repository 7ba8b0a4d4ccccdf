# A pixel whose supply has drooped. Vref is 1 V under ELVDD. Once the droop has used that margin
# up, the direct variant's drive transistor leaves saturation while the sink draws Imax.
base: current_sink_formula.yaml
title: ELVDD droop in the 6T2C pixel
samples: 10

compensation: {grays: [128, 255]}

corners: tables/current_sink_droop.csv

plots:
  - title: Error of the mean current at gray 255
    <<: &axes {x: droop, x_unit: V, by: divided, y_label: error of the mean, y_unit: "%"}
    y: uniformity.255.circuit.mean_error
  - title: Error of the mean current at gray 128
    <<: *axes
    y: uniformity.128.circuit.mean_error
