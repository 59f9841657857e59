#!/usr/bin/env bash
# Checks the ways in which users install: a repaired wheel of the source distribution, and a git URL.
# Needs Linux, and build, auditwheel and patchelf on the PATH. The wheel is left in wheelhouse/.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout="$PWD"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

# With no options, this builds the source distribution and then the wheel from it.
rm -rf wheelhouse
pyproject-build --outdir "$work/dist" . >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
auditwheel repair --wheel-dir wheelhouse "$work"/dist/*.whl
wheel="$(echo "$checkout"/wheelhouse/*.whl)"
python3 -m zipfile -l "$wheel" >"$work/listing"
for file in anisotropy/py.typed anisotropy/_core.pyi licenses/LICENSE licenses/NOTICE; do
  grep -q "$file" "$work/listing"
done

cd "$work"
python3 -m venv venv
export PATH="$work/venv/bin:$PATH"
pip install -q "$wheel"
anisotropy example earthquake --out from-wheel # before any extra is installed
pip install -q "${wheel}[formats]" pytest hypothesis segyio
cp -r "$checkout"/{tests,pyproject.toml} .
pytest -q -m example tests/cli tests/borehole

repository="$checkout"
if [[ ! -e $checkout/.git ]]; then
  repository="$work/repository"
  git init -q "$repository"
  tar -xf dist/*.tar.gz -C "$repository" --strip-components=1
  git -C "$repository" add .
  git -C "$repository" -c user.name=test -c user.email=test@example.invalid commit -qm Sources
fi
# Unoptimised, since this shows only that the committed files are enough.
pip uninstall -q -y anisotropy
pip install -q "git+file://$repository" -Ccmake.build-type=None
anisotropy example earthquake --out from-git
cmp <(cut -d, -f1-6 from-wheel/splitting.csv) <(cut -d, -f1-6 from-git/splitting.csv)
