# Sourced by the scripts that cross-compile with Zig. They set `work`, and `target` with its flags.
mkdir -p "$work"
python3 -m venv "$work/tools"
export PATH="$work/tools/bin:$PATH"
pip install -q cmake ninja "pybind11>=3" "cmeel-eigen>=3.4.1,<4" ziglang==0.14.1

tool() {
  printf '#!/bin/sh\nexec "%s" -m ziglang %s "$@"\n' "$work/tools/bin/python" "$2" >"$work/$1"
  chmod +x "$work/$1"
}
tool c++ "c++ -target $target"
tool ar ar
tool ranlib ranlib

eigen="$(dirname "$(find "$work/tools" -name Eigen3Config.cmake -print -quit)")"
eigen_headers="$(dirname "$(find "$work/tools" -name signature_of_eigen3_matrix_library -print -quit)")"

# Arguments: the system and the processor, as CMake names them.
build_kernels() {
  cmake -S . -B "$work/objects" -G Ninja -DCMAKE_BUILD_TYPE=Release -DEigen3_DIR="$eigen" \
    -DCMAKE_SYSTEM_NAME="$1" -DCMAKE_SYSTEM_PROCESSOR="$2" -DCMAKE_CXX_COMPILER="$work/c++" \
    -DCMAKE_AR="$work/ar" -DCMAKE_RANLIB="$work/ranlib" -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
  cmake --build "$work/objects"
}

# Argument: the folder of the target's Python.h.
build_bindings() {
  printf '#include "%s"\n' "$PWD"/cpp/bindings/*.cpp >"$work/bindings.cpp"
  "$work/c++" -std=c++20 -O2 -DNDEBUG -Wall -Wextra -fvisibility=hidden -Icpp -isystem "$1" \
    -isystem "$eigen_headers" -isystem "$(python -c 'import pybind11; print(pybind11.get_include())')" \
    -c "$work/bindings.cpp" -o "$work/bindings.o"
}
