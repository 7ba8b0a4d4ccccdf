# Both variants of the 6T2C pixel against I = (h/f)^2 Imax. The data is what that formula asks for,
# with no tuning of the grays, so the mean's error is the circuit's departure from the formula.
base: current_sink.yaml
title: The 6T2C pixel against its formula
samples: 30
repeats: 1

corners:
  direct:  {divided: 0}
  divided: {divided: 1, c1: 400f, c2: 600f}

compensation:
  grays: [32, 64, 128, 192, 255]
  laws:
    offset: null
    circuit_shifted: null
    circuit: {data: sqrt(target / nominal.imax), max_cv: null}
