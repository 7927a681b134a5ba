# Builds a prebuild for each platform, tests it there, and packs them all into one tarball, which
# is left as the run's artifact for `npm publish`.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    uses: ./.github/workflows/ci.yml

  build-glibc:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: mamba-org/setup-micromamba@v2
        with: { init-shell: none }
      - run: sudo apt-get update && sudo apt-get install -y libffi-dev
      - run: npm run prebuild
      - uses: actions/upload-artifact@v4
        with: { name: prebuilds-glibc, path: prebuilds }

  test-glibc:
    needs: build-glibc
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    container: node:22-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: prebuilds-glibc, path: prebuilds }
      - run: PREBUILDS_ONLY=1 npm test

  musl:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      # Not `container`: on arm64, actions cannot run inside Alpine.
      - run: |
          docker run --rm --volume "$PWD:/haft" --workdir /haft \
            --env LIBFFI_ARCHIVE=/usr/lib/libffi.a --env LIBFFI_INCLUDE=/usr/include \
            node:22-alpine sh -ec '
              apk add g++ make python3 pkgconf libffi-dev linux-headers sqlite-libs
              npm run prebuild
              npm run test:prebuild'
      - uses: actions/upload-artifact@v4
        with: { name: 'prebuilds-musl-${{ matrix.os }}', path: prebuilds }

  macos-and-windows:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - name: Install a static libffi
        run: |
          if [ "$RUNNER_OS" = Windows ]; then
            vcpkg install libffi:x64-windows-static
            prefix=$(cygpath --mixed "$VCPKG_INSTALLATION_ROOT/installed/x64-windows-static")
            archive=$(echo "$prefix"/lib/*ffi.lib)
          else
            brew install libffi
            prefix=$(brew --prefix libffi)
            archive=$prefix/lib/libffi.a
          fi
          echo "LIBFFI_ARCHIVE=$archive" >> "$GITHUB_ENV"
          echo "LIBFFI_INCLUDE=$prefix/include" >> "$GITHUB_ENV"
      - run: npm run prebuild
      - run: npm run test:prebuild
        env:
          CC: ${{ runner.os == 'Windows' && 'gcc -static' || 'cc' }}
      - uses: actions/upload-artifact@v4
        with: { name: 'prebuilds-${{ matrix.os }}', path: prebuilds }

  pack:
    needs: [checks, test-glibc, musl, macos-and-windows]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { pattern: 'prebuilds-*', path: prebuilds, merge-multiple: true }
      - name: Check that the tag is the package's version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm pack
      - name: Try the tarball itself, without its install script
        run: |
          cp -r test/package/consumer "$RUNNER_TEMP"
          cd "$RUNNER_TEMP/consumer"
          echo '{ "private": true }' > package.json
          npm install --ignore-scripts "$GITHUB_WORKSPACE"/haft-*.tgz
          test "$(node main.cjs)" = 42
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: 'haft-*.tgz' }
