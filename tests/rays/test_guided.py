import numpy as np
import pytest
from scipy.linalg import eigh_tridiagonal

import anisotropy as an
from anisotropy import rays
from rays.exact import zone

SOIL, ROCK = an.Medium.isotropic(900, 300, 1800), an.Medium.isotropic(2500, 1200, 2300)


def test_loves_equation_under_a_free_surface():
    """Each phase velocity gives its frequency in closed form."""

    def frequency(speed, mode):
        inside, outside = np.sqrt(300**-2 - speed**-2), np.sqrt(speed**-2 - 1200**-2)
        ratio = 2300 * 1200**2 * outside / (1800 * 300**2 * inside)
        return (np.arctan(ratio) + mode * np.pi) / (2 * np.pi * 12 * inside)

    speeds = np.array([301.0, 400, 800, 1190])
    for mode in range(3):
        found = rays.guided_modes(
            rays.Layers([SOIL, ROCK], [0, 12]), frequency(speeds, mode), modes=3, free_surface=True
        )
        low, high = (frequency(speeds + step, mode) for step in (-1e-4, 1e-4))
        group = (high - low) / (high / (speeds + 1e-4) - low / (speeds - 1e-4))
        np.testing.assert_allclose(found.phase_velocity[mode], speeds, rtol=1e-9)
        np.testing.assert_allclose(found.group_velocity[mode], group, rtol=2e-5)


def test_a_smooth_zone_by_finite_differences():
    model, omega = zone(rays.Gaussian(0.05, 30), aligned=False), 2 * np.pi * 150
    z, step = np.linspace(-400, 400, 8001, retstep=True)
    shear, between = (
        model._model.moduli(each)[:, 3] for each in (z, np.append(z, 400 + step) - step / 2)
    )
    diagonal = (1 - (between[1:] + between[:-1]) / (omega * step) ** 2) / shear
    beside = between[1:-1] / (omega * step) ** 2 / np.sqrt(shear[1:] * shear[:-1])
    squares, shapes = eigh_tridiagonal(diagonal, beside, select="i", select_range=(7999, 8000))
    group = np.sqrt(squares) / (shapes**2 / shear[:, None]).sum(axis=0)
    found = rays.guided_modes(model, 150, modes=2)
    np.testing.assert_allclose(found.phase_velocity, squares[::-1] ** -0.5, rtol=1e-5)
    np.testing.assert_allclose(found.group_velocity, group[::-1], rtol=1e-5)


def test_what_is_not_trapped():
    guide = rays.Layers([ROCK, SOIL, ROCK], [0, 5, 10])
    assert rays.guided_modes(guide, 5, modes=2).status.tolist() == ["ok", "below_cut_off"]
    with pytest.warns(UserWarning, match="parallel"):
        assert rays.guided_modes(zone(rays.Gaussian(0.05, 30)), 50).status == "not_trapped"
    with pytest.warns(UserWarning, match="free_surface"):
        rays.guided_modes(rays.Layers([SOIL, ROCK], [0, 12]), 50)
