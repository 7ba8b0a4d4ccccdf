#!/usr/bin/env bash
echo 'base: least.yaml' >line.yaml
