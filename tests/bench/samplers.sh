#!/usr/bin/env bash
# How many random samples it takes to match one Latin hypercube or Sobol sample, on the reference
# deck. Usage: tests/bench/samplers.sh [SAMPLES [SEEDS [JOBS]]]
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
pixchar=${PIXCHAR:-$root/build/pixchar}
samples=${1:-256}
seeds=${2:-10}
jobs=${3:-$(nproc)}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The study has one measure, so each of these keys is in its summary once.
figure() {
    grep -o "\"$1\": *[-+.e0-9]*" "$scratch/run/summary.json" | sed 's/.*: *//'
}

for sampler in random lhs sobol; do
    for seed in $(seq "$seeds"); do
        # Status 1 is a missed spec, which is of no concern here.
        "$pixchar" run "$root/tests/data/reference/charge_transfer.yaml" -n "$samples" -j "$jobs" \
            --seed "$seed" --set "sampler=$sampler" --set repeats=0 -o "$scratch/run" --force \
            >/dev/null || (($? == 1))
        echo "$sampler $(figure mean_low) $(figure mean_high) $(figure sigma_low) $(figure sigma_high)"
    done
done >"$scratch/intervals"

awk -v seeds="$seeds" '
    { mean[$1] += (($3 - $2) / 2) ^ 2 / seeds; sigma[$1] += (($5 - $4) / 2) ^ 2 / seeds }
    END {
        print "sampler   mean +- (mV)  saving   sigma +- (mV)  saving"
        split("random lhs sobol", names)
        for (i = 1; i <= 3; i++)
            printf "%-8s %13.2f %7.1f %15.2f %7.1f\n", names[i],
                1e3 * sqrt(mean[names[i]]), mean["random"] / mean[names[i]],
                1e3 * sqrt(sigma[names[i]]), sigma["random"] / sigma[names[i]]
    }' "$scratch/intervals"
