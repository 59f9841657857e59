import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from chance import at_least, generator
from waveforms import RATE, axial, record, shaped_noise, split_pulse

OPTIONS = {"window": (4.8, 5.25), "max_delay": 0.06}
angles = st.floats(-90, 90)


def measure(pair, **options):
    return an.splitting.measure(*pair, RATE, **OPTIONS | options)


def assert_same(first, second):
    for field in dataclasses.fields(first):
        np.testing.assert_array_equal(getattr(first, field.name), getattr(second, field.name))


@given(angles, st.floats(0.008, 0.045), st.floats(20, 70))
def test_a_clean_pulse_is_recovered_between_the_nodes(fast, delay, apart):
    found = measure(record(fast, delay, fast + apart, noise=0))
    assert -90 <= found.fast < 90
    assert abs(axial(found.fast - fast)) < 0.01
    assert abs(axial(found.polarization - fast - apart)) < 0.01
    assert found.delay == pytest.approx(delay, abs=1e-5)
    assert found.period == pytest.approx(0.1, rel=0.1)


@given(st.floats(-180, 180))
def test_turning_the_sensor_turns_the_fast_direction(turn):
    plain, turned = measure(record()), measure(an.geometry.rotate_pair(*record(), turn))
    assert abs(axial(turned.fast + turn - plain.fast)) < 1e-3
    assert turned.delay == pytest.approx(plain.delay, rel=1e-4)
    assert turned.fast_error == pytest.approx(plain.fast_error, rel=0.02)


@given(st.integers(-280, 280), st.sampled_from([-1.7, 3.0]))
def test_scaling_changes_nothing(power, factor):
    plain, scaled = measure(record()), measure(record() * factor * 10.0**power)
    for name in "fast", "delay", "fast_error", "delay_error", "snr", "quality":
        assert getattr(scaled, name) == pytest.approx(getattr(plain, name), rel=1e-9)


@pytest.mark.parametrize("workers", [1, 2, 5, -1])
def test_a_batch_equals_its_items(workers):
    batch = record(fast=np.arange(30.0).reshape(5, 6) * 7)
    found = measure(batch, workers=workers)
    for index in np.ndindex(5, 6):
        assert_same(found[index], measure(batch[:, *index]))


def test_each_record_may_have_its_own_window():
    batch = record(fast=[10, 20, 30, 40])
    found = measure(batch, window=([4.8, 4.0, np.nan, 9.0], [5.25, 6.0, 6.0, 9.99]))
    assert found.status.tolist() == ["ok", "ok", "outside_record", "outside_record"]
    assert_same(found[1], measure(batch[:, 1], window=(4, 6)))


@pytest.mark.parametrize("kind", ["f4", "i2", "i4", "i8", ">f8", "u4", list, "reversed"])
def test_input_types(kind):
    counts = np.rint(1e4 * record(fast=[10, 40])) + 12000
    if kind == "reversed":
        given = np.asfortranarray(counts[..., ::-1])[..., ::-1]
        given.flags.writeable = False
    else:
        given = counts.tolist() if kind is list else counts.astype(kind)
    assert_same(measure(given), measure(counts))


def test_bad_items_get_a_status_and_the_others_go_on():
    batch = np.ma.array(record(fast=[30] * 6))
    batch[0, 1, 1000], batch[1, 2, 1055], batch[1, 3] = np.nan, np.inf, 7
    batch[0, 4, 1000], batch[0, 5, 0] = np.ma.masked, np.nan
    found = measure(batch)
    assert found.status.tolist() == [
        "ok",
        "not_finite",
        "not_finite",
        "dead_channel",
        "not_finite",
        "ok",
    ]
    assert np.isnan([found.fast[1:5], found.delay_error[1:5], found.quality[1:5]]).all()
    assert not (found.null | found.accepted)[1:5].any()
    assert measure(np.empty((2, 0, 2000))).fast.shape == (0,)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"window": (9.5, 9.99)}, "record runs from 0 to 10"),
        ({"window": (-1, 2)}, "after the first sample"),
        ({"window": (5, 4)}, "window must span"),
        ({"window": 5}, "pair"),
        ({"window": (np.nan, 5)}, "finite"),
        ({"max_delay": 1e9}, "max_delay"),
        ({"max_delay": 1e-4}, "max_delay"),
        ({"angle_step": 0}, "angle_step"),
        ({"workers": 0}, "workers"),
        ({"acceptance": 0.8}, "Acceptance"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(ValueError, match=words):
        measure(record(), **options)


def test_flags():
    assert measure(record(polarization=30)).null
    assert measure(record(delay=0, noise=0)).null
    assert measure(record(delay=0.03), max_delay=0.02).at_edge
    good = measure(record())
    assert (good.accepted, good.null, good.at_edge, good.cycle_skip) == (True, False, False, False)
    assert not measure(record(), acceptance=an.splitting.Acceptance(min_correlation=1)).accepted
    times = np.arange(2000) / RATE
    noise = generator(0).normal(0, 0.05, (2, 100, 2000))
    ringing = measure(
        np.sin(2 * np.pi * 25 * np.array([[times], [times - 0.01]])) + noise, window=(1, 1.4)
    )
    # In the rest, the noise favours one cycle.
    assert at_least(ringing.ambiguous, 0.6)


def test_results_pickle_print_and_tabulate():
    found = measure(record(fast=[10, 20]))
    assert_same(pickle.loads(pickle.dumps(found)), found)
    assert len(repr(found)) < 400
    np.testing.assert_array_equal(found.to_frame()["fast_deg"], found.fast)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.fast = 0


@pytest.mark.parametrize("peak", [25, 70])
@pytest.mark.parametrize("window", [0.13, 0.7])
def test_two_errors_hold_the_truth(peak, window):
    rng, count = generator(peak), 1500
    fast, delay = rng.uniform(-90, 90, count), rng.uniform(0.006, 0.014, count)
    clean = split_pulse(
        np.arange(-1000, 1000) / 2000, fast, delay, fast + rng.uniform(25, 65, count), 20
    )
    north, east = clean + shaped_noise(rng, clean.shape, 2000, 20, 1 / peak)
    found = an.splitting.measure(
        north, east, 2000, window=(0.5 - window / 2, 0.5 + window / 2), max_delay=0.025
    )
    assert 0.92 <= np.mean(np.abs(axial(found.fast - fast)) <= 2 * found.fast_error) <= 0.98
    assert 0.92 <= np.mean(np.abs(found.delay - delay) <= 2 * found.delay_error) <= 0.98


def test_transverse_energy_and_intensity():
    polarization = generator(0).uniform(0, 360, 400)
    batch = record(np.full(400, 20), 0.005, polarization, noise=0.004)
    found = an.splitting.measure_transverse(*batch, RATE, polarization=polarization, **OPTIONS)
    expected = 0.005 * np.sin(np.radians(2 * (polarization - 20)))
    assert np.mean(np.abs(found.intensity - expected) < 2 * found.intensity_error + 5e-5) > 0.9
    assert np.median(found.intensity_error) < 3e-4
    clear = np.abs(expected) > 0.004
    assert np.median(np.abs(found.fast[clear] - 20)) < 3
    assert np.median(found.delay[clear]) == pytest.approx(0.005, rel=0.03)
