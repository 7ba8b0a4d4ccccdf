#!/usr/bin/env bash
# Times the refusal of the largest inputs past a limit, under a cap of 1 GiB.
set -euo pipefail
pixchar=$(realpath "$(dirname "$0")/../../build/pixchar")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
TIMEFORMAT='%U %S'

# refuse WHAT ARGUMENT...
refuse() {
    local what=$1 status=0
    shift
    { time (ulimit -v 1048576 && timeout 60 "$pixchar" "$@" >/dev/null 2>said) || status=$?; } 2>took
    if ((status != 2)) || ! grep -qE 'limit|circle' said; then
        echo "$what: exit status $status: $(head -c 300 said)" >&2
        exit 1
    fi
    awk -v what="$what" '{printf "%-50s %5.2f s\n", what, $1 + $2}' took
}

# repeat COUNT FORMAT, where FORMAT takes the count so far up to four times.
repeat() {
    awk -v count="$1" -v format="$2" 'BEGIN {for (i = 1; i <= count; i++) printf format, i, i, i, i}'
}

bench() {
    printf 't\n.param p=1\ni1 0 out 1m\nr0 out 0 {p}\n.op\n.print op v(out)\n'
}

echo 'Refused                                            CPU time'
echo 'netlist: bench.cir' >study.yaml
{ bench && repeat 2000001 '.model model_with_a_long_name_%d d is=1e-14 n=1.05 rs=2\n'; } >bench.cir
refuse '2,000,001 cards' check study.yaml
{ bench && repeat 1900000 '.model model_with_a_long_name_%d d is=1e-14 n=1.05 rs=2\n'; } >bench.cir
echo '.include bench.cir' >>bench.cir
refuse 'A circle of includes after 1,900,000 cards' check study.yaml
{ bench && repeat 1000001 'r%d out 0 1k\n'; } >bench.cir
refuse '1,000,001 devices' check study.yaml
{ bench && repeat 999000 'r%d out 0 1k\n'; } >bench.cir
refuse '999,000 varied devices' check study.yaml --set 'vary={"r*.value": {sigma: 1%}}'

bench >bench.cir
{ echo p && repeat 1100000 '%d\n'; } >rows.csv
refuse 'A table of 1,100,000 rows' check study.yaml --set table=rows.csv
{ echo 'device,Vg,Id,Vd' && repeat 100000 'd%d,1,1u,1\nd%d,2,2u,1\nd%d,3,4u,1\n'; } >curves.csv
refuse '100,000 devices in a file of curves' fit tft curves.csv
{ echo 'device,Vg,Id,Vd,Ig' && repeat 330000 'd%d,1.5,1.1e-6,5,1e-12\nd%d,2.5,2.2e-6,5,1e-12\nd%d,3.5,4.4e-6,5,1e-12\n'; } >curves.csv
refuse '330,000 devices in 4,950,000 cells' fit tft curves.csv

{ echo "a: &a [$(repeat 1000 '1,')]" && echo "b: [$(repeat 100000 '*a,')]"; } >study.yaml
refuse 'YAML aliases for 100,000,000 values' check study.yaml
