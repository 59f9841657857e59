import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from chance import RISK, generator
from waveforms import RATE, axial, record, split_pulse


@given(st.floats(-90, 90), st.floats(0, 0.1))
def test_apply_and_remove_match_the_closed_form(fast, delay):
    before, after = record(0, 0, 75, noise=0), record(fast, delay, 75, noise=0)
    np.testing.assert_allclose(
        an.splitting.apply(*before, RATE, fast=fast, delay=delay), after, atol=1e-9
    )
    np.testing.assert_allclose(
        an.splitting.remove(*after, RATE, fast=fast, delay=delay), before, atol=1e-9
    )


def test_synthetic():
    options = {"sampling_rate": RATE, "frequency": 10, "duration": 10}
    clean = an.splitting.synthetic([30] * 50, 0.0225, 75, **options)
    np.testing.assert_allclose(clean, record([30] * 50, noise=0), atol=1e-12)
    noisy = an.splitting.synthetic([30] * 50, 0.0225, 75, noise=0.1, rng=generator(0), **options)
    assert np.std(np.subtract(noisy, clean)) == pytest.approx(0.1, rel=0.02)


def test_a_rough_pick_moves_to_the_onset():
    times = np.arange(2000) / RATE - 5
    wave = [np.sin(60 * t) * np.exp(-4 * t.clip(0)) * (t > 0) for t in (times, times - 0.02)]
    pair = np.array(wave)[:, None] + generator(0).normal(0, 0.03, (2, 4, 2000))
    found = an.splitting.refine_pick(*pair, RATE, pick=[4.85, 5, 5.15, 99], reach=0.25)
    np.testing.assert_allclose(found, [5, 5, 5, np.nan], atol=0.011)


def two_layer_measurements(polarization, lower, upper):
    times = np.arange(-1500, 1500) / 20
    source = np.cos(2 * np.pi * times / 10) * np.exp(-((times / 25) ** 2))
    turn = np.radians(polarization)[:, None]
    pair = np.cos(turn) * source, np.sin(turn) * source
    for fast, delay in lower, upper:
        pair = an.splitting.apply(*pair, 20, fast=fast, delay=delay)
    return an.splitting.measure_transverse(
        *pair, 20, polarization=polarization, window=(5, 140), max_delay=2.5
    )


def test_apparent_splitting_equals_what_is_measured_through_two_layers():
    polarization = np.array([0.0, 10, 20, 75, 85, 100, 170])
    measured = two_layer_measurements(polarization, (20, 0.8), (65, 0.6))
    fast, delay = an.splitting.apparent(polarization, 10, lower=(20, 0.8), upper=(65, 0.6))
    assert np.abs(axial(fast - measured.fast)).max() < 1
    np.testing.assert_allclose(delay, measured.delay, atol=0.03)


def test_two_layers_are_found_and_one_is_not_called_two():
    rng, polarization = generator(0), np.arange(0.0, 180, 6)
    noise, errors = rng.normal(size=(2, 30)) * [[2], [0.05]], {"fast_error": 2, "delay_error": 0.05}
    fast, delay = (
        an.splitting.apparent(polarization, 10, lower=(-70, 1.0), upper=(-30, 0.6)) + noise
    )
    free = an.splitting.fit_two_layers(polarization, fast, delay, period=10, **errors)
    assert 0.1 < abs(free.upper_delay - 0.6) < 2 * free.upper_delay_error
    fit = an.splitting.fit_two_layers(
        polarization, fast, delay, period=10, upper_fast=-30, **errors
    )
    assert abs(fit.lower_fast + 70) < 3 * fit.lower_fast_error < 10
    assert abs(fit.upper_delay - 0.6) < 3 * fit.upper_delay_error < 0.2
    assert fit.p_value < 1e-6
    assert (
        an.splitting.fit_two_layers(
            polarization, *(noise + np.array([[40], [1]])), period=10, **errors
        ).p_value
        > RISK
    )
    with pytest.raises(ValueError, match="sectors"):
        an.splitting.fit_two_layers([10] * 9, 20, 1, period=10, **errors)


def test_a_stack_does_not_depend_on_the_largest_delay_or_on_amplitudes():
    batch = record(np.full(40, 30), 0.02, np.arange(40) * 9.0, noise=0.1)
    short, long = (
        an.splitting.stack(an.splitting.surfaces(*pair, RATE, window=(4.7, 5.3), max_delay=most))
        for pair, most in ((batch, 0.04), (batch * np.logspace(0, 6, 40)[:, None], 0.1))
    )
    np.testing.assert_allclose(short.surface, long.surface[:9], rtol=1e-9)
    # Such stacks scatter by 1.5° and 0.85 ms. The bounds are 3.5 times that.
    assert abs(short.fast - 30) < 5.3
    assert 0.75 < short.fast_error < 4
    assert (short.delay, short.count) == (pytest.approx(0.02, abs=3e-3), 40)


@pytest.mark.parametrize("samples", [4.25, 4.5, 4.75])
def test_a_delay_between_samples_does_not_turn_a_stack(samples):
    batch = record(np.full(20, 30), samples / RATE, 70, noise=0.002)
    found = an.splitting.stack(
        an.splitting.surfaces(*batch, RATE, window=(4.7, 5.3), max_delay=0.05)
    )
    assert found.fast == 30
    assert found.delay * RATE == pytest.approx(samples, abs=0.06)


def test_a_stack_joins_sampling_rates():
    def surface(rate, polarization):
        pair = split_pulse(np.arange(-rate, rate) / rate, 30, 0.02, polarization)
        return an.splitting.surfaces(*pair, rate, window=(0.7, 1.3), max_delay=0.05)

    found = an.splitting.stack(
        [surface(200, 70), surface(330, 0), surface(500, 100)], weights=[1, 2, 1]
    )
    assert (found.fast, found.delay) == (30, 0.02)
