"""Splitting with nothing chosen, on synthetic records."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
import coverage_auto
import earthquakes
from chance import at_least, at_most, generator
from waveforms import RATE, axial, record, shaped_noise

PICK = 4.92
TIMES = np.arange(2000) / RATE


def measure(pair, rate=RATE, **options):
    return an.splitting.measure_auto(*pair, rate, **{"pick": PICK} | options)


def noisy(count=20, level=0.02, **options):
    """With white noise as well, so that no octave is silent."""
    pair = record(**{"fast": np.full(count, 30), "noise": level} | options)
    return pair + generator(1).normal(0, level / 2, pair.shape)


def assert_found(found, fast=30, delay=0.0225):
    assert np.isin(found.grade, ["A", "B"]).all(), found.grade
    assert np.abs(axial(found.fast - fast)).max() < 15
    np.testing.assert_allclose(found.delay, delay, rtol=0.25)


@given(st.floats(-90, 90), st.floats(0.02, 0.5), st.floats(25, 65))
def test_a_clean_pulse_is_recovered_up_to_five_periods(fast, delay, apart):
    found = measure(record(fast, delay, fast + apart, noise=0.002))
    assert found.grade == "A"
    assert abs(axial(found.fast - fast)) < min(4, 2 * found.fast_error)
    assert abs(found.delay - delay) < min(0.004, 3 * found.delay_error)
    assert abs(axial(found.polarization - fast - apart)) < 5
    assert found.period == pytest.approx(0.1, rel=0.2)
    assert found.onset < 5 < found.pulse_end
    assert (found.accepted, found.null, found.at_edge) == (True, False, False)


@pytest.mark.parametrize("max_delay", [0.2, 1.0, 100])
def test_a_generous_max_delay_changes_nothing(max_delay):
    free, limited = measure(noisy()), measure(noisy(), max_delay=max_delay)
    np.testing.assert_allclose(limited.delay, free.delay, rtol=1e-3)
    np.testing.assert_allclose(limited.probability, free.probability, atol=1e-3)


def test_a_delay_beyond_the_limit_is_flagged():
    found = measure(noisy(delay=0.06), max_delay=0.03)
    assert found.at_edge.all()
    assert set(found.grade) == {"D"}
    assert found.delay.max() <= 0.03 + 1e-15


@pytest.mark.parametrize(("frequency", "size"), [(0.25, 100), (50, 20), (25, 3)])
def test_microseisms_and_hum_do_not_capture_the_band(frequency, size):
    phases = generator(2).uniform(0, 7, (2, 20, 1))
    found = measure(noisy(delay=0.03) + size * np.sin(2 * np.pi * frequency * TIMES + phases))
    assert_found(found, delay=0.03)
    np.testing.assert_allclose(found.period, 0.1, rtol=0.5)


def test_a_weak_pulses_flanks_do_not_turn_the_answer():
    pair = record(np.full(1000, 30), 0.04, noise=0)
    pair += generator(6).normal(0, 0.13, pair.shape)
    # A bias of 2.5° remains, and the mean's standard error is 0.28°.
    assert abs(np.mean(axial(measure(pair).fast - 30))) < 3.5


def test_a_slow_jolt_of_the_sensor_does_not_capture_the_band():
    pair = noisy(seconds=30)
    since = (np.arange(6000) / RATE - 15).clip(0)
    pair[0] += 2 * np.sin(0.8 * since) ** 4 * np.exp(-since / 8)
    assert_found(measure(pair, pick=PICK + 10))


@pytest.mark.parametrize("late", [-0.07, 0.1])
def test_a_pick_may_be_nearly_a_period_out(late):
    assert_found(measure(noisy(), pick=PICK + late))


@pytest.mark.parametrize("factor", [0.2, 30])
def test_the_sampling_rate_does_not_matter(factor):
    rate = RATE * factor
    pair = an.splitting.synthetic(
        30, 0.03, 75, sampling_rate=rate, frequency=8, duration=10, noise=0.01, rng=generator(0)
    )
    found = measure(pair, rate, pick=4.9)
    assert_found(found, delay=0.03)
    assert abs(found.correlation_delay - 0.03) <= max(1 / rate, 0.003)


@pytest.mark.parametrize("options", [{"delay": 0}, {"polarization": 30}, {"polarization": 120}])
def test_a_clear_wave_that_is_not_split_is_a_null(options):
    found = measure(noisy(40, **options))
    assert at_least(found.grade == "N", 0.97)
    np.testing.assert_array_equal(found.null, found.grade == "N")


@pytest.mark.parametrize("frequency", [2, 10, None])
def test_noise_alone_is_neither_split_nor_null(frequency):
    rng, shape = generator(4), (2, 300, 2000)
    noise = shaped_noise(rng, shape, RATE, frequency, 1) if frequency else rng.normal(size=shape)
    found = measure(noise)
    assert at_most(np.isin(found.grade, ["A", "B", "N"]), 0.002)
    assert at_least(found.fast_error > 20, 0.98)


@pytest.mark.parametrize("fault", ["hiss", "loud hiss", "copy", "turned hiss"])
def test_a_failed_horizontal_gets_a_status(fault):
    north = noisy(polarization=0)[0]
    hiss = generator(5).normal(size=north.shape)
    pairs = {"hiss": (north, 1e-3 * hiss), "loud hiss": (north, hiss), "copy": (north, -north)}
    pairs["turned hiss"] = an.geometry.rotate_pair(*pairs["hiss"], 25)
    found = measure(pairs[fault])
    assert set(found.grade) <= {"C", "D"}
    assert fault == "loud hiss" or set(found.status) == {"dead_channel"}
    assert at_least(measure(noisy(delay=0, polarization=0)).grade == "N", 0.99)


@pytest.mark.parametrize(
    ("status", "where", "change"),
    [
        ("glitch", np.s_[0, :, 975], lambda x: x + 10),
        ("glitch", np.s_[1, :, 990:], lambda x: x + 10),
        ("gap", np.s_[:, :, 1002:1030], lambda x: 0 * x),
        ("clipped", np.s_[:], lambda x: x.clip(-0.2, 0.2)),
    ],
)
def test_a_fault_of_the_samples_gets_a_status(status, where, change):
    pair = noisy()
    pair[where] = change(pair[where])
    assert set(measure(pair).status) == {status}


def test_padding_and_rounding_do_not_make_a_wave_of_noise():
    noise = generator(7).normal(size=(2, 100, 2000))
    for pair in noise * (TIMES > PICK - 0.03), np.rint(0.17 * noise):
        assert set(measure(pair).grade) <= {"C", "D"}
    assert_found(measure(np.rint(40 * noisy())))


def test_a_slow_wave_out_of_reach_is_not_taken_for_a_null_or_an_answer():
    assert set(measure(noisy(delay=0.3)[..., :1045]).grade) <= {"C", "D"}
    found = measure(noisy(delay=0.56))
    assert found.at_edge.any()
    np.testing.assert_allclose(found.delay[~found.at_edge], 0.56, rtol=0.25)


def test_a_wrong_polarization_does_not_overrule_a_clear_wave():
    assert_found(measure(noisy(delay=0.06), polarization=-20), delay=0.06)


def test_probabilities_and_errors_hold_the_truth():
    table = coverage_auto.synthetic(earthquakes.HARD_ROCK, 800, seed=generator(11))
    good = coverage_auto.good(table)
    assert at_least(table.grade.isin(["A", "B"]), 0.48)
    assert at_most(~good.right, 0.05)
    assert at_least(good.fast_held, 0.9)
    assert at_least(good.delay_held, 0.9)
    assert at_least(table.true_null[table.grade == "N"], 0.9)
    for band in coverage_auto.calibration(table).itertuples():
        assert abs(band.right - band.probability) < 0.1 + 1.5 / np.sqrt(band.count)
    told = coverage_auto.synthetic(earthquakes.HARD_ROCK, 800, seed=generator(11), told=True)
    assert told.right.sum() > table.right.sum()


def test_turning_the_record_turns_the_answer():
    plain, turned = measure(noisy()), measure(an.geometry.rotate_pair(*noisy(), 37))
    assert np.abs(axial(turned.fast + 37 - plain.fast)).max() < 0.5
    np.testing.assert_allclose(turned.probability, plain.probability, atol=0.02)


def test_a_batch_equals_its_items_whatever_else_is_in_it():
    batch, picks = noisy(8), np.full(8, PICK)
    clean = measure(batch, pick=picks)
    batch[0, 1, 1000], batch[1, 2], batch[:, 3], batch[0, 4, 3] = np.nan, 7, np.inf, np.nan
    picks[5:7] = np.nan, 9.99
    found = measure(batch.reshape(2, 2, 4, -1), pick=picks.reshape(2, 4), workers=3)
    assert found.status.tolist() == [
        ["ok", "not_finite", "dead_channel", "not_finite"],
        ["ok", "outside_record", "outside_record", "ok"],
    ]
    assert np.isnan(found.probability[found.status != "ok"]).all()
    assert set(found.grade[found.status != "ok"]) == {"D"}
    assert found.fast[1, 0] == pytest.approx(clean.fast[4], abs=0.01)
    single = pickle.loads(pickle.dumps(measure(batch[:, 7])))
    assert single.to_frame().equals(found[1, 3].to_frame())


def test_a_record_that_ends_early_says_which_delays_it_could_try():
    found = measure(noisy()[..., :1070])
    assert_found(found)
    assert found.max_delay.max() < 1070 / RATE - PICK - 0.08


@given(st.integers(0, 10**6), st.integers(1, 400), st.floats(0.01, 0.99), st.integers(0, 12))
def test_any_samples_give_a_probability_or_a_status(seed, count, place, wildness):
    rng = generator(seed)
    pair = rng.normal(size=(2, count)) * 10.0 ** (wildness * rng.normal(size=count))
    found = measure(pair * (rng.random(count) < place), 1, pick=place * count, max_delay=50)
    assert found.status != "ok" or 0 <= found.probability <= 1
    assert found.status != "ok" or np.isfinite([found.fast_error, found.delay_error]).all()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"pick": 4920}, "record runs from 0 to 10"),
        ({"pick": [1, 2, 3]}, "pick"),
        ({"band": (2, 100)}, "half the sampling rate"),
        ({"max_delay": 0}, "max_delay"),
        ({"polarization": "north"}, "polarization"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(ValueError, match=words):
        measure(record(), **options)
