# For "pixchar calibrate": the C1 that brings the divided 6T2C pixel closest to its formula at white.
# A small C1 lets the switches' charge through to the gate. A large one widens the data line's
# swing, so that the sink no longer settles in its time on the longer of the two lines.
base: current_sink_formula.yaml
title: Choosing C1/C2 of the divided 6T2C pixel
samples: 8

params: {divided: 1, c2: 600f, tsink: 150u}

corners:
  direct: null
  divided: null
  short_line: {cline: 10p}
  long_line:  {cline: 20p}

compensation: {grays: [255]}

calibrate:
  params:
    c1: {min: 50f, max: 800f}
  minimise: sqrt(uniformity.255.circuit.mean_error^2 + uniformity.255.circuit.cv^2)
  over_corners: worst
