# The 7T1C pixel stores its threshold in one row time, which more rows and more frames shorten.
base: pixel_7t1c.yaml
title: Row time of the 7T1C pixel
samples: 50
repeats: 1

compensation:
  laws:
    none: null
    circuit: {max_cv: null, max_mean_error: null}

corners:
  nominal: null
  slow_hot: null
  fast_cold: null
  row_1u: {trow: 1u}
  row_2u: {trow: 2u}
  row_4u: {trow: 4u}
  row_7u: {trow: 7u}
  row_15u: {trow: 15u}
  row_30u: {trow: 30u}

plots:
  - title: Spread against row time
    x: trow
    x_label: row time
    x_unit: s
    y:
      gray 32: uniformity.32.circuit.cv
      gray 128: uniformity.128.circuit.cv
      gray 255: uniformity.255.circuit.cv
    y_label: sigma/mean
    y_unit: "%"
    log: x
