#!/bin/sh
# Builds the release tarball in out/, passing any arguments to R CMD build.
# It leaves out the configure scripts, since Windows needs Rtools to run one. .Rbuildignore cannot do that:
# an install from git also goes through R CMD build, and needs them to build the jar.
set -eu
./configure
stage=out/stage/spatlatent
rm -rf out/stage
mkdir -p "$stage"
for entry in * .Rbuildignore; do
  case "$entry" in
    out | configure | configure.win) ;;
    *) cp -R "$entry" "$stage" ;;
  esac
done
(cd out && R CMD build "$@" stage/spatlatent)
rm -rf out/stage
