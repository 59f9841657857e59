import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anisotropy import geometry
from chance import generator


@given(st.floats(1, 359), st.floats(1, 89))
def test_lines_and_poles(azimuth, angle):
    down_dip, pole = geometry.line(azimuth, angle), geometry.pole(azimuth, angle)
    assert down_dip @ pole == pytest.approx(0, abs=1e-12)
    assert pole[2] < 0 < down_dip[2]
    for sign in 1, -3:
        assert geometry.trend_plunge(sign * down_dip) == pytest.approx((azimuth, angle))
        assert geometry.dip_direction_dip(sign * pole) == pytest.approx((azimuth, angle))
    frame = np.vstack([geometry.transverse_axes(down_dip), down_dip])
    np.testing.assert_allclose(frame @ frame.T, np.eye(3), atol=1e-12)
    assert np.linalg.det(frame) > 0


@pytest.mark.parametrize("count", [4, 30])
def test_the_axial_mean_and_its_error_across_the_wrap(count):
    rng = generator(0)
    found = geometry.axial_mean(
        rng.normal(88, 12, (3000, count)) + 180 * rng.integers(-2, 2, count)
    )
    assert 0.93 < np.mean(np.abs(geometry.wrap_axial(found.mean - 88)) < 2 * found.error) < 0.97


def test_axial_means_that_do_not_exist():
    assert np.isnan([geometry.axial_mean(x).mean for x in ([], [np.nan], [0, 90])]).all()
    assert np.isnan(geometry.axial_mean([10, np.nan]).error)
