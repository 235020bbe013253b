name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: npx -y deno@2.9.6 task test
      - run: npx -y deno@2.9.6 task test:slow

  native:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, platform: darwin arm64 }
          - { os: macos-15-intel, platform: darwin x64 }
          - { os: windows-11-arm, platform: win32 arm64 }
          - { os: windows-latest, platform: win32 x64 }
          - { os: ubuntu-24.04-arm, platform: linux arm64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: test "$(node -p 'process.platform + " " + process.arch')" = "${{ matrix.platform }}"
      - run: npm run prepare
      # The package imports itself by name. Any other output has the reason, or the kernels that differ.
      - run: node tests/system/fixtures/smoke.mjs | tee smoke.json
      - run: grep -Fx '{"name":"native","differing":[]}' smoke.json

  everything:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages. This image also has Python 3.11.
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v6
      - run: apt-get update -qq && apt-get install -y -qq python3-pip
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, native, everything]
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 26
      # Nothing is published until both registries' checks have passed.
      - run: npm install --global npm@12
      - run: npx -y deno@2.9.6 run -A tools/check_release.ts "$GITHUB_REF_NAME" "$GITHUB_REPOSITORY"
      # There is no tarball if an earlier run has published it, and failed at the next step.
      - if: hashFiles('numring-*.tgz') != ''
        run: npm publish --provenance ./numring-*.tgz
      - run: npx -y deno@2.9.6 publish
