#!/usr/bin/env bash
cat >amplifier.cir <<'END'
An inverting amplifier with one pole
vin in 0 ac 1
r1 in minus 1k
r2 minus out 10k
c2 minus out 100p
e1 out 0 0 minus 1e5
END
mkdir -p "$PDK_ROOT/models"
cat >"$PDK_ROOT/models/all.lib" <<'END'
.lib tt_mm
.model nch nmos level=1 vto={0.5+agauss(0,10m,1)}
.endl
.lib ss_mm
.model nch nmos level=1 vto={0.6+agauss(0,10m,1)}
.endl
END
cat >comparator.spice <<'END'
One transistor stands for the comparator
.lib $PDK_ROOT/models/all.lib tt_mm
i1 0 gate 10u
m1 gate gate 0 0 nch w=10u l=1u
.op
.meas op vgate find v(gate)
END
