import numpy as np
import pytest

import anisotropy as an
from chance import generator
from cracked import HOST


def test_a_level_p_wave_squeezes_the_hole_as_a_static_stress_does():
    # White (1953): the pressure is the wave's stress, times the fluid's ρc² over the rock's μ.
    rigidity, stress = 2650 * 3000**2, 2650 * 5200 * 2 * np.pi * 50
    squared_speed = 1 / (1484**-2 + 1000 / rigidity)
    p, _ = an.tubewave.pressures(90, host=HOST, frequency=50)
    assert p == pytest.approx(stress * 1000 * squared_speed / rigidity)


def test_each_item_has_its_own_weights():
    place = {"survey": an.tubewave.Survey([250, 400, 350], [20, 150, 260]), "depth": 300}
    ratios, weights = generator(0).uniform(0.2, 3, (2, 4, 3))
    maps = an.tubewave.misfit(ratios, weights=weights, host=HOST, **place)
    predicted = abs(an.tubewave.ratio(130, 65, host=HOST, **place))
    expected = (weights * (np.arctan(ratios) - np.arctan(predicted)) ** 2).sum(axis=1)
    np.testing.assert_allclose(maps[:, 65, 130], expected)
