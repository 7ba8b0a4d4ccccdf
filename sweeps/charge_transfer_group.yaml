# Four pixels are read at once and share one offset, for a quarter of the time and the memory.
# That removes only what neighbours have in common, so the reference sigma of 0.3 V is split here
# into a shared and a local part. With all of it local, a group removes a quarter of the variance.
base: charge_transfer.yaml
title: Charge transfer from groups of four pixels
corners: null
training: null
pixel: {group: 4}

vary:
  dvth_shared: {dist: normal, sigma: 0.29}
  dvth: {sigma: 0.077}
  "xmate?.shift": {dist: normal, sigma: 0.077}
  "xmate?.scale": {dist: normal, sigma: 10%}

benches:
  truth: null
  threshold: {netlist: ../netlists/benches/charge_transfer_group.cir}
  current: null
  oled: null

estimates: null

compensation:
  laws: {offset_voled: null, fitted: null}
