import numpy as np
import pytest
from numpy.testing import assert_allclose

import anisotropy as an

WATER, ROCK = an.reflection.Liquid(1480, 1030), an.Medium.isotropic(4000, 2200, 2500)
CRACKED = an.cracks.hudson(ROCK, 0.08, normal=(1, 2, 0.5))
ANGLES = np.arange(0.0, 90, 1.7)


@pytest.mark.parametrize(("lower", "vs"), [(ROCK, 2200), (an.reflection.Liquid(4000, 2500), 1e-9)])
def test_the_impedances_of_a_floor(lower, vs):
    p = np.sin(np.radians(ANGLES)) / 1480
    own, by_p, by_s = (
        density / np.emath.sqrt(speed**-2 - p**2)
        for density, speed in ((1030, 1480.0), (2500, 4000.0), (2500, vs))
    )
    floor = by_s + (by_p - by_s) * (1 - 2 * (vs * p) ** 2) ** 2
    found = an.reflection.coefficients(WATER, lower, ANGLES, 30)
    assert_allclose(found.reflected[:, 0], (floor - own) / (floor + own), atol=1e-10)
    assert not found.reflected[:, 1:].any()


@pytest.mark.parametrize(
    ("sides", "wave"),
    [((WATER, CRACKED), "P"), *(((CRACKED, WATER), w) for w in ("P", "S1", "S2"))],
)
def test_energy_balances(sides, wave):
    found = an.reflection.coefficients(*sides, ANGLES[:45], 70, incident=wave)
    assert_allclose((found.reflected_energy + found.transmitted_energy).sum(axis=1), 1)


def test_no_shear_wave_comes_through_water():
    with pytest.raises(an.InputError, match="no shear wave"):
        an.reflection.coefficients(WATER, ROCK, 10, 0, incident="SV")


def test_the_command(tmp_path, command):
    sides = ("upper", 1480, 0, 1030), ("lower", 4000, 2200, 2500)
    text = "[{}]\nvp_m_s = {}\nvs_m_s = {}\ndensity_kg_m3 = {}\n"
    (tmp_path / "a.toml").write_text("".join(text.format(*each) for each in sides))
    command("reflect", tmp_path / "a.toml", "--step 15 --azimuth-step 90 --out", tmp_path)
    table = an.io.read_results(tmp_path / "coefficients.csv")
    assert set(table["incident"]) == {"P"}
    assert table["reflected_p_real"][0] == pytest.approx((1e7 - 1524400) / (1e7 + 1524400))
