#!/usr/bin/env bash
cat >targets.yaml <<'END'
base: sweeps/cfb_calibration.yaml
samples: 2
corners: null
END
sed -n '/^calibrate:/q; s|^base: |base: sweeps/|; s|^samples: .*|samples: 2|; p' \
    sweeps/c1_c2_calibration.yaml | sed 's/grays: \[255\]/grays: [128]/' >minimum.yaml
