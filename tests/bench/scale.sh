#!/usr/bin/env bash
# Measures how a run's cost grows with its samples, on a deck so cheap that pixchar's own share
# shows. Prints a table, and exits with 1 if a figure is outside its limit.
#     scale.sh [PIXCHAR [SMALL LARGE]]
set -euo pipefail
export LC_ALL=C
pixchar=$(realpath "${1:-$(dirname "$0")/../../build/pixchar}")
small=${2:-10000}
large=${3:-100000}
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$scratch"' EXIT
cd "$scratch"

cat >follower.cir <<'END'
A source follower of a BSIM3 transistor, whose model leaks a little memory at every run
.param dvth=0 mu=1
.model tft nmos level=8 version=3.3.0 vth0=1 u0=10 tox=200n
vgate gate 0 5
vdd vdd 0 10
m1 vdd gate out out tft w=20u l=10u delvto={dvth} mulu0={mu}
rload out 0 2meg
.dc vgate 4 6 1
.meas dc vout find v(out) at=5
.end
END
cat >follower.yaml <<'END'
netlist: follower.cir
vary:
  dvth: {dist: normal, sigma: 0.3}
  mu: {dist: normal, sigma: 10%}
specs:
  vout: {min: 0, max: 5}
END

# peak_kib PID...: the most memory that any of them has held.
peak_kib() {
    local pid
    for pid in "$@"; do
        cat "/proc/$pid/status" 2>/dev/null || true
    done | awk '$1 == "VmHWM:" && $2 > most { most = $2 } END { print most + 0 }'
}

children() {
    cat /proc/"$1"/task/*/children 2>/dev/null || true
}

# Appends a line to ./figures: samples, wall and CPU seconds, a worker's peak KiB, report bytes.
measure() {
    local TIMEFORMAT='%R %U %S' timer worker=0 now workers wall user system
    { time "$pixchar" run follower.yaml -n "$1" -o "run-$1" --quiet 2>&3; } 3>&2 2>timing &
    timer=$!
    while kill -0 "$timer" 2>/dev/null; do
        read -ra workers <<<"$(children "$(children "$timer" | tr -d ' ')")"
        now=$(peak_kib "${workers[@]}")
        ((now < worker)) || worker=$now
        sleep 0.25
    done
    wait "$timer"
    read -r wall user system <timing
    echo "$1 $wall $user $system $worker $(stat -c %s "run-$1/report.html")" >>figures
}

# Seconds until another process can read the first of a million samples.
first_result() {
    local began=$EPOCHREALTIME run
    "$pixchar" run follower.yaml -n 1000000 -o million 2>/dev/null &
    run=$!
    until "$pixchar" netlist million --sample 0 -o deck &>/dev/null; do
        kill -0 "$run"
        sleep 0.02
    done
    awk "BEGIN { print $EPOCHREALTIME - $began }" >first
    kill "$run"
    wait "$run" || true
}

first_result
measure "$small"
measure "$large"

awk -v first="$(<first)" '
    function judge(what, value, unit, limit) {
        printf "%-42s %7.2f %-3s (limit %g)%s\n", what, value, unit, limit,
            value <= limit ? "" : "  MISSED"
        missed += value > limit
    }
    BEGIN { print "samples  wall ms each  CPU ms each  worker MiB  report kB" }
    {
        wall[NR] = 1000 * $2 / $1; cpu[NR] = 1000 * ($3 + $4) / $1
        worker[NR] = $5 / 1024; report = $6
        printf "%7d  %12.3f  %11.3f  %10.1f  %9.0f\n", $1, wall[NR], cpu[NR], worker[NR], $6 / 1000
    }
    END {
        judge("first of a million samples after", first, "s", 1)
        judge("wall time for each sample, large / small", wall[2] / wall[1], "", 1.1)
        judge("CPU time for each sample, large / small", cpu[2] / cpu[1], "", 1.1)
        judge("memory of a worker, large / small", worker[2] / worker[1], "", 1.1)
        judge("report of the large run", report / 1e6, "MB", 5)
        exit missed > 0
    }' figures
