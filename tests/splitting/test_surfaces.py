import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from chance import generator


def brute_force(north, east, begin, end, lags, angles, polarization=0):
    result = np.empty((3, lags + 1, len(angles)))
    for column, angle in enumerate(np.radians(angles)):
        fast = np.cos(angle) * north + np.sin(angle) * east
        slow = np.cos(angle) * east - np.sin(angle) * north
        turn = np.radians(polarization) - angle
        normal = np.array([-np.sin(turn), np.cos(turn)])
        for lag in range(lags + 1):
            c = np.cov(fast[begin:end], slow[begin + lag : end + lag])
            correlation = abs(c[0, 1]) / np.sqrt(c[0, 0] * c[1, 1])
            result[:, lag, column] = np.linalg.eigvalsh(c)[0], correlation, normal @ c @ normal
    return result


@given(
    st.integers(0, 20), st.integers(5, 150), st.integers(0, 70), st.sampled_from([7, 15, 45, 90])
)
def test_surfaces_equal_rotating_and_shifting(begin, length, lags, step):
    north, east = generator(length).normal(size=(2, begin + length + lags))
    found = an.splitting.surfaces(
        north,
        east,
        1,
        window=(begin, begin + length),
        max_delay=lags,
        angle_step=step,
        polarization=33,
    )
    np.testing.assert_array_equal(found.angles, np.arange(-90, 90, step))
    expected = brute_force(north, east, begin, begin + length, lags, found.angles, 33)
    np.testing.assert_allclose(
        [found.eigenvalue, found.correlation, found.transverse], expected, atol=1e-9
    )


@pytest.mark.parametrize(
    ("scale", "offset", "tolerance"),
    [(1, 0, 1e-9), (1e-9, 0, 1e-9), (1e120, 0, 1e-9), (1, 1e7, 1e-6)],
)
def test_scale_and_offset(scale, offset, tolerance):
    north, east = generator(1).normal(size=(2, 2600))
    record = scale * north + offset, scale * east - offset
    found = an.splitting.surfaces(
        *record, 100, window=(0.504, 25.006), max_delay=0.1, angle_step=10
    )
    expected = brute_force(north, east, 50, 2501, 10, found.angles)
    np.testing.assert_allclose(found.eigenvalue / scale**2, expected[0], rtol=tolerance)
    np.testing.assert_allclose(found.correlation, expected[1], atol=tolerance)


@given(st.integers(0, 10_000), st.sampled_from([1, 0.7, 7]))
def test_the_pruned_search_finds_the_best_nodes(seed, step):
    rng = generator(seed)
    north, east = an.traces.bandpass(rng.normal(size=(2, 20, 300)), 100, (2, rng.uniform(5, 45)))
    options = {"window": (0.5, rng.uniform(0.7, 2)), "max_delay": 0.5, "angle_step": step}
    grid = an.splitting.surfaces(north, east, 100, **options)
    found = an.splitting.measure(north, east, 100, **options)
    np.testing.assert_allclose(found.correlation, grid.correlation.max(axis=(1, 2)), atol=1e-12)
    best = grid.eigenvalue.min(axis=2).argmin(axis=1)
    assert (np.abs(100 * found.delay - best) <= 2 + 1e-9).all()


@pytest.mark.parametrize("length", [40, 63, 64, 65, 150, 192, 300, 700, 1400, 2049, 4097])
def test_f_test_equals_its_definition(length):
    from scipy.stats import f

    rng = generator(length)
    wave = an.traces.bandpass(rng.normal(size=length + 200), 1, (0.02, 0.1))
    north, east = (
        wave[100:] + rng.normal(0, 0.01, length + 100),
        wave[95:-5] + rng.normal(0, 0.01, length + 100),
    )
    # The best node is then at the edge, so that the refined delay is a whole lag too.
    options = {"window": (10, 10 + length), "max_delay": 3}
    found = an.splitting.measure(north, east, 1, **options)
    assert found.at_edge
    assert found.delay == 3
    fast, slow = an.geometry.rotate_pair(north, east, found.fast)
    pair = np.array([fast[10 : 10 + length], slow[13 : 13 + length]])
    values, vectors = np.linalg.eigh(np.cov(pair))
    minor = vectors[:, 0] @ pair
    power = np.abs(np.fft.rfft(minor - minor.mean())) ** 2
    a = np.ones(len(power))
    a[[0, -1]] = 0.5, 1 if length % 2 else 0.5
    freedom = 2 * (2 * (a @ power) ** 2 / (4 / 3 * a**2 @ power**2) - 1)
    assert found.degrees_of_freedom == pytest.approx(freedom, rel=0.02)
    assert found.rectilinearity == pytest.approx(1 - values[0] / values[1], abs=1e-4)

    surface = an.splitting.surfaces(north, east, 1, **options).eigenvalue
    nu = found.degrees_of_freedom
    inside = surface <= surface.min() * (1 + 2 / (nu - 2) * f.ppf(0.95, 2, nu - 2))
    width = min(np.ptp(np.flatnonzero(np.roll(inside.any(axis=0), k))) + 1 for k in range(180))
    assert found.f_test_fast_error == pytest.approx(width / 4)
    assert found.f_test_delay_error == (np.ptp(np.flatnonzero(inside.any(axis=1))) + 1) / 4
