# Chooses the 3T1C pixel's mobility interval for the least spread at gray 128. Run it with
# pixchar calibrate. The interval suits one gray only; source_follower_mobility.yaml shows the others.
base: source_follower_mobility.yaml
title: Calibration of the 3T1C pixel's mobility interval
samples: 40
sweep: null
plots: null

compensation: {grays: [128]}

calibrate:
  params:
    tmobility: {min: 0.5u, max: 3u}
  minimise: uniformity.128.circuit.cv
  points: 6

units: {tmobility: s}
