"""The extension: instruction sets, interrupts, and what importing costs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import anisotropy as an
from anisotropy import _core

ROOT = Path(__file__).parents[1]
SMOKE = """
import numpy as np, anisotropy as an
x = np.random.default_rng(0).normal(size=(2, 400))
grid = dict(max_delay=20, window=(10, 300))
an.splitting.surfaces(*x, 1, polarization=3, **grid)
an.splitting.measure_transverse(*x, 1, polarization=3, **grid)
an.splitting.measure_auto(*x, 1, pick=200, polarization=3)
an.Medium.isotropic(4e3, 2e3, 2e3).waves(x.reshape(-1, 4)[:, :3])
an.fabric.fit(an.fabric.sphere_directions(), x[:, :132])
host = an.Medium.isotropic(5e3, 3e3, 2e3)
an.tubewave.misfit([1], survey=an.tubewave.Survey(9, 0), depth=9, host=host)
an.alford.rotate(*x, *x[::-1], 1, max_delay=9)
an.borehole.semblance(x.reshape(8, -1), 1e4, spacing=1, slownesses=[0, 1e-4, 2e-4], length=1e-3)
print(an._core.variant, an.splitting.measure(*x, 1, **grid).status)
"""


def python(*arguments, before=(), **environment):
    words = [*before, sys.executable, *arguments]
    return subprocess.run(
        words, env=os.environ | environment, cwd=ROOT, capture_output=True, text=True, check=False
    )


@pytest.mark.parametrize("variant", [name for name in _core.variants if name != _core.variant])
def test_the_other_variants(variant):
    run = python(
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "@tests/vector_loops.txt",
        ANISOTROPY_SIMD=variant,
    )
    assert run.returncode == 0, run.stdout
    assert variant in python("-m", "anisotropy", "--version", ANISOTROPY_SIMD=variant).stdout


def test_an_unknown_variant_is_refused():
    assert "runs only baseline" in python("-c", "import anisotropy", ANISOTROPY_SIMD="x").stderr


@pytest.mark.parametrize("variant", ["", "baseline"])
def test_no_illegal_instruction_on_a_cpu_without_avx512(variant):
    if not shutil.which("valgrind") and not os.environ.get("ANISOTROPY_REQUIRE_VALGRIND"):
        pytest.skip("valgrind is not installed")
    run = python("-c", SMOKE, before=["valgrind", "--tool=none", "-q"], ANISOTROPY_SIMD=variant)
    assert run.stdout.split() in (["avx2", "ok"], ["baseline", "ok"]), run.stderr


def test_importing_loads_no_heavy_library():
    script = (
        "import sys, anisotropy as an; an.jobs; "
        "modules = [getattr(an, n) for n in an.__all__ if n.islower() and n != 'jobs']; "
        "[getattr(m, n) for m in modules for n in m.__all__]; print(*sys.modules)"
    )
    loaded = set(python("-c", script).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "pandas", "obspy", "matplotlib"}


def test_the_version_is_the_distributions():
    from importlib.metadata import version

    assert an.__version__ == version("anisotropy")


def test_the_stub_lists_all_that_the_extension_has():
    stub = Path(an.__file__).with_name("_core.pyi").read_text()
    listed = set(re.findall(r"^(?:def |class )?([a-zA-Z]\w*)[(:]", stub, re.MULTILINE))
    assert listed == {name for name in dir(_core) if name[0] != "_"}
