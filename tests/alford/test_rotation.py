import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from anisotropy import alford
from chance import generator
from waveforms import axial, pulse, shaped_noise

RATE, TIMES = 500, np.arange(500) / 500


def principal(delay):
    delay = np.asarray(delay)[..., None]
    return pulse(TIMES - 0.5 + 0 * delay, 20), pulse(TIMES - 0.5 - delay, 20)


def four(fast, delay):
    """Thomsen's equations 2 to 5."""
    (early, late), angle = principal(delay + 0 * np.asarray(fast)), np.radians(fast)[..., None]
    c, s = np.cos(angle), np.sin(angle)
    return np.array(
        [
            c * c * early + s * s * late,
            c * s * (early - late),
            c * s * (early - late),
            s * s * early + c * c * late,
        ]
    )


@given(st.floats(-90, 90), st.floats(0.0005, 0.035), st.sampled_from([1, 1e-12, 1e30]))
def test_a_clean_pulse(fast, delay, scale):
    found = alford.rotate(*four(fast, delay) * scale, RATE, max_delay=0.04)
    assert abs(axial(found.fast - fast)) < 1e-6
    assert found.delay == pytest.approx(delay, abs=0.01 / RATE)
    np.testing.assert_allclose(
        [found.fast_trace, found.slow_trace], scale * np.array(principal(delay)), atol=1e-9 * scale
    )


def test_the_closed_form_equals_a_search():
    data = four(25.0, 0.01) + generator(0).normal(0, 0.05, (4, 500))
    found, matrix = (
        alford.rotate(*data, RATE, max_delay=0.04, window=(0.3, 0.71)),
        data[:, 150:355].reshape(2, 2, -1),
    )
    angles = np.arange(0, 90, 0.01)
    c, s = np.cos(np.radians(angles)), np.sin(np.radians(angles))
    turned = np.einsum("ain,ijt,bjn->nabt", [[c, s], [-s, c]], matrix, [[c, s], [-s, c]])
    cross = (turned[:, 0, 1] ** 2 + turned[:, 1, 0] ** 2).sum(axis=1) / (matrix**2).sum()
    assert found.fast == pytest.approx(angles[cross.argmin()], abs=0.01)
    assert (found.min_cross_energy, found.max_cross_energy) == pytest.approx(
        (cross.min(), cross.max()), rel=1e-6
    )


@pytest.mark.parametrize("count", [37, 700, 2500])
def test_the_lag_is_the_peak_of_a_plain_correlation(count):
    data = generator(count).normal(size=(4, 20, count)) * [[[1]], [[0]], [[0]], [[0.2]]]
    data[3] += [np.roll(each, lag) for lag, each in enumerate(data[0], -10)]
    found = alford.rotate(*data, 1, max_delay=21, fast=0)
    for first, second, delay in zip(data[0], data[3], found.delay, strict=True):
        best = np.correlate(second, first, "full")[count - 22 : count + 21].argmax() - 21
        assert abs(delay - best) <= 1


def test_a_peak_too_broad_for_floats():
    times = np.arange(-150_000, 150_000)
    early, late = pulse(times, 2e-5), pulse(times - 40.3, 2e-5)
    found = alford.rotate(early, 0 * early, 0 * early, late, 1, max_delay=80)
    assert found.delay == pytest.approx(40.3, abs=0.01)


def test_traces_of_a_long_line_are_whole_and_apart():
    delay = np.linspace(0.004, 0.02, 1100)
    found = alford.rotate(*four(30.0, delay), RATE, max_delay=0.04, window=(0.3, 0.8))
    np.testing.assert_allclose([found.fast_trace, found.slow_trace], principal(delay), atol=1e-9)
    assert found.fast_trace.flags.writeable
    assert found.fast_trace.flags.c_contiguous


