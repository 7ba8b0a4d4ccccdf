# The divided variant of the 6T2C pixel: C1 hangs on the drive transistor's gate, so the data line
# swings (C1 + C2)/C2 times as far as the gate.
base: current_sink.yaml
title: Current-sink driving of the 6T2C pixel, divided variant

params: {divided: 1, c1: 400f, c2: 600f}

compensation:
  laws:
    circuit_shifted:
      emission: {set: {level_zero: 0.14}}
