#!/usr/bin/env bash
cat >bench.cir <<'END'
A transistor wired as a diode
.param vdd=10 dvth=0 mu=1
.model nch nmos level=8 version=3.3.0
vdd vdd 0 {vdd}
r1 vdd gate 1meg
m1 gate gate 0 0 nch w=10u l=2u delvto={dvth} mulu0={mu}
bout out 0 v=1+0.01*v(gate)
.op
.meas op vout find v(out)
END
cp sweeps/tables/igzo_devices.csv devices.csv
echo 'netlist: bench.cir' >devices.yaml

cat >phases.cir <<'END'
Three sources for a phase table
.param vgh=15 vgl=-8 vref=5 tsample=100u
vscan1 scan1 0 0
vem em 0 0
vdata data 0 0
.tran 1u {t_end}
.meas tran vout find v(em) at={end_sample}
END
printf 'netlist: phases.cir\nsamples: 1\n' >phases.yaml

cat >sense.cir <<'END'
Ideal sensing of a square-law pixel
.param dvth=0 mu=1 dvoled=0 vini=1 tsample=100u cline=10p
vout out 0 {2*vini+(1+dvth)*(1-exp(-tsample/(2meg*cline)))}
vramp ramp 0 {4+dvoled+0.1*dvth}
vtrue true 0 {1+dvth}
voled oled 0 {4+dvoled}
vlow low 0 {mu}
.op
.meas op vout find v(out)
.meas op vramp find v(ramp)
.meas op vlow find v(low)
.meas op vth_true find v(true)
.meas op voled_true find v(oled)
END
cat >emit.cir <<'END'
A square-law pixel
.param dvth=0 mu=1 vpixel=2
i1 0 anode {1u*mu*max(vpixel-1-dvth,0)*max(vpixel-1-dvth,0)}
voled anode 0 0
.op
.meas op ioled find i(voled)
END
cat >sensing.yaml <<'END'
netlist: sense.cir
samples: 10
training: {samples: 20}
vary: {dvth: {sigma: 0.1}, mu: {sigma: 5%}, dvoled: {sigma: 50m}}
converters:
  adc: {type: adc, bits: 14, range: [0, 8]}
  dac: {type: dac, bits: 14, range: [0, 8]}
  memory: {type: memory, bits: 8, range: [-1, 1]}
readings:
  ramp_read: {convert: vramp, with: adc}
  i_low: {convert: vlow, with: adc}
END
echo 'base: sensing.yaml' >readings.yaml
echo 'base: readings.yaml' >laws.yaml
cat >plots.yaml <<'END'
base: readings.yaml
estimates: {vth_sensed: vth_true}
sweep: {tsample: [20u, 100u], cline: [10p, 20p]}
END
