#!/usr/bin/env bash
# Cross-compiles for 64-bit ARM, and runs the kernels' tests there under emulation.
# Needs Debian 12 on x86-64, with g++-aarch64-linux-gnu and qemu-user. It writes only to build/arm.
set -euo pipefail
cd "$(dirname "$0")/.."

work="$PWD/build/arm"
root="$work/root"
mkdir -p "$root" "$work"/{lists,archives}/partial
touch "$work/status"

# Debian's Python for ARM, unpacked and not installed.
apt=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
  -o Dir::State::Lists="$work/lists" -o Dir::State::status="$work/status" -o Dir::Cache="$work")
apt-get "${apt[@]}" update
apt-get "${apt[@]}" install -y --download-only --no-install-recommends \
  python3.11 libpython3.11-dev libstdc++6
for package in "$work"/archives/*.deb; do dpkg-deb -x "$package" "$root"; done

python3 -m venv "$work/tools"
export PATH="$work/tools/bin:$PATH"
pip install -q cmake ninja "pybind11>=3" "cmeel-eigen>=3.4.1,<4"
pip install -q --upgrade --target "$work/site" --only-binary=:all: --python-version 3.11 \
  --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
  numpy scipy pandas matplotlib typer pytest pytest-xdist hypothesis

printf '#!/bin/sh\nexec qemu-aarch64 -L "%s" "%s" "$@"\n' "$root" "$root/usr/bin/python3.11" \
  >"$work/python"
chmod +x "$work/python"

headers="$root/usr/include"
cmake -S . -B "$work/objects" -G Ninja -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_CXX_FLAGS="-idirafter $headers" \
  -DPython_EXECUTABLE="$work/python" -DPython_INCLUDE_DIR="$headers/python3.11" \
  -Dpybind11_DIR="$(python -m pybind11 --cmakedir)" \
  -DEigen3_DIR="$(dirname "$(find "$work/tools" -name Eigen3Config.cmake -print -quit)")"
cmake --build "$work/objects"
cp -r python/anisotropy "$work/site"
cp "$work"/objects/_core*.so "$work/site/anisotropy/_core.so"

PYTHONPATH="$work/site" "$work/python" -m pytest -q @tests/kernels.txt "$@"
