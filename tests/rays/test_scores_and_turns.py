import numpy as np
import pytest

import anisotropy as an
from chance import generator
from rays.exact import RECEIVERS, SOURCES, zone


def test_the_score_is_the_bayesian_information_criterion():
    model, sources, receivers = zone(an.rays.Gaussian(0.03, 60)), SOURCES[::5], RECEIVERS[::3]
    times = an.rays.travel_times(model, sources, receivers).time
    times = times + generator(0).normal(0, 2e-4, times.shape)
    found = an.rays.compare(model, sources[:, None], receivers, times, parameters=["peak"])
    counts = np.array([len(fit.names) for fit in found.fits])
    assert np.ptp(counts) > 0
    squares = [np.mean((times - fit.predicted) ** 2) for fit in found.fits]
    expected = times.size * np.log(squares) + counts * np.log(times.size)
    np.testing.assert_allclose(found.score, expected - expected.min(), atol=1e-6)


def test_a_ray_may_turn_as_often_as_the_limit():
    found = an.rays.travel_times(zone(0.0), [100, 0, 0], [0, 0, 240], wave="SH", max_turns=0)
    assert found.time == pytest.approx(260 / (11e9 / 2500) ** 0.5, rel=1e-5)
