"""A four-component line whose bytes are placed as the SEG-Y standard lists them."""

import itertools
import struct

import numpy as np
import pytest

import anisotropy as an
from waveforms import pulse

TIMES = np.arange(500) / 500
# Trace codes, and types of impulsive source: in-line, then cross-line.
RECEIVERS, SOURCES = (14, 13), (7, 4)


def packed(size, fields):
    """`fields` has a type and a value for each first byte, counted from one."""
    block = bytearray(size)
    for byte, (kind, value) in fields.items():
        struct.pack_into(">" + kind, block, byte - 1, value)
    return bytes(block)


@pytest.fixture
def run(tmp_path, command):
    def run(flags="", system=1, misplaced=None):
        axes = np.array([[0.8, 0.6], [-0.6, 0.8]])
        waves = pulse(TIMES - np.array([[0.5], [0.51]]), 20)
        data = np.einsum("wi,wj,wt->ijt", axes, axes, waves)
        binary = {3217: ("h", 2000), 3221: ("h", 500), 3225: ("h", 5), 3255: ("h", system)}
        parts = [packed(3600, binary)]
        for receiver, source in itertools.product((1, 0), repeat=2):
            header = {21: ("i", 77), 71: ("h", -10), 181: ("i", 12500), 185: ("i", -25000)}
            header |= {29: ("h", RECEIVERS[receiver]), 217: ("h", SOURCES[source])}
            if (receiver, source) == misplaced:
                header[21] = "i", 78
            parts += [packed(240, header), data[receiver, source].astype(">f4").tobytes()]
        (tmp_path / "line.sgy").write_bytes(b"".join(parts))
        words = "alford", tmp_path / "line.sgy", flags, "--no-figures --out", tmp_path / "out"
        if misplaced:
            return command(*words, status=2)
        command(*words)
        return [an.io.read_results(tmp_path / f"out/{name}.csv") for name in ("line", "gamma")]

    return run


@pytest.mark.parametrize(("system", "metres"), [(1, 1), (2, 0.3048)])
def test_positions_in_metres_or_feet(run, system, metres):
    line, _ = run(system=system)
    np.testing.assert_allclose(line[["cdp", "x_m", "y_m"]], [[77, 1250 * metres, -2500 * metres]])


def test_trace_codes_name_the_components(run):
    line, _ = run()
    assert line.angle_deg[0] == pytest.approx(np.degrees(np.arctan2(0.6, 0.8)), abs=1e-3)
    assert "trace 1: s21" in run(misplaced=(1, 0))


def test_the_crack_density_uses_the_given_velocity_ratio(run):
    # Hudson: (slow / fast)² = 1 - 16 e (λ + 2μ) / (3 (3λ + 4μ)), and here λ = 7μ.
    _, gamma = run("--vp-vs 3")
    expected = (1 - (0.5 / 0.51) ** 2) * 3 * 25 / (16 * 9)
    assert gamma.crack_density[0] == pytest.approx(expected, rel=0.01)
