import numpy as np
import pytest

import anisotropy as an
from chance import generator
from waveforms import pulse


def test_an_intervals_error_comes_from_both_of_its_ends():
    times = np.arange(600) / 500
    fast, slow = (pulse(times - t, 20) + pulse(times - 2 * t, 20) for t in (0.4, 0.408))
    slow += generator(0).normal(0, 0.02, 600)
    found = an.reflection.delays(fast, slow, 500, length=0.2, max_delay=0.03)
    upper, lower = np.flatnonzero(np.isfinite(found.delay))
    assert found.interval_gamma[lower] == pytest.approx(0.02, rel=0.05)
    expected = np.hypot(*found.delay_error[[upper, lower]]) / 0.4
    assert found.interval_gamma_error[lower] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("wave", "exact"), [("P", 4000 * 1.01**0.5), ("S1", 2000 * 1.04**0.5), ("S2", 2000 * 1.02**0.5)]
)
def test_weak_moveout_about_a_vertical_axis(wave, exact):
    # The squares are raised by 2δ, 2σ and 2γ, with σ = (vp / vs)² (ε - δ).
    rock = an.Medium.from_thomsen(4000, 2000, 2500, epsilon=0.01, delta=0.005, gamma=0.01)
    found = an.reflection.moveout_velocity(rock, 30, wave=wave, method="weak")
    assert found == pytest.approx(exact, rel=3e-4)
