#!/usr/bin/env bash
# Keeps a small run of the current format here, as SQL text with its samples.csv, for
# tests/store/test_fixture.c. Run it when the format changes; a released format's files stay.
set -euo pipefail
cd "$(dirname "$0")/.."
run=$(mktemp -d)
trap 'rm -rf "$run"' EXIT
../../build/pixchar run square_law/study.yaml -n 3 --set training.samples=7 -o "$run" --quiet
format=$(sqlite3 "$run/run.db" 'PRAGMA user_version')
set -o noclobber
{
    echo "PRAGMA application_id=$(sqlite3 "$run/run.db" 'PRAGMA application_id');"
    echo "PRAGMA user_version=$format;"
    sqlite3 "$run/run.db" .dump
} >"stored/format-$format.sql"
cat "$run/samples.csv" >"stored/format-$format.csv"
