import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from anisotropy.cracks import Fill, from_velocities, hudson, kachanov
from rocks import from_lame, oroville

SANDSTONE = from_lame(51e9 * 0.2 / (1.2 * 0.6), 51e9 / 2.4, 2240)


def assert_constants(medium, tolerance, **expected):
    found = {name: medium.stiffness[int(name[1]) - 1, int(name[2]) - 1] / 1e9 for name in expected}
    assert found == pytest.approx(expected, abs=tolerance)


def test_hudsons_published_values():
    assert_constants(
        hudson(oroville(), 0.05), 6e-4, c11=58.148, c33=33.961, c13=25.724, c44=9.936, c66=11
    )
    dry = hudson(an.Medium.isotropic(4500, 2530, 2800), 0.07, normal=(1, 0, 0), order=2)
    assert_constants(dry, 2e-4, c11=37.915, c33=54.1587, c13=13.9456, c44=17.9225, c55=15.3125)
    water = Fill(bulk_modulus=2.25e9, aspect_ratio=1e-4)
    wet = hudson(an.Medium.isotropic(5800, 3349, 2600), 0.1, normal=(1, 0, 0), fill=water, order=2)
    assert_constants(
        wet, 0.02, c11=87.322, c22=87.448, c23=29.126, c12=29.095, c44=29.161, c55=23.240
    )


def test_the_limits_of_a_fill():
    for fill, modulus in ("dry", 0), ("wet", 2e9):
        given = Fill(bulk_modulus=modulus, aspect_ratio=1e-9)
        np.testing.assert_allclose(
            *(hudson(SANDSTONE, 0.05, fill=f).stiffness for f in (fill, given)), rtol=1e-6
        )


def test_hudsons_range():
    with pytest.raises(ValueError, match="unstable.*kachanov"):
        hudson(oroville(), 0.08)
    with pytest.warns(UserWarning, match="holds up to"):
        hudson(SANDSTONE, 0.12)
    with pytest.warns(UserWarning, match="turned"):
        hudson(oroville(), 0.07, order=2)
    with pytest.raises(ValueError, match="isotropic"):
        hudson(hudson(SANDSTONE, 0.05), 0.01)


@pytest.mark.parametrize("fill", ["dry", "wet"])
def test_the_two_models_agree_for_few_cracks_in_several_sets(fill):
    sets = {"crack_density": [1e-5, 2e-5], "normal": [[1, 2, 3], [0, -1, 1]], "fill": fill}
    changes = [
        model(SANDSTONE, **sets).stiffness - SANDSTONE.stiffness for model in (hudson, kachanov)
    ]
    np.testing.assert_allclose(*changes, atol=1e-3 * np.abs(changes[0]).max())


def test_random_cracks_give_walshs_bulk_modulus_and_equal_many_sets():
    medium = kachanov(SANDSTONE, random=0.5)
    bulk = [each.stiffness[:3, :3].mean() for each in (SANDSTONE, medium)]
    assert bulk[0] / bulk[1] == pytest.approx(1 + 16 / 9 * (1 - 0.2**2) / (1 - 0.4) * 0.5)
    icosahedron = [
        np.roll([0, 1, sign * (1 + 5**0.5) / 2], k) for k in range(3) for sign in (1, -1)
    ]
    np.testing.assert_allclose(
        kachanov(SANDSTONE, [0.5 / 6] * 6, normal=icosahedron).stiffness, medium.stiffness, atol=1
    )
    normal = an.geometry.pole(30, 60)
    by_tensor = kachanov(SANDSTONE, tensor=0.1 * np.eye(3) + 0.2 * np.outer(normal, normal))
    np.testing.assert_allclose(
        by_tensor.stiffness, kachanov(SANDSTONE, 0.2, normal=normal, random=0.3).stiffness, atol=1
    )


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("numerical", [[1.780, 0.286, 0.078], [0.436, 0.059, 0.063]]),
        ("analytic", [[1.772, 0.258, 0.040], [0.435, 0.058, 0.061]]),
    ],
)
def test_the_tcdp_densities(method, expected):
    found = from_velocities(SANDSTONE, [2285, 3910, 4601], [1825, 3536, 3999], method=method)
    np.testing.assert_allclose([found.random, found.aligned], expected, atol=6e-4)


@given(st.floats(0, 5), st.floats(0.001, 2), st.floats(1.2, 4))
def test_the_numerical_method_inverts_kachanov(random, aligned, vp_vs):
    host = an.Medium.isotropic(5000, 5000 / vp_vs, 2500)
    speeds = (
        kachanov(host, aligned, random=random, fourth_rank=False).waves(np.eye(3)).phase_velocity
    )
    rock = kachanov(host, aligned, random=random, fourth_rank=False).stiffness
    assert speeds[0, 0] == pytest.approx(np.sqrt(rock[0, 0] / 2500))
    found = from_velocities(host, speeds[0, 0], np.sqrt(rock[2, 2] / 2500))
    assert (found.random, found.aligned) == pytest.approx((random, aligned), abs=1e-8)


def test_impossible_velocities():
    found = from_velocities(SANDSTONE, [np.nan, 3000, 6000], [3000, 3100, 3000])
    assert found.status.tolist() == ["missing", "v_min_above_v_max", "faster_than_host"]
    assert np.isnan(found.aligned).all()
    with pytest.raises(ValueError, match="km/s"):
        from_velocities(SANDSTONE, 3.9, 3.5)
