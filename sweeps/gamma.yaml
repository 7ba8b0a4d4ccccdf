# The registers of three gamma ladders, one for each colour, with each of the three tables.
# docs/gamma.md explains the keys. The OLEDs and their efficiencies are illustrative.
title: Gamma ladder registers for a p-type 2T1C pixel
samples: 200
seed: 1

ladder:
  table: [even, dense, split]
  range: [3, 4.5]
  buffers: {gain: 2k}
  mismatch: {resistors: 1%, offset: 3m}

  target:
    gamma: 2.2
    peak: 500                      # cd/m2
    white: [0.3127, 0.3290]
    pixel:
      netlist: ../netlists/benches/gamma_pixel.cir
      data: vpixel
      current: ioled
      area: 1e-8                   # m2: a pitch of 100 um
    colours:
      red:
        efficiency: 5              # cd/A, behind the polariser
        xy: [0.680, 0.320]
        params: {oled_is: 1e-17, oled_n: 4.4, oled_rs: 250k}
      green:
        efficiency: 18
        xy: [0.265, 0.690]
        params: {oled_is: 1e-18, oled_n: 4.4, oled_rs: 200k}
      blue:
        efficiency: 1.2
        xy: [0.150, 0.060]
        params: {oled_is: 1e-19, oled_n: 4.8, oled_rs: 300k}
