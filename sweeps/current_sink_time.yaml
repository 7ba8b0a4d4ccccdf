# How long the sink must draw Imax, for three lengths of data line.
base: current_sink_formula.yaml
title: Sink time and line capacitance of the 6T2C pixel
samples: 20

compensation: {grays: [255]}

corners: tables/current_sink_time.csv
units: {cline: F}

plots:
  - title: Error of the mean current at gray 255
    <<: &axes {x: tsink, x_label: sink time, x_unit: s, by: cline, log: x, y_unit: "%"}
    y: uniformity.255.circuit.mean_error
    y_label: error of the mean
  - title: Spread at gray 255
    <<: *axes
    y: uniformity.255.circuit.cv
    y_label: sigma/mean
    limit: 0.03
