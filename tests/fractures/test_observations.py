"""Exact data from each method's own forward model give back the rock."""

import numpy as np
import pytest

import anisotropy as an
from anisotropy import fractures
from chance import generator
from cracked import HOST, cone, off, rock

PLANE = (130, 65)


def best(data, **options):
    return fractures.fit(data, host=HOST, **options).solutions[0]


@pytest.mark.parametrize("fill", ["dry", "wet"])
@pytest.mark.parametrize("model", ["kachanov", "hudson"])
def test_splitting(model, fill):
    order = {"order": 2} if model == "hudson" else {}
    medium = getattr(an.cracks, model)(
        HOST, 0.05, normal=an.geometry.pole(*PLANE), fill=fill, **order
    )
    rays = cone(generator(0), 20)
    seen = medium.splitting(rays, 4000)
    data = fractures.Splitting(rays, 4000, seen.fast, seen.delay, fast_error=3, delay_error=0.002)
    found = best(data, model=model, fill=fill)
    assert off(found.sets[0], PLANE) < 0.1
    np.testing.assert_allclose(found.medium("splitting").stiffness, medium.stiffness, atol=3e7)


def test_a_log_along_a_turning_hole():
    azimuth, inclination = np.linspace(0, 200, 15), np.linspace(10, 88, 15)
    waves = rock(PLANE).waves(an.geometry.line(azimuth, 90 - inclination))
    fast, slow = waves.phase_velocity[:, 1:].T
    trend, plunge = an.geometry.trend_plunge(waves.polarization[:, 1])
    data = fractures.Log(
        *(azimuth, inclination, trend, 200 * (fast - slow) / (fast + slow)),
        **{"fast_plunge": plunge, "fast_error": 2, "anisotropy_error": 0.1},
    )
    (cracks,) = best(data).sets
    assert off(cracks, PLANE) < 0.1
    assert cracks.crack_density["log"] == pytest.approx(0.05, rel=0.002)


def test_alford_gives_the_strike_and_leaves_the_dip_open():
    # For upright dry cracks, (fast / slow)² = 1 + 16 (1 - ν) e / (3 (2 - ν)).
    poisson = (5200**2 - 2 * 3000**2) / (2 * (5200**2 - 3000**2))
    gamma = np.sqrt(1 + 16 * (1 - poisson) * 0.05 / (3 * (2 - poisson))) - 1
    line = fractures.Alford(40, gamma, fast_error=2, gamma_error=0.001)
    alone = fractures.fit(line, host=HOST)
    assert alone.contains([130, 130, 310, 150], [90, 60, 60, 90]).tolist() == [1, 1, 1, 0]
    (cracks,) = best([line, fractures.Planes(130, 90, errors=0.5)]).sets
    assert cracks.crack_density["alford"] == pytest.approx(0.05, rel=0.002)


def test_travel_times_agree_with_traced_rays():
    sources, medium = 300 * cone(generator(1), 12, 85), rock(PLANE, random=0.1)
    p, sv, sh = (
        an.rays.travel_times(medium, sources, [[0, 0, 0]], wave=wave).time[:, 0]
        for wave in ("P", "SV", "SH")
    )
    waves = [["P"], ["SV"], ["SH"], ["SV-SH"]]
    data = fractures.TravelTimes(sources, [0, 0, 0], [p, sv, sh, sv - sh], wave=waves, errors=1e-4)
    found = fractures.fit(data, host=HOST)
    table = found.predictions()
    np.testing.assert_allclose(table.predicted, table.observed, atol=3e-6)
    assert off(found.solutions[0].sets[0], PLANE) < 0.1
    assert found.solutions[0].random["times"] == pytest.approx(0.1, rel=0.002)


def test_a_core_far_past_hudsons_range():
    directions = an.fabric.sphere_directions()
    speeds = rock(PLANE, 0.4, random=1.7).waves(directions).phase_velocity
    found = best(fractures.Core(directions[:, None], speeds, wave=["P", "S1", "S2"], errors=10))
    assert off(found.sets[0], PLANE) < 0.1
    assert (found.sets[0].crack_density["core"], found.random["core"]) == pytest.approx(
        (0.4, 1.7), rel=0.002
    )


def test_planes_give_their_mean_pole_across_the_vertical():
    rng = generator(2)
    poles = an.geometry.pole(40, 88) + rng.normal(0, 0.12, (200, 3))
    poles /= np.linalg.norm(poles, axis=1, keepdims=True)
    mean = an.geometry.dip_direction_dip(np.linalg.eigh(poles.T @ poles)[1][:, 2])
    (cracks,) = best(fractures.Planes(*an.geometry.dip_direction_dip(poles))).sets
    assert off(cracks, mean) < 0.2
    assert cracks.dip_error == pytest.approx(np.degrees(0.12) / np.sqrt(200), rel=0.15)


@pytest.mark.parametrize("signed", [False, True])
def test_tube_waves_allow_what_their_own_inversion_does(signed):
    place = {"survey": an.tubewave.Survey([300, 400], [20, 140]), "depth": 300, "host": HOST}
    ratios = an.tubewave.ratio(*PLANE, **place)
    place |= {"errors": 0.03 * abs(ratios), "signed": signed}
    own = an.tubewave.invert(ratios, **place).solutions
    found = [each.sets[0] for each in fractures.fit(fractures.TubeWaves(ratios, **place)).solutions]
    assert len(found) == len(own)
    assert all(min(off(f, (s.dip_direction, s.dip)) for f in found) < 0.3 for s in own)


RAYS = np.eye(3)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: fractures.Splitting(RAYS, 4000, [1, 2], 0.1), "broadcast"),
        (lambda: fractures.Splitting(RAYS, 4000, np.nan, np.nan), "no usable"),
        (lambda: fractures.Splitting(RAYS, 4000, 0, -0.1), "negative"),
        (lambda: fractures.Splitting(RAYS, 4000, 0, 0.1, fast_error=[1, 0, 1]), "above zero"),
        (lambda: fractures.Splitting(RAYS, 4000, 0, 0.1, null=True), "least delay"),
        (lambda: fractures.Splitting(RAYS, 4, 0, 0.1), "length in metres"),
        (lambda: fractures.Splitting(RAYS, 4000, 0, 0.1), "give the errors"),
        (lambda: fractures.Alford(0, 4), "fraction"),
        (lambda: fractures.Alford(np.zeros(1_000_001), 0.1), "over the limit"),
        (lambda: fractures.Core(RAYS, 4.5), "km/s"),
        (lambda: fractures.Core(RAYS, 4500, wave="SV"), "S1"),
        (lambda: fractures.TravelTimes(300 * RAYS, [0, 0, 0], 80), "seconds and metres"),
        (lambda: fractures.Planes(10, 100), "0 to 90"),
        (lambda: [], "1 to 16"),
    ],
)
def test_bad_observations(make, words):
    with pytest.raises(ValueError, match=words):
        best(make())