@pytest.mark.parametrize("kind", ["white", "shaped"])
def test_few_swaps_and_errors_that_hold_the_truth(kind):
    rng, count = generator(0), 3000
    fast, delay = rng.uniform(-90, 90, count), rng.uniform(0.005, 0.02, count)
    noise = (
        rng.normal(0, 0.1, (4, count, 500))
        if kind == "white"
        else shaped_noise(rng, (4, count, 500), RATE, 20, 0.03)
    )
    found = alford.rotate(*four(fast, delay) + noise, RATE, max_delay=0.04, workers=2)
    off = np.abs(axial(found.fast - fast))
    assert np.mean(~(off < 45)) < 0.005  # a trace called isotropic counts against it too
    assert 0.92 < np.mean(off < 2 * found.fast_error) < 0.98
    assert np.mean(np.abs(found.delay - delay) < 2 * found.delay_error) > 0.9


@pytest.mark.parametrize("neighbours", [0, 3])
def test_isotropic_data_get_no_angle(neighbours):
    rng, clean = generator(0), four(np.zeros(500), 0)
    for noise in 0, rng.normal(0, 0.1, clean.shape), shaped_noise(rng, clean.shape, RATE, 20, 0.03):
        found = alford.rotate(*clean + noise, RATE, max_delay=0.04, neighbours=neighbours)
        assert np.mean(found.status == "isotropic") > 0.98
        assert np.isnan(found.fast[found.status == "isotropic"]).all()


def test_bad_traces_groups_and_a_known_angle():
    data = four(np.full(400, -70.0), 0.008) + generator(0).normal(0, 0.1, (4, 400, 500))
    data[1, 5, 9], data[3, 6] = np.nan, 0
    alone, grouped = (
        alford.rotate(*data.astype(np.float32), RATE, max_delay=0.04, neighbours=n) for n in (0, 4)
    )
    assert (
        alone.status[4:8].tolist()
        == grouped.status[4:8].tolist()
        == ["ok", "not_finite", "dead_channel", "ok"]
    )
    assert np.nanstd(grouped.fast) < np.nanstd(alone.fast) / 2
    assert np.nanmean(grouped.fast_error) == pytest.approx(
        np.nanmean(alone.fast_error) / 3, rel=0.2
    )
    assert alford.rotate(*four(20.0, 0.008), RATE, max_delay=0.04, fast=-70).delay == pytest.approx(
        -0.008, abs=1e-5
    )


def test_sliding_windows():
    data = np.roll(four(10.0, 0.006), -120, axis=-1) + np.roll(four(50.0, 0.012), 120, axis=-1)
    found = alford.rotate_windows(*data, RATE, max_delay=0.03, centres=[0.26, 0.74], length=0.3)
    np.testing.assert_allclose([found.fast, found.delay], [[10, 50], [0.006, 0.012]], rtol=1e-3)


@pytest.mark.parametrize("pair", [(1, 3), (0, 2), (0, 3)])
def test_two_components(pair):
    data, names = (
        four(-28.0, 0.011)[list(pair)],
        tuple(["s11", "s12", "s21", "s22"][i] for i in pair),
    )
    for options in [{"fast": -28}] + [{"max_delay": 0.03}] * (pair != (0, 3)):
        found = alford.from_two(*data, RATE, components=names, **options)
        np.testing.assert_allclose(
            [found.fast_trace, found.slow_trace], principal(0.011), atol=1e-3
        )
    with pytest.raises(ValueError, match="unstable"):
        alford.from_two(*data, RATE, components=names, fast=44 if pair == (0, 3) else 3)
    assert alford.from_two(*four(4.0, 0.011)[[1, 3]], RATE, max_delay=0.03).status == "unstable"


def test_layer_stripping():
    def layer(speed, strike, gamma):
        return an.Medium.from_thomsen(
            2 * speed, speed, 2400, gamma=gamma, axis=an.geometry.line(strike + 90, 0)
        )

    layers = [layer(1500, 20, 0.02), layer(2000, -35, 0.03), layer(2600, -35, 0.03)]
    data = an.reflection.synthetic(layers, [600, 600], sampling_rate=RATE, frequency=20, duration=2)
    top, below = alford.strip_layers(
        *data, RATE, windows=[(0.65, 0.95), (1.2, 1.55)], max_delay=0.04
    )
    assert (top.fast, below.fast) == pytest.approx((20, -35), abs=2.5)
    assert below.delay == pytest.approx(0.6 * (1 - 1.06**-0.5), rel=0.05)
    assert abs(alford.rotate(*data, RATE, window=(1.2, 1.55), max_delay=0.04).fast + 35) > 10
