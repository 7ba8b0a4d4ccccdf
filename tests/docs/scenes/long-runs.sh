#!/usr/bin/env bash
cp "$TEST_DATA"/square_law/* .
mv study.yaml pixel.yaml
echo '.param cst1=500f' >>pixel.lib
