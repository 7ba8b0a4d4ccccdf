#!/usr/bin/env bash
echo 'base: sweeps/charge_transfer.yaml' >charge_transfer.yaml
ln -s sweeps/images/dusk.png photo.png
ln -s sweeps/images/news.png logo.png
