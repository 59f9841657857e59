import itertools

import numpy as np
import pytest

import anisotropy as an
from chance import generator
from waveforms import pulse

RATE, TIMES = 500, np.arange(500) / 500


def projectors(fast):
    """Onto the fast direction and the slow one, shaped (2, 2, 2)."""
    c, s = np.cos(np.radians(fast)), np.sin(np.radians(fast))
    return np.array([np.outer(axis, axis) for axis in ([c, s], [-s, c])])


def four(fast, delay, time=0.5):
    waves = pulse(TIMES - time - np.array([[0], [delay]]), 20)
    return np.einsum("wij,wt->ijt", projectors(fast), waves).reshape(4, -1)


def test_stripping_leaves_exactly_the_lower_layer():
    top, below, data = projectors(20), projectors(-35), four(20, 0.016, 0.25)
    for up, inside, down in itertools.product((0, 1), repeat=3):
        wave = pulse(TIMES - 0.7 - 0.008 * (up + down) - 0.01 * inside, 20)
        data += np.outer(top[up] @ below[inside] @ top[down], wave)
    _, found = an.alford.strip_layers(
        *data, RATE, windows=[(0.1, 0.4), (0.55, 0.9)], max_delay=0.04
    )
    assert found.fast == pytest.approx(-35, abs=0.05)
    assert found.delay == pytest.approx(0.01, abs=2e-5)


def test_the_asymmetry_is_the_energy_of_the_skew_part():
    data = four(25, 0.01) + generator(0).normal(0, 0.05, (4, 500))
    matrix = data.reshape(2, 2, -1)
    skew = (matrix - matrix.swapaxes(0, 1)) / 2
    found = an.alford.rotate(*data, RATE, max_delay=0.04)
    assert found.asymmetry == pytest.approx(np.sum(skew**2) / np.sum(matrix**2))


def test_the_delays_error_is_of_the_order_of_its_scatter():
    data = four(25, 0.0113)[:, None] + generator(0).normal(0, 0.01, (4, 1000, 500))
    found = an.alford.rotate(*data, RATE, max_delay=0.04)
    # The error is approximate, and on the safe side.
    assert 0.8 < np.median(found.delay_error) / np.std(found.delay) < 2.5
