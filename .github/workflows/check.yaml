# Builds the release tarball once, and checks it on each system with CRAN's current packages.
name: check

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  GITHUB_PAT: ${{ secrets.GITHUB_TOKEN }}

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
      - name: Tell R where Java is
        run: sudo env "JAVA_HOME=$JAVA_HOME" "$(command -v R)" CMD javareconf
      - name: Test the engine
        run: mvn --batch-mode --no-transfer-progress test
        working-directory: java
        env:
          SPATLATENT_LONG_TESTS: true
      - name: Build the tarball
        run: sh tools/dist.sh
      - uses: actions/upload-artifact@v7
        with:
          name: tarball
          path: out/spatlatent_*.tar.gz

  check:
    needs: build
    name: ${{ matrix.os }}, Java ${{ matrix.java }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-latest, java: 25}
          - {os: macos-latest, java: 21}
          - {os: windows-latest, java: 17}
    env:
      NOT_CRAN: true
      SPATLATENT_LONG_TESTS: true
      _R_CHECK_CRAN_INCOMING_: false
      # rjags needs JAGS, and only remakes the stored results of the independent samplers.
      _R_CHECK_FORCE_SUGGESTS_: false
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: tarball
      - name: Unpack it, for its list of dependencies
        run: tar -xzf spatlatent_*.tar.gz
        shell: bash
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: ${{ matrix.java }}
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          working-directory: spatlatent
          extra-packages: any::rcmdcheck, rjags=?ignore
      - name: Tell R where Java is
        if: runner.os == 'Linux'
        run: sudo env "JAVA_HOME=$JAVA_HOME" "$(command -v R)" CMD javareconf
      - name: Check that installing needs no shell
        run: stopifnot(length(Sys.glob("spatlatent/configure*")) == 0)
        shell: Rscript {0}
      - name: Check the tarball
        run: |
          rcmdcheck::rcmdcheck(
            Sys.glob("spatlatent_*.tar.gz"), args = c("--no-manual", "--as-cran"), error_on = "warning",
            check_dir = "check"
          )
        shell: Rscript {0}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: check-${{ matrix.os }}
          path: check
