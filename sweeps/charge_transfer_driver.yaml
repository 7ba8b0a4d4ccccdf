# The charge-transfer scheme behind a whole driver. One gamma ladder is the DAC and the reference of
# the comparator that reads the threshold, and every reading crosses the link. The report says what
# each stage costs. See docs/gamma.md and docs/link.md.
base: charge_transfer.yaml
title: Charge-transfer sensing with the ladder and the link in the loop
samples: 100
training: {samples: 60}
corners: null

# Code 0 is a straight line, which an offset that is added in gray codes needs.
ladder: {table: even, curve: 0, top: 7, bottom: 0, levels: 1024, polarity: n, range: [-2, 6]}

# One clock, whose sample is too near the data's edge: a dropped packet is asked for again.
link: {phases: 1, skew: 0.14, window: 0.2, jitter: 0.02, retries: 3}

converters:
  dac: {type: ladder, bits: null, range: null}
  adc: {type: comparator, dac: dac, shift: 6, bits: null, range: null}
  code_memory: {type: memory, bits: 8, range: [-256, 256]}

benches:
  threshold:
    readings:
      vth_codes: {convert: vout_read_code - nominal.vout_read_code, with: code_memory}

compensation:
  laws:
    offset_voled: null
    gray_codes:
      code_offset: vth_codes
    fitted: {max_cv: null, max_mean_error: null}
