import numpy as np
import pytest

import anisotropy as an
from chance import generator
from rocks import triclinic

SHALE = an.Medium.from_thomsen(3000, 1500, 2400, epsilon=0.2, delta=0.07, gamma=0.15)


def test_linear_slip_is_the_limit_of_a_thin_soft_layer():
    soft, share, normal = an.Medium.isotropic(60, 25, 2400), 1e-5, an.geometry.pole(40, 65)
    layered = an.Medium.from_layers([SHALE, soft], [1, share], normal=normal)
    slipped = an.cracks.linear_slip(SHALE, *share / soft.stiffness[[2, 3], [2, 3]], normal=normal)
    np.testing.assert_allclose(slipped.stiffness, layered.stiffness, atol=1e6)
    assert np.abs(slipped.stiffness - SHALE.stiffness).max() > 1e8


def test_tsvankins_parameters_of_a_layered_rock_are_thomsens():
    found = SHALE.tsvankin()
    assert [found.epsilon1, found.delta2, found.gamma1, found.delta3] == pytest.approx(
        [0.2, 0.07, 0.15, 0]
    )
    with pytest.raises(an.InputError, match="orthorhombic"):
        triclinic(0).tsvankin()


def test_no_axis_is_nearer_than_the_nearest():
    rock = triclinic(2)
    nearest = rock.nearest_transverse()
    weights = np.outer(*[[1, 1, 1, 2, 2, 2]] * 2)

    def distance(axis):
        turns = [rock.rotated(an.geometry.rotation(axis, 45 * k)).stiffness for k in range(8)]
        return (
            np.sum(weights * (rock.stiffness - np.mean(turns, axis=0)) ** 2)
            / np.sum(weights * rock.stiffness**2)
        ) ** 0.5

    assert distance(nearest.axis) == pytest.approx(nearest.distance)
    assert min(map(distance, generator(0).normal(size=(150, 3)))) >= nearest.distance


def test_gassmanns_equation():
    dry, mineral, fluid = an.Medium.isotropic(3000, 1900, 2100), 37e9, 2.2e9
    wet = dry.saturated(
        porosity=0.2, fluid_modulus=fluid, fluid_density=1000, mineral_modulus=mineral
    )
    before, after = (each.stiffness[:3, :3].mean() for each in (dry, wet))
    assert after / (mineral - after) == pytest.approx(
        before / (mineral - before) + fluid / (0.2 * (mineral - fluid))
    )
    assert (wet.stiffness[3, 3], wet.density) == pytest.approx((dry.stiffness[3, 3], 2300))


@pytest.mark.parametrize("way", [1, -1])
def test_a_running_average_is_that_of_its_layers(way):
    vp, vs, density = generator(0).uniform(
        [[3e3], [1400], [2200]], [[5e3], [2400], [2700]], (3, 60)
    )
    vs[45:] = np.nan
    found = an.medium.backus(way * 0.5 * np.arange(60), vp, vs, density, length=10)
    layers = list(map(an.Medium.isotropic, vp[10:31], vs[10:31], density[10:31]))
    expected = an.Medium.from_layers(layers, [0.5, *[1] * 19, 0.5]).thomsen()
    for name in "vp", "vs", "epsilon", "delta", "gamma":
        assert getattr(found, name)[20] == pytest.approx(getattr(expected, name))
    assert found.status[[0, 44, 46]].tolist() == ["ok", "ok", "too_few"]
