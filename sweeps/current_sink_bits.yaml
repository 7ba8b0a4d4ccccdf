# How many capacitors the driver's array needs. The grays are tuned at each size.
base: current_sink.yaml
title: Size of the capacitor array that drives the 6T2C pixel
samples: 20
repeats: 1

compensation:
  laws:
    offset: null
    circuit: {max_cv: null}

corners:
  p2: {pbits: 2}
  p3: {pbits: 3}
  p4: {pbits: 4}
  p5: {pbits: 5}
  p6: {pbits: 6}
  p8: {pbits: 8}

plots:
  - title: Spread with the plain decoder
    <<: &axes {x: pbits, x_label: p, y_label: sigma/mean, y_unit: "%", log: y}
    y:
      gray 32: uniformity.32.circuit.cv
      gray 128: uniformity.128.circuit.cv
      gray 255: uniformity.255.circuit.cv
  - title: Spread with the shifted decoder
    <<: *axes
    y:
      gray 32: uniformity.32.circuit_shifted.cv
      gray 128: uniformity.128.circuit_shifted.cv
      gray 255: uniformity.255.circuit_shifted.cv
