#!/usr/bin/env bash
# The static checks, for CI and for pre-commit. Needs the tools of .ci/requirements.txt on the PATH.
# Arguments go to mypy.
set -euo pipefail
cd "$(dirname "$0")/.."

ruff check .
ruff format --check .
find cpp tests/cpp -name '*.[ch]pp' -print0 | xargs -0 clang-format --dry-run --Werror
mypy "$@"
PYTHONPATH=python lint-imports
