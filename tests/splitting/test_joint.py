"""The joint misfit of a station's spectra, against its formula and known layers."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import anisotropy as an
from anisotropy import _core
from anisotropy.splitting._intensity import fit_sinusoid, intensity
from anisotropy.splitting._joint import Station
from anisotropy.splitting._misfit import Misfit
from anisotropy.splitting._spectra import Spectrum, spectrum
from chance import generator
from teleseisms import DUE, RATE, core_phase, recorded

FREQUENCIES = 0.03 * np.arange(1, 12)


def unit(azimuth):
    return np.array([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))])


def through(vector, layers, frequency):
    for fast, delay in layers:
        lag = np.exp(-2j * np.pi * frequency * delay)
        vector = (
            unit(fast) * (unit(fast) @ vector) + unit(fast + 90) * (unit(fast + 90) @ vector) * lag
        )
    return vector


def test_the_kernel_against_the_formula():
    rng = generator(0)
    motion = rng.normal(size=(11, 2)) + 1j * rng.normal(size=(11, 2))
    roots = rng.normal(size=(11, 2, 2))
    noise = roots @ roots.transpose(0, 2, 1) + np.eye(2)
    record = Spectrum(FREQUENCIES, motion, noise, polarization=70, sensor=1)
    expected = 0
    for frequency, (first, second), covariance in zip(FREQUENCIES, motion, noise, strict=True):
        one, other = through(unit(70 - 12), [(20 - 12, 1.1), (-50 - 12, 0.7)], frequency)
        across = np.array([-other, one])
        expected += (
            2 * abs(one * second - other * first) ** 2 / (across @ covariance @ across.conj()).real
        )
    found = Misfit([record], spread=1e-6).chi_square(np.array([20, 1.1, -50, 0.7, 99, 12]))
    assert found == approx([expected])


def test_a_free_polarisation_is_found():
    motion = np.array([through(unit(37), [(-10, 1.4)], each) for each in FREQUENCIES])
    misfit = Misfit([Spectrum(FREQUENCIES, motion, np.tile(np.eye(2), (11, 1, 1)))])
    model = np.array([-10, 1.4, 0, 0, 0])
    assert [*misfit.deviations(model), *misfit.chi_square(model)] == approx([37, 0], abs=1e-9)


@pytest.mark.parametrize("row", [[12, 0], [-1, 0], [3, 1], [np.nan, 0]])
def test_the_kernel_keeps_to_its_arrays(row):
    table = np.array([[row[0], 0.1, 0.1, 1, 0, 0, 1, 0, 1, row[1]]])
    with pytest.raises(ValueError, match="must"):
        _core.station_misfits(np.ones((11, 7)), table, np.zeros((1, 5)), 1)


def spectra(layers, turn=0):
    rng, made = generator(1), []
    for azimuth in range(5, 360, 15):
        motion = recorded(core_phase(rng, azimuth, layers, 40), turn)
        found = spectrum(motion, RATE, (DUE - 10, DUE + 25), (0.02, 0.35))
        made.append(replace(found, polarization=azimuth))
    return made


def test_two_layers_and_a_turn():
    station = Station(spectra([(-20, 1.2), (35, 0.8)], 8), period=9, longest=4, turns=[0])
    two = station.two_layers(station.one_layer())
    assert (np.abs(two.model - [-20, 1.2, 35, 0.8, 8]) < 3.5 * two.errors).all()
    assert (two.errors < [6, 0.14, 6, 0.14, 1]).all()
    assert two.p_value < 1e-6


def test_intensities_follow_their_sine():
    rows = np.array([(each.polarization, *intensity(each, 0)) for each in spectra([(50, 0.9)])])
    assert rows[:, 1] == approx(0.9 * np.sin(np.radians(2 * (rows[:, 0] - 50))), abs=0.3)
    assert fit_sinusoid(*rows.T)[:2] == approx((50, 0.9), rel=0.1)
    assert np.isnan(fit_sinusoid(*rows[::6].T).fast)


@pytest.mark.parametrize("polarization", [0, 40, 85, 130])
@pytest.mark.parametrize(("upper", "left"), [(1.0, 0), (0.7, 0.3)])
def test_layers_at_right_angles_leave_their_difference(polarization, upper, left):
    fast, delay = an.splitting.apparent(polarization, 8, lower=(40, 1.0), upper=(130, upper))
    assert delay == approx(left, abs=1e-9)
    assert not left or fast == approx(40)
