# Charge injection of the driver's output switch, as one transistor and as a transmission gate. It
# reaches the pixel only if the switch opens before M1 has: tlag is how long it waits for that.
base: current_sink.yaml
title: The output switch that drives the 6T2C pixel
samples: 10
repeats: 1
training: {corner: gate_1000n}

compensation:
  grays: [32, 255]
  laws:
    offset: null
    circuit_shifted: null
    circuit: {max_cv: null}

corners:
  single_0n:    {tgate: 0, tlag: 0n}
  single_100n:  {tgate: 0, tlag: 100n}
  single_200n:  {tgate: 0, tlag: 200n}
  single_300n:  {tgate: 0, tlag: 300n}
  single_1000n: {tgate: 0, tlag: 1000n}
  gate_0n:      {tgate: 1, tlag: 0n}
  gate_100n:    {tgate: 1, tlag: 100n}
  gate_200n:    {tgate: 1, tlag: 200n}
  gate_300n:    {tgate: 1, tlag: 300n}
  gate_1000n:   {tgate: 1, tlag: 1000n}

plots:
  - title: Error of the mean current at gray 32
    <<: &axes {x: tlag, x_unit: s, by: tgate, y_label: error of the mean, y_unit: "%"}
    y: uniformity.32.circuit.mean_error
  - title: Error of the mean current at gray 255
    <<: *axes
    y: uniformity.255.circuit.mean_error
