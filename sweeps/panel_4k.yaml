# The charge-transfer scheme on every subpixel of a 4K panel. docs/panel.md explains the keys.
# The patterns come on top of the base study's spreads, and their sizes are illustrative.
base: charge_transfer.yaml
title: A 4K panel with charge-transfer sensing
training: {samples: 200}

panel:
  width: 3840
  height: 2160
  laws: [none, fitted]
  image: images/dusk.png

  per_column: [amp_offset]
  dac_mismatch: {offset: 2m, gain: 0.1%}
  droop: {supply: elvdd, drop: 0.5, fed: [top, bottom]}
  variation:
    dvth:
      - {pattern: gradient, x: 0.1, y: -0.05}
      - {pattern: blotches, sigma: 0.05, size: 250}
      - {pattern: burn_in, image: images/news.png, white: 0.2}
    mu:
      - {pattern: stripes, sigma: 2%, ripple: 1%, pitch: 48}
    dvoled:
      - {pattern: burn_in, image: images/news.png, white: 0.1}

  limit: 5%
  table: {bits: 10, group: 1}
