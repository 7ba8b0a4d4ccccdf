# The sensing link: every receiver under both policies, against skew. docs/link.md explains the
# keys. Times are in bit times, and the numbers are illustrative.
title: The sensing link against skew
seed: 1

link:
  phases: [1, both_edges, 2, 4]
  policy: [agree, any]
  duty: 0.45                       # of the clock whose two edges both latch
  skew: {range: [0, 1], points: 41}
  packets: 4000

  window: 0.2
  jitter: 0.02
  wander: 0.005
  drift: 200u
  request: {words: 32, gain: 0.2}

  start: "1110010"
  data_bits: 12
  checksum: crc
  checksum_bits: 8

  line:
    netlist: ../netlists/drivers/link_line.lib
    bit_rate: 1g
