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
# Shrinking reads the JDK's modules, which some JDKs lack. The whole jar works as well.
if (cd java && mvn --batch-mode --quiet -Pshrink -Dmaven.test.skip=true package); then
  cp java/target/spatlatent-shrunk.jar "$stage/inst/java/spatlatent.jar"
else
  echo "The jar could not be shrunk, so the installed package will be over 5 MB." >&2
fi
(cd out && R CMD build "$@" stage/spatlatent)
rm -rf out/stage
