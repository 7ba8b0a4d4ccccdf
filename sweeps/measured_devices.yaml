# The charge-transfer scheme with 13 measured IGZO transistors as its drive transistors.
# Their thresholds span 4.7 V, so the levels and the DAC depart from the reference conditions.
base: charge_transfer.yaml
title: Charge-transfer sensing of 13 measured IGZO transistors
samples: null
corners: null

table: tables/igzo_devices.csv
table_params: {dvth: vth - 1, mu: mobility / 10}   # the card has 1 V and 10 cm2/Vs

# The law is fitted on pixels drawn evenly over a range that holds the measured ones.
training: {samples: 200}
vary:
  dvth: {dist: uniform, sigma: null, min: -2.4, max: 2.5}
  mu: {dist: uniform, sigma: null, min: 0.34, max: 0.95}

params: {vini: -5, vref: 0, vevaluate: -3, vgl: -12, tfollow: 800u}

converters:
  dac: {range: [-6.5, 5.5]}
  adc: {range: [-10, -2]}
  memory: {range: [-4, 4]}

compensation:
  laws:
    offset_voled: null
    fitted: {degree: 3, max_cv: null}

specs:
  i_fitted_128: {min: 430.3n, max: 447.8n}   # the target, 439.0 nA, within 2 %
