#!/bin/sh
# Installs whatever a group of make targets lacks: from Debian where there is apt, else from CRAN.
set -eu

case "$1" in
  core)
    programs="Rscript:r-base-core javac:default-jdk-headless mvn:maven"
    packages="cli coda generics ggplot2 jsonlite Matrix posterior rJava rlang stringi utf8" ;;
  test)
    programs="jags:jags"
    packages="AER bayesplot broom callr data.table future future.batchtools Guerry haven igraph lintr lme4 loo
      maps mlmRev mvtnorm rjags rstantools sf sn sp spData spdep survey survival terra testthat tibble tidyr units withr zoo" ;;
  docs)
    programs="pandoc:pandoc qpdf:qpdf pngquant:pngquant checkbashisms:devscripts"
    packages="AER bayesplot FactoMineR future Guerry knitr loo maps rmarkdown roxygen2 sf sp spdep survey" ;;
  site)
    programs="pandoc:pandoc"
    packages="commonmark pkgdown" ;;
  bench)
    programs="jags:jags"
    packages="AER bayesm brms callr FactoMineR future maps MCMCpack mlmRev psych rjags sf sn spData spdep survey" ;;
  *) echo "Unknown group: $1" >&2; exit 2 ;;
esac

has() { command -v "$1" >/dev/null 2>&1; }

# macOS has a javac even without a JDK, which only fails.
works() { has "$1" && { [ "$1" != javac ] || javac -version >/dev/null 2>&1; }; }

# Homebrew leaves its JDK where macOS, and so javac and rJava, do not look.
link_brew_jdk() {
  jdk="$(brew --prefix openjdk)/libexec/openjdk.jdk"
  if [ -d "$jdk" ] && ! works javac; then
    echo "Linking Homebrew's JDK into /Library/Java/JavaVirtualMachines, which needs your password." >&2
    sudo ln -sfn "$jdk" /Library/Java/JavaVirtualMachines/openjdk.jdk
  fi
}

apt_install() {
  [ "$(id -u)" -eq 0 ] && as_root="" || as_root="sudo"
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

missing_packages() {
  # shellcheck disable=SC2086
  Rscript -e 'cat(setdiff(commandArgs(TRUE), rownames(installed.packages())))' $packages
}

absent=""
for pair in $programs; do
  works "${pair%%:*}" || absent="$absent ${pair#*:}"
done
if [ -n "$absent" ]; then
  if has apt-get; then
    apt_install $absent
  elif has brew; then
    brew install $(echo "$absent" | sed 's/r-base-core/r/; s/default-jdk-headless/openjdk/; s/devscripts/checkbashisms/')
    link_brew_jdk
  else
    echo "Please install your system's equivalents of:$absent" >&2
    exit 1
  fi
fi

absent=$(missing_packages)
if [ -n "$absent" ] && has apt-get; then
  apt_install $(printf 'r-cran-%s\n' $absent | tr '[:upper:]' '[:lower:]') ||
    echo "Debian could not supply them all; trying CRAN." >&2
  absent=$(missing_packages)
fi
if [ -n "$absent" ]; then
  # Homebrew's R is built without Java, and compiles rJava only once it has been told where that is.
  case " $absent " in
    *" rJava "*) ! has brew || R CMD javareconf || echo "R could not be configured for Java." >&2 ;;
  esac
  mkdir -p out/library
  Rscript -e 'if (identical(getOption("repos")[["CRAN"]], "@CRAN@")) chooseCRANmirror(ind = 1)' \
    -e 'install.packages(commandArgs(TRUE), lib = "out/library")' $absent
  absent=$(missing_packages)
  [ -z "$absent" ] || { echo "Could not install: $absent" >&2; exit 1; }
fi
