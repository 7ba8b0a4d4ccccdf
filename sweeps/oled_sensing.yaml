# Sense each 3T1C pixel's OLED voltage, in follower mode and in constant-current mode.
# docs/schemes/oled-sensing.md explains the circuit, and docs/study.md the keys.
base: source_follower.yaml
title: Sensing the OLED voltage of the 3T1C pixel
compensation: null

# The nominal pixel, new and at room temperature, calibrates the readings at every corner.
training: {samples: null, corner: nominal}
corners:
  slow_hot: null
  fast_cold: null
  aged: {dvoled: 0.5}

# The gate must reach the OLED's voltage plus the threshold plus the overdrive.
converters:
  dac: {range: [0.5, 8.5]}

# The mobility reading is taken near the overdrive that tracking stores, so their errors cancel.
params: {voverdrive: 2.5}

benches:
  mobility:
    readings:
      # The mobility reading is written through SEW's 200 kohm, but tracking is not.
      beta_drive: 2 * i_sensed / (data_mobility - vref - vth_sensed - 200k * i_sensed)^2
      data_track: {convert: vtrack + vth_sensed, with: dac}

  follower:
    netlist: ../netlists/benches/oled_sensing.cir
    suffix: _follower
    set: {vd: data_track}
    timing:
      <<: &edges {edge: 0.3u, levels: {on: vgh, off: vgl}}
      sources:                    [vsw,    vsew, vpre, vsam, vdata]
      phases:
        t1_initialise: [10u,       on,     on,   on,   on,   vd]
        t2_mobility:   [tmobility, on,     off,  on,   on,   vd]
        t3_initialise: [10u,       off,    on,   on,   on,   vd]
        t4_track:      [ttrack,    on,     off,  on,   on,   vd]
        shape:         [tshape,    vshape, off,  on,   on,   vd]
        guard:         [3u,        off,    off,  on,   on,   vd]
        t5_initialise: [10u,       off,    on,   on,   off,  vd]
        t6_sense:      [tramp,     off,    on,   off,  off,  vblack]
        t7_detect:     [5u,        on,     on,   off,  on,   vblack]
        hold:          [2u,        on,     on,   off,  off,  vblack]
    waveforms: &waveforms {N1: v(xpix.n1), N2: v(xpix.n2), hold: v(hold)}
    readings:
      follower_read: {convert: vramp_follower, with: adc}
      # What Cst stored is not known yet. It is near what it stored for the mobility reading.
      i_follower: >-
        ((nominal.cline + nominal.coled + chold) * (follower_read - vref)
        + cst * (follower_read - vblack + data_mobility - vref)) / tramp
      # The square law gives the overdrive that was stored, here for the nominal mobility.
      anode_plain: data_track - vth_sensed - sqrt(2 * i_follower / nominal.beta_drive)
      # With the pixel's own mobility, and referred to 1 uA along the nominal OLED's curve.
      anode_sensed: >-
        data_track - vth_sensed - sqrt(2 * i_follower / beta_drive)
        - 0.129 * ln(i_follower / 1u) - 200k * (i_follower - 1u)
      # Stray capacitance on N1 leaves an offset. The nominal pixel's known voltage takes it out.
      voled_plain: anode_plain - nominal.anode_plain + nominal.voled_true
      voled_sensed: anode_sensed - nominal.anode_sensed + nominal.voled_true

  constant:
    netlist: ../netlists/benches/oled_sensing.cir
    suffix: _constant
    set: {vd: data_track}
    timing:
      <<: *edges
      sources:                    [vsw,    vsew, vpre, vsam, vdata]
      phases:
        t1_initialise: [10u,       on,     on,   on,   on,   vd]
        t2_mobility:   [tmobility, on,     off,  on,   on,   vd]
        t3_initialise: [10u,       off,    on,   on,   on,   vd]
        t4_track:      [ttrack,    off,    off,  on,   on,   vd]
        t4_store:      [tstore,    on,     off,  on,   on,   vd]
        shape:         [tshape,    vshape, off,  on,   on,   vd]
        guard:         [3u,        off,    off,  on,   on,   vd]
        t5_initialise: [10u,       off,    on,   on,   off,  vd]
        t6_sense:      [tramp,     off,    on,   off,  off,  vblack]
        t7_detect:     [5u,        on,     on,   off,  on,   vblack]
        hold:          [2u,        on,     on,   off,  off,  vblack]
    waveforms: *waveforms
    readings:
      constant_read: {convert: vramp_constant, with: adc}
      i_constant: >-
        ((nominal.cline + nominal.coled + chold) * (constant_read - vref)
        + cst * (constant_read - vblack + data_mobility - vref)) / tramp
      anode_constant_plain: data_track - vth_sensed - sqrt(2 * i_constant / nominal.beta_drive)
      anode_constant: >-
        data_track - vth_sensed - sqrt(2 * i_constant / beta_drive)
        - 0.129 * ln(i_constant / 1u) - 200k * (i_constant - 1u)
      voled_constant_plain: anode_constant_plain - nominal.anode_constant_plain + nominal.voled_true
      voled_constant: anode_constant - nominal.anode_constant + nominal.voled_true

estimates:
  voled_plain: voled_true
  voled_sensed: voled_true
  voled_constant_plain: voled_true
  voled_constant: voled_true

units: {"anode_*": V}
