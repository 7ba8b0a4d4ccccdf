#!/usr/bin/env bash
# Runs two samples of studies that are large in one way, and again at ten times that size.
# Prints the processor time of each, under a memory cap of 1 GiB.
set -euo pipefail
pixchar=$(realpath "${1:-$(dirname "$0")/../../build/pixchar}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
ulimit -v 1048576

# many COUNT LINE. Each & of the line becomes the copy's number.
many() {
    seq "$1" | sed "s/.*/$2/"
}

# measure NAME COUNT KEYS KEY_LINE [NETLIST_LINE [TABLE_LINE]]
measure() {
    local count TIMEFORMAT='%U %S'
    printf '%-16s %7d' "$1" "$2"
    for count in "$2" "${2}0"; do
        printf '%b\n' "netlist: b.cir\nsamples: 2\nrepeats: 0\n$3" >study.yaml
        many "$count" "$4" >>study.yaml
        printf '%s\n' title '.param d=1' 'i1 0 out {d}' 'r1 out 0 1' '.tran 1u 3u' \
            '.meas tran x max v(out)' >b.cir
        many "$count" "${5:-}" >>b.cir
        (echo name,d && many "$count" "${6:-}") >table.csv
        { time "$pixchar" run study.yaml -j 1 -o out --force --quiet 2>said; } 2>spent ||
            { cat said >&2 && exit 1; }
        awk '{printf " %7.2f s", $1 + $2}' spent
    done
    echo
}

measure params 5000 params: '  p&: 2' '.param p&=1'
measure "vary entries" 1000 vary: '  rr&.value: {sigma: 1}' 'rr& out 0 1g'
measure instances 3000 "vary: {'rr*.value': {sigma: 1%}}" '' 'rr& out 0 1g'
measure corners 500 corners: '  c&: {d: &}'
measure measures 400 measures: '  m&: max v(out)'
measure "derived values" 1000 derive: '  m&: x + &'
measure phases 25 'timing:\n  edge: 1n\n  sources: [i1]\n  phases:' '    p&: [1u, &]'
measure "table rows" 50000 'table: table.csv' '' '' 'device&,&'
