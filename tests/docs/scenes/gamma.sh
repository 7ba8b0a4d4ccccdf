#!/usr/bin/env bash
printf 'r1,r2,r3,r4\n4,12,24,23\n8,14,22,19\n' >mine.csv
printf 'base: sweeps/gamma.yaml\nsamples: 2\n' >tables.yaml
cat >small.yaml <<'END'
base: sweeps/charge_transfer.yaml
samples: 2
repeats: 0
corners: null
training: null
converters: {dac: null, adc: null}
compensation: {laws: {fitted: null}}
END
echo 'base: small.yaml' >pixel.yaml
