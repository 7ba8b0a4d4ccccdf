# How the source follower's threshold reading depends on its time and on the sense line.
base: source_follower.yaml
title: Source-follower sensing against time and line capacitance
samples: 50
training: null
compensation: null
corners: null
sweep:
  cline: [5p, 20p, 80p]
  tsense: [100u, 300u, 1m, 3m, 10m, 30m]

benches:
  mobility: null
  threshold:
    derive:
      panel_time: t_end * rows * sharing
    readings: {data_mobility: null}

plots:
  - title: Spread of the threshold error, which shows as unevenness
    x: tsense
    y: estimates.vth_sensed.sigma
    <<: &lines {by: cline, x_unit: s, y_unit: V}
    x_label: sensing time
    y_label: sigma of the error
    log: xy
  - title: Mean of the threshold error, which never settles
    x: tsense
    y: estimates.vth_sensed.bias
    <<: *lines
    x_label: sensing time
    y_label: sensed less true threshold
    log: x
    limit: 0
  - title: Spread of the error against the time to sense a whole panel
    x: measures.panel_time.mean
    y: estimates.vth_sensed.sigma
    <<: *lines
    x_label: time for the panel
    y_label: sigma of the error
    log: xy
    limit: 5m

units: {panel_time: s, tsense: s, cline: F}
