#!/usr/bin/env bash
# Runs the kernels' tests under AddressSanitizer and UndefinedBehaviorSanitizer.
# Needs Linux, GCC, and a `python` that has the test extra and is not an editable install.
set -euo pipefail
cd "$(dirname "$0")/.."

site="$PWD/build/sanitize"
rm -rf "$site"
# A release build would be stripped of the symbols that a report needs.
python -m pip install -q --no-deps --target "$site" . -Ccmake.build-type=Debug \
  -Ccmake.define.ANISOTROPY_SANITIZE=ON -Cinstall.strip=false

# The interpreter is not instrumented: the runtime must load first, and Python's leaks are not ours.
preload="$(c++ -print-file-name=libasan.so) $(c++ -print-file-name=libstdc++.so)"
sanitized() { LD_PRELOAD="$preload" ASAN_OPTIONS=detect_leaks=0 PYTHONPATH="$site" python "$@"; }

core="$(echo "$site"/anisotropy/_core*.so)"
[[ "$(nm -D "$core")" == *__asan_report*__ubsan_handle* ]]
others="$(sanitized -c "
from anisotropy import _core
assert _core.__file__ == '$core', 'an editable install hides the sanitized build'
print(*_core.variants[:-1])")"
# A report goes to the real standard error, which pytest must not capture.
check() { sanitized -m pytest -q --capture=sys -p no:cacheprovider "$@"; }
check @tests/kernels.txt "$@" >"$site/kernels.log" 2>&1 &
kernels=$!
trap 'wait; cat "$site/kernels.log"' EXIT
check tests/promises/test_inputs.py -k "layout or gap" "$@"
for variant in $others; do
  ANISOTROPY_SIMD="$variant" check @tests/vector_loops.txt "$@"
done
wait "$kernels"
