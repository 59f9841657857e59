#!/usr/bin/env bash
# Cross-compiles the kernels and the bindings for macOS on ARM with Zig. Nothing is run.
# Needs Linux with the headers of Python. It writes only to build/macos and to Zig's cache.
set -euo pipefail
cd "$(dirname "$0")/.."

work="$PWD/build/macos"
target=aarch64-macos.11.0
source scripts/zig.sh

build_kernels Darwin arm64
build_bindings "$(python -c 'import sysconfig; print(sysconfig.get_path("include"))')"
