# The 3T1C pixel's own mobility interval: each length cancels mobility at one gray only.
base: source_follower.yaml
title: The mobility interval of the 3T1C pixel
samples: 50
training: null
corners: null
sweep:
  tmobility: [0, 0.5u, 1u, 1.5u, 2u, 2.5u, 3u]

benches:
  mobility: null
  threshold: {readings: {data_mobility: null}}

# The interval uses up overdrive. Beyond about 1 us no data in the DAC's range gives gray 255.
compensation:
  grays: [32, 64, 128]
  laws: {none: null, offset: null, textbook: null, fitted: null}

plots:
  - title: Current spread against the length of the interval
    x: tmobility
    y:
      gray 32: uniformity.32.circuit.cv
      gray 64: uniformity.64.circuit.cv
      gray 128: uniformity.128.circuit.cv
    x_label: mobility interval
    x_unit: s
    y_label: sigma/mean
    y_unit: "%"
  - title: The data that it takes
    x: tmobility
    y:
      gray 32: measures.data_circuit_32.nominal
      gray 64: measures.data_circuit_64.nominal
      gray 128: measures.data_circuit_128.nominal
    x_label: mobility interval
    x_unit: s
    y_label: data
    y_unit: V
