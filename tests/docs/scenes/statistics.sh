#!/usr/bin/env bash
cat >comparator.cir <<'END'
The difference between two gate voltages stands for a comparator's offset
.param vdd=10 cfb=1p dvth=0 mu=1
.model nch nmos level=8 version=3.3.0
vdd vdd 0 {vdd}
i1 vdd a {10u*mu}
i2 vdd b {10u*mu}
m1 a a 0 0 nch w=40u l=4u delvto={dvth}
m2 b b 0 0 nch w=40u l=4u delvto={dvth}
c1 a b {cfb}
.op
.meas op offset find v(a,b)
END
cp sweeps/tables/igzo_devices.csv devices.csv
printf 'netlist: comparator.cir\nsamples: 8\n' >resampled.yaml
printf 'netlist: comparator.cir\nsamples: 1\nrepeats: 0\n' >grid.yaml
