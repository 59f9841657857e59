import numpy as np
import pytest

import anisotropy as an
from anisotropy import borehole, geometry
from chance import generator
from waveforms import axial


def test_the_published_directions():
    found = borehole.structural_fast(45, 45, [0, 90, 180, 270], 45)
    np.testing.assert_allclose(
        [found.trend, found.plunge],
        [[292.5, 157.5, 202.5, 247.5], [20.94, 20.94, 42.73, 42.73]],
        atol=0.005,
    )
    beds, stress = borehole.structural_fast(35, 54, 225, 39), borehole.stress_fast(35, 54, 20)
    assert [beds.trend, beds.plunge, stress.trend, stress.plunge] == pytest.approx(
        [291.35, 18, 200, 53.05], abs=0.005
    )
    assert borehole.structural_fast(45, 39, 225, 39).status == "undefined"


def test_the_reverse():
    found = borehole.structural_fast([35, 140, 260], 54, 225, 39)
    np.testing.assert_allclose(borehole.allowed_dip(found.trend, found.plunge, 225), 39)
    plane = borehole.best_plane(found.trend, found.plunge)
    assert (plane.dip_direction, plane.dip) == pytest.approx((225, 39))
    assert borehole.stress_azimuth(200, 53) == 20
    with pytest.raises(ValueError, match="too alike"):
        borehole.best_plane([10, 10], [5, 5])


def test_a_tools_angle_in_geographic_axes():
    turn = np.arange(5.0, 360, 10)
    expected = 35 + np.degrees(np.arctan2(np.sin(np.radians(turn)), np.cos(np.radians(turn)) / 2))
    found = borehole.fast_direction(turn - 20, hole_azimuth=35, inclination=60, relative_bearing=20)
    np.testing.assert_allclose(axial(found.trend - expected), 0, atol=1e-9)
    upright = borehole.fast_direction(
        30, hole_azimuth=np.nan, inclination=0, relative_bearing=123, pad_azimuth=40
    )
    assert axial(upright.trend) == pytest.approx(70)


def test_anisotropy_along_a_hole_and_fracture_counts():
    shale = an.Medium.from_thomsen(4000, 2000, 2500, gamma=0.105)
    np.testing.assert_allclose(
        borehole.anisotropy_along(shale, 0, [0, 90]), [0, 200 * 0.1 / 2.1], atol=1e-9
    )
    found = borehole.fracture_counts([1, 2, 25], 0, [0, 60, 90])
    np.testing.assert_allclose([found.count, found.corrected], [[2, 0, 1], [3, 0, 10]])


def test_orientation_statistics():
    rng = generator(0)
    np.testing.assert_allclose(
        geometry.orientations(rng.normal(size=(20000, 3))).eigenvalues, 1 / 3, atol=0.01
    )
    poles = geometry.pole([90, 270, 90, 270, 0], [85, 85, 80, 80, 10])
    found = geometry.orientations(
        poles, [11, 12, 13, 14, 35], length=10, method="fisher", min_count=4, min_eigenvalue=0.9
    )
    assert (found.top.tolist(), found.kept.tolist()) == ([10, 20, 30], [True, False, False])
    np.testing.assert_allclose(abs(found.mean[0]), [0, 1, 0], atol=1e-12)


def test_each_verdict():
    depths = np.arange(0, 50, 0.5)
    beds = [[z, 110 if 20 < z < 30 else 225, 60] for z in np.arange(0.5, 50)]
    found = borehole.verdicts(
        depths, np.repeat([20, -45, 20, 75, np.nan], 20), beds=beds, stress_azimuth=25
    )
    assert found.verdict.tolist() == ["stress", "structure", "ambiguous", "neither", "no_data"]


@pytest.mark.parametrize("spacing", [3, 17])
def test_sparse_beds_do_not_pass_for_stress(spacing):
    depths = np.arange(0, 200, 0.5)
    beds = [[z, 200, 60] for z in np.arange(61, 200, spacing)]
    found = borehole.verdicts(depths, np.where(depths < 60, 20, -70), beds=beds)
    assert found.stress_azimuth == pytest.approx(20)
    assert set(found.verdict[6:]) <= {"structure", "ambiguous"}
