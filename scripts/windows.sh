#!/usr/bin/env bash
# Cross-compiles for Windows with Zig, and runs the tests on Windows' Python under Wine.
# Needs Linux on x86-64, with Debian's wine and wine64, and micromamba. It keeps files only in
# build/windows and in Zig's cache. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

work="$PWD/build/windows"
# Zig's baseline processor turns the 512-bit registers off even where AVX-512 is asked for.
target="x86_64-windows-gnu -mevex512"
source scripts/zig.sh

root="$work/python"
site="$root/Lib/site-packages"
if [[ ! -d $site/numpy ]]; then
  micromamba create -q -y -p "$root" --platform win-64 -c conda-forge python=3.11
  # pip reads environment markers for this machine, and so misses colorama and tzdata.
  python - >"$work/requirements.txt" <<'END'
import tomllib
project = tomllib.load(open("pyproject.toml", "rb"))["project"]
print(*project["dependencies"], *project["optional-dependencies"]["test"], "colorama", "tzdata", sep="\n")
END
  pip install -q --target "$site" --platform win_amd64 --python-version 3.11 --only-binary=:all: \
    -r "$work/requirements.txt"
fi

build_kernels Windows AMD64
build_bindings "$root/include"
rm -rf "$site"/anisotropy*
cp -r python/anisotropy "$site"
mkdir "$site/anisotropy.dist-info"
sed -n 's/^name = "anisotropy"/Name: anisotropy/p; s/^version = "\(.*\)"/Version: \1/p' pyproject.toml \
  >"$site/anisotropy.dist-info/METADATA"
"$work/c++" -O2 -s -shared "$work/bindings.o" "$work/objects/libanisotropy_kernels.a" \
  "$root/libs/python311.lib" -o "$site/anisotropy/_core.pyd"

# Extensions written in Rust, such as pydantic's, need a system call that Wine 8 lacks.
cat >"$work/random.cpp" <<'END'
extern "C" unsigned char SystemFunction036(void* bytes, unsigned long count);
extern "C" __declspec(dllexport) int ProcessPrng(void* bytes, unsigned long long count) {
  return SystemFunction036(bytes, count);
}
END
"$work/c++" -O2 -s -shared "$work/random.cpp" -ladvapi32 -o "$root/bcryptprimitives.dll"

# Wine's folder links to the root of the disk, which a source package's build would then walk.
WINEPREFIX="$(mktemp -d)"
trap 'wineserver -w; rm -rf "$WINEPREFIX"' EXIT
# NumPy aborts on Wine's own C runtime, and so gets the one that comes with Python.
export WINEPREFIX WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=;ucrtbase=n,b"
export WINEPATH="Z:$root/Library/bin"
# Wine's pipes are those of Windows 10, and Python's process pools hang if it claims to be older.
wine reg add 'HKCU\Software\Wine' /v Version /d win10 /f >/dev/null
# Dask's scheduler waits for a clock as coarse as Windows' own, and so never starts under Wine.
wine "$root/python.exe" -m pytest -q -k "not dask_with and not dask_workers" "$@" </dev/null 2>&1 | cat
