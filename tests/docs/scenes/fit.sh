#!/usr/bin/env bash
# Curves from textbook laws stand for the reader's measurements.
mkdir curves
awk 'BEGIN {
    print "# W = 20 um, L = 10 um, tox = 100 nm, epsr = 3.9\nVg,Vd,Id"
    for (vd = 1; vd <= 10; vd += 9)
        for (vg = -1; vg <= 10; vg += 0.25) {
            source = 0.2 * log(1 + exp((vg - 1) / 0.2))
            drain = 0.2 * log(1 + exp((vg - 1 - vd) / 0.2))
            print vg "," vd "," 0.35e-6 * (source ^ 2 - drain ^ 2) + 1e-13
        }
}' >curves/transfer.csv
awk 'BEGIN {
    print "# Area: 0.04 cm2\nV (V)\tI (A)\tL (cd/m2)"
    for (v = 2.5; v <= 6; v += 0.1)
        print v "\t" 2e-4 * (v - 2.4) ^ 3 "\t" 2e3 * (v - 2.4) ^ 3
}' >oled.txt
awk 'BEGIN {
    print "device,time (h),luminance (cd/m2),voltage (V)"
    for (nits = 2000; nits <= 8000; nits *= 2)
        for (hours = 0; hours <= 500; hours += 25) {
            left = exp(-(hours / 20000 * (nits / 1000) ^ 1.7) ^ 0.65)
            print "d" nits "," hours "," nits * left "," 4 + 1.2 * (1 - left)
        }
}' >life.csv
cat >cards.yaml <<'END'
base: sweeps/fitted_devices.yaml
samples: 2
repeats: 0
training: null
compensation: {laws: {fitted: null}}
END
