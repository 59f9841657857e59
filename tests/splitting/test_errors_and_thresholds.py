"""The results that accompany a fast direction and a delay."""

import numpy as np
import pytest

import anisotropy as an
from chance import generator
from waveforms import RATE, pulse, record

OPTIONS = {"window": (4.7, 5.3), "max_delay": 0.05}


def test_a_stacks_delay_error_is_that_of_a_mean():
    delays = generator(0).normal(0.02, 0.002, 30)
    batch = record(30, delays, 75, noise=0.002)
    found = an.splitting.stack(an.splitting.surfaces(*batch, RATE, **OPTIONS))
    assert found.delay == pytest.approx(delays.mean(), abs=2e-4)
    assert found.delay_error == pytest.approx(delays.std(ddof=1) / 30**0.5, rel=0.25)


@pytest.mark.parametrize("name", ["rectilinearity", "correlation"])
def test_each_threshold_applies_to_its_own_measure(name):
    def measure(least):
        rule = {"min_rectilinearity": 0, "min_correlation": 0, f"min_{name}": least}
        return an.splitting.measure(
            *record(noise=0.05), RATE, acceptance=an.splitting.Acceptance(**rule), **OPTIONS
        )

    value = getattr(measure(0), name)
    assert measure(value - 1e-6).accepted
    assert not measure(value + 1e-6).accepted


def test_the_onset_is_where_the_pulse_leaves_the_noise():
    times = np.arange(-0.2, 0, 1e-4)
    begins = 5 + times[np.abs(pulse(times, 10)) > 0.02][0]
    batch = record(np.full(20, 30), noise=0.02)
    batch += generator(1).normal(0, 0.01, batch.shape)
    # So wide a band hardly delays the pulse. Trial onsets are a quarter of a period apart.
    found = an.splitting.measure_auto(*batch, RATE, pick=4.95, band=(0.2, 80))
    assert np.median(found.onset) == pytest.approx(begins, abs=0.025)
