#!/usr/bin/env bash
printf 'base: sweeps/pixel_7t1c.yaml\nsamples: 2\nrepeats: 0\ncorners: null\n' >pixel_7t1c.yaml
mkdir my_fit
cp netlists/models/ltps_tft.lib my_fit/model.lib
