# The input offset of a transistor-level sense amplifier, under threshold and mobility mismatch.
# docs/schemes/sense-amplifier.md explains the circuit and the search.
title: Offset of a StrongARM sense amplifier
netlist: ../netlists/benches/sense_amplifier_offset.cir
samples: 300
seed: 1

params: {wpair: 8u, lpair: 0.36u}

# Illustrative Pelgrom coefficients: 4 mV um and 1 % um for each transistor.
vary:
  "m*.delvto": {dist: normal, sigma: 4m, at_size: {w: 1u, l: 1u}}
  "m*.mulu0": {dist: normal, sigma: 1%, at_size: {w: 1u, l: 1u}}
  "xsa.c?.value": {dist: normal, sigma: 1%}

corners:
  nominal: {}
  high_input: {vcm: 1.2}

specs:
  offset: {min: -25m, max: 25m}
  reach: {max: 0.95}

waveforms: {OUTP: v(outp), OUTN: v(outn)}
