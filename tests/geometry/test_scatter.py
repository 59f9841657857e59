import numpy as np
import pytest

import anisotropy as an


def test_the_error_of_a_mean_line():
    # Each of four lines is 2 degrees from the mean, so that s² is 4 · 2² / 3.
    found = an.geometry.orientations(an.geometry.line([0, 90, 180, 270], 88))
    assert found.error == pytest.approx(np.sqrt(4 * 2**2 / 3 / 4), rel=1e-3)


def test_the_resultant_of_two_directions_is_the_cosine_between_them():
    assert an.geometry.axial_mean([10, 70]).resultant == pytest.approx(0.5)
