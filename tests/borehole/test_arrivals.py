"""Synthetic flexural waves, among the other things that a dipole tool records."""

import numpy as np
import pytest
from pytest import approx

import anisotropy as an
from chance import at_least, at_most, generator
from waveforms import axial

RATE, SPACING, DEPTHS = 25e3, 0.1524, 40
FREQUENCIES = np.fft.rfftfreq(512, 1 / RATE)
OFFSETS = 3.2 + SPACING * np.arange(8)[:, None]


def wave(slowness, peak, power=2):
    share = FREQUENCIES / peak
    lag = 6e-4 + slowness * OFFSETS
    traces = np.fft.irfft(
        (share * np.exp(-(share**2) / 2)) ** power * np.exp(-2j * np.pi * FREQUENCIES * lag)
    )
    return traces / np.abs(traces).max()


def flexural(shear):
    return wave(shear * (1 + 0.25 / (1 + np.exp(10 - 4.5 * FREQUENCIES * shear))), 3200, 7)


def record(first, second, angles):
    c, s = (each(np.radians(angles))[:, None, None] for each in (np.cos, np.sin))
    cross = c * s * (first - second)
    return np.array([c * c * first + s * s * second, cross, cross, s * s * first + c * c * second])


def spoil(data, rng, factor):
    data[:, np.arange(DEPTHS), rng.integers(8, size=DEPTHS)] *= factor
    return data


TROUBLES = {
    "stoneley": lambda data, rng: (
        data + record(wave(7.3e-4, 1200) / 3, 0, rng.uniform(0, 180, DEPTHS))
    ),
    "casing": lambda data, rng: data + record(*[wave(1.87e-4, 3000) / 2] * 2, np.zeros(DEPTHS)),
    "tool": lambda data, rng: data + record(*[wave(1.1e-3, 800) / 4] * 2, np.zeros(DEPTHS)),
    "dead": lambda data, rng: spoil(data, rng, 0),
    "reversed": lambda data, rng: spoil(data, rng, -1),
}


def log(trouble, first, second, **options):
    rng = generator(0)
    angles = rng.uniform(-90, 90, DEPTHS)
    data = trouble(record(first, second, angles), rng)
    data += rng.normal(0, 0.01, data.shape)
    found = an.borehole.sonic_log(*data, RATE, spacing=SPACING, **options)
    return found, np.abs(axial(found.angle - angles))


@pytest.mark.parametrize("name", TROUBLES)
def test_the_flexural_waves_are_found(name):
    found, off = log(TROUBLES[name], flexural(4.8e-4), flexural(5.1e-4))
    is_ok = found.status == "ok"
    assert at_least(is_ok & (found.kind == "anisotropic"), 0.85)
    assert at_most(off[is_ok] > 10, 0.02)
    assert np.median(found.anisotropy) == approx(6.06, rel=0.25)
    assert np.median(found.fast_slowness) == approx(4.8e-4, rel=0.04)
    assert (found.receivers == 8 - (name in ("dead", "reversed"))).all()


@pytest.mark.parametrize("name", TROUBLES)
def test_nothing_splits_isotropic_rock(name):
    found, _ = log(TROUBLES[name], *[flexural(4.8e-4)] * 2)
    assert at_most((found.status == "ok") | np.isin(found.kind, ["anisotropic", "crossover"]), 0.02)


@pytest.mark.parametrize("name", ["stoneley", "casing", "dead"])
def test_no_flexural_wave(name):
    found, _ = log(TROUBLES[name], *np.zeros((2, 8, 512)))
    assert at_least(found.status == "no_flexural", 0.98)


def test_a_window_chooses_among_arrivals():
    pair = flexural(4.8e-4), flexural(5.1e-4)
    echo = 3 * np.roll(record(*pair, np.full(DEPTHS, 33)), 220, axis=-1)
    assert (log(lambda data, rng: data + echo, *pair, window=(0, 0.007))[1] < 3).all()
    with pytest.raises(an.InputError, match="window is 1 to 7 s"):
        log(lambda data, rng: data, *pair, window=(1, 7))


def test_a_reversed_source_is_not_accepted_with_a_wrong_angle():
    signs = np.array([1, -1, 1, -1])[:, None, None, None]
    found, off = log(lambda data, rng: data * signs, flexural(4.8e-4), flexural(5.1e-4))
    assert at_most((found.status == "ok") & (off > 10), 0.02)
    assert at_least(found.status == "asymmetric", 0.8)
