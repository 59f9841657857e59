#!/usr/bin/env bash
# Builds and installs the kernels with no Python, then builds and runs a program that finds them.
# Needs CMake, a C++20 compiler and Eigen 3.4.
set -euo pipefail
cd "$(dirname "$0")/.."
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

cmake -S . -B "$work/build" -DCMAKE_INSTALL_PREFIX="$work/installed" --log-level=WARNING
if grep -qi '^_\?python' "$work/build/CMakeCache.txt"; then
  echo "The plain build looked for Python." && exit 1
fi
cmake --build "$work/build" >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
cmake --install "$work/build" >"$work/log"
rm -r "$work/build"

cmake -S tests/cpp -B "$work/program" -DCMAKE_PREFIX_PATH="$work/installed" --log-level=WARNING
cmake --build "$work/program"
"$work/program/split_pulse"
