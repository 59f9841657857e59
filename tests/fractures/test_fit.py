import pickle

import numpy as np
import pytest

import anisotropy as an
from anisotropy import fractures
from chance import generator
from cracked import HOST, catalogue, cone, off, rock
from waveforms import axial


def splitting(plane, seed, density=0.05, name=None, **options):
    rng = generator(seed)
    return fractures.Splitting(**catalogue(rock(plane, density), rng, **options), name=name)


@pytest.mark.parametrize(
    ("plane", "density", "poisson", "fill"),
    [
        ((20, 90), 0.04, 0.25, "dry"),
        ((200, 70), 0.08, 0.3, "dry"),
        ((290, 55), 0.06, 0.27, "dry"),
        ((100, 80), 0.08, 0.25, "wet"),
        ((340, 35), 0.04, 0.3, "wet"),
    ],
)
def test_hudsons_model_finds_kachanovs_cracks(plane, density, poisson, fill):
    host = an.Medium.isotropic(3000 * np.sqrt((2 - 2 * poisson) / (1 - 2 * poisson)), 3000, 2650)
    medium = rock(plane, density, host, fill=fill)
    data = catalogue(medium, generator(1))
    found = fractures.fit(fractures.Splitting(**data), host=host, model="hudson", fill=fill)
    (cracks,) = found.solutions[0].sets
    assert off(cracks, plane) < 5
    assert cracks.crack_density["splitting"] == pytest.approx(density, rel=0.2)
    seen = medium.splitting(data["directions"], data["length"])
    misses = (
        axial(data["fast"] - seen.fast) / 10,
        (data["delay"] - seen.delay) / data["delay_error"],
    )
    assert found.methods[0].outliers == pytest.approx(np.sum(np.hypot(*misses) > 3.5), abs=4)


def test_tube_waves_and_steep_rays_together_leave_one_plane():
    plane = (130, 65)
    place = {"survey": an.tubewave.Survey([300, 400], [20, 140]), "depth": 300, "host": HOST}
    ratios = an.tubewave.ratio(*plane, **place)
    tubes = fractures.TubeWaves(ratios, errors=0.05 * abs(ratios), **place)
    found = fractures.fit([tubes, splitting(plane, 0, count=30, widest=1)], host=HOST)
    assert len(found.alone["tubewave"].solutions) >= 2
    assert found.alone["splitting"].contains(130, [55, 65, 85]).all()
    ((cracks,),) = (each.sets for each in found.solutions)
    assert off(cracks, plane) < 2 and cracks.extent < 6
    assert not found.conflicts


def test_two_rocks_are_a_conflict_and_the_odd_one_is_named():
    data = [
        splitting((130, 65), 1, name="a", count=40),
        splitting((130, 65), 2, name="b", count=40),
    ]
    data.append(fractures.Planes(generator(0).normal(160, 5, 30), 60, name="odd"))
    with pytest.warns(UserWarning, match="disagree.*a and odd"):
        found = fractures.fit(data, host=HOST)
    assert found.conflicts == (("a", "odd"), ("b", "odd"))
    assert not found.solutions and found.to_frame().empty
    assert off(found.alone["odd"].solutions[0].sets[0], (160, 60)) < 3
    with pytest.raises(ValueError, match="conflict"):
        found.contains(0, 0)
    assert "Conflict" in an.plot.fracture_fit(found).get_suptitle()
    with pytest.warns(UserWarning, match="disagree"):
        assert fractures.fit(data[1:], host=HOST, force=True).solutions


def test_two_rocks_in_one_catalogue_are_not_averaged():
    rng = generator(0)
    both = catalogue(rock((130, 80)), rng, 100), catalogue(rock((50, 80)), rng, 60)
    data = {
        name: np.concatenate([each[name] for each in both])
        for name in both[0]
        if name != "fast_error"
    }
    with pytest.warns(UserWarning, match="another rock"):
        found = fractures.fit(fractures.Splitting(**data, fast_error=10), host=HOST)
    assert off(found.solutions[0].sets[0], (130, 80)) < 5


def test_scales_have_their_own_density_unless_they_are_tied():
    def data(scale):
        rng = generator(3)
        return [
            fractures.Splitting(**catalogue(rock((130, 65), density), rng, 40), scale=each)
            for density, each in ((0.03, "deep"), (0.06, scale))
        ]

    (cracks,) = fractures.fit(data("shallow"), host=HOST).solutions[0].sets
    assert cracks.crack_density == pytest.approx({"deep": 0.03, "shallow": 0.06}, rel=0.12)
    with pytest.warns(UserWarning, match="splitting and splitting 2"):
        assert not fractures.fit(data("deep"), host=HOST).solutions


def test_a_second_set_is_asked_for_only_where_there_is_one():
    assert not fractures.fit(splitting((130, 65), 4), host=HOST).second_set
    planes = (130, 80), (20, 50)
    medium = an.cracks.kachanov(HOST, [0.06, 0.03], normal=[an.geometry.pole(*p) for p in planes])
    directions, rng = an.fabric.sphere_directions(), generator(0)
    speeds = rng.normal(medium.waves(directions).phase_velocity[:, 0], 5)
    picks = rng.normal(np.repeat(planes, 30, axis=0), 4)
    data = [fractures.Core(directions, speeds, errors=5), fractures.Planes(*picks.T)]
    with pytest.warns(UserWarning, match="scatter|layered"):
        assert fractures.fit(data[0], host=HOST).second_set
    found = fractures.fit(data, host=HOST, sets=2)
    assert found.second_set and not found.conflicts
    for index, (plane, density) in enumerate(zip(planes, (0.06, 0.03), strict=True)):
        cracks = found.solutions[0].sets[index]
        assert off(cracks, plane) < 2 and found.contains(*plane, index=index)
        assert cracks.crack_density["core"] == pytest.approx(density, rel=0.1)


def test_nulls_are_evidence():
    # One ray gives the strike. Rays that lean south see no splitting, so the pole lies that way.
    rays = an.geometry.line([0, 180, 175, 185], [90, 45, 45, 45])
    seen = rock((0, 45)).splitting(rays, 4000)
    options = {"fast_error": 3, "delay_error": 0.005, "null": [False, True, True, True]}
    found = fractures.fit(
        fractures.Splitting(rays, 4000, seen.fast, seen.delay, **options), host=HOST
    )
    assert found.contains([0, 180], 45).tolist() == [True, False]


def test_only_nulls_bound_the_density():
    rays = cone(generator(0), 40, 60)
    data = fractures.Splitting(rays, 4000, np.nan, np.nan, null=True, delay_error=0.005)
    (cracks,) = fractures.fit(data, host=HOST).solutions[0].sets
    low, high = cracks.crack_density_range["splitting"]
    assert low == 0 and high < 0.02 and cracks.extent > 80


def test_angles_are_axes_and_results_do_not_depend_on_workers():
    data = catalogue(rock((130, 65)), generator(5))
    one = fractures.fit(fractures.Splitting(**data), host=HOST)
    two = pickle.loads(
        pickle.dumps(fractures.fit(fractures.Splitting(**data), host=HOST, workers=2))
    )
    assert one.to_frame().equals(two.to_frame())
    data |= {"fast": data["fast"] + 180, "directions": -data["directions"]}
    turned = fractures.fit(fractures.Splitting(**data), host=HOST).solutions[0].sets[0]
    assert off(one.solutions[0].sets[0], (turned.dip_direction, turned.dip)) < 0.05


def test_the_map_of_the_region_agrees_with_contains():
    found = fractures.fit(splitting((130, 65), 6, count=15), host=HOST)
    direction, dip = np.meshgrid(np.arange(110, 150), np.arange(45, 85))
    inside = found.contains(direction, dip)
    assert inside.sum() > 20
    assert (found.region()[dip, direction] != inside).sum() < 0.1 * inside.sum()


@pytest.mark.parametrize("error", [2, 0.1])
def test_errors_that_are_too_small_are_widened(error):
    data = catalogue(rock((130, 65)), generator(7), outliers=0)
    with pytest.warns(UserWarning, match="scatter"):
        found = fractures.fit(fractures.Splitting(**data | {"fast_error": error}), host=HOST)
    assert found.methods[0].widening == pytest.approx(10 / error, rel=0.2)
    assert found.solutions[0].sets[0].crack_density["splitting"] == pytest.approx(0.05, rel=0.06)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"host": None}, "give a host"),
        ({"host": rock((0, 0)), "model": "hudson"}, "isotropic"),
        ({"crack_depth": "deep"}, "fit"),
        ({"sets": 3}, "sets"),
        ({"model": "eshelby"}, "kachanov"),
        ({"fill": ["dry", "wet"]}, "one for each"),
        ({"random": {"core": 1}}, "splitting"),
        ({"level": 95}, "0.95"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(ValueError, match=words):
        fractures.fit(splitting((0, 90), 0), **{"host": HOST} | options)


def precise_vertical_waves(rng):
    fast, gamma = rng.normal(40, 0.03, 12), rng.normal(0.015, 2e-5, 12)
    data = fractures.Alford(fast, gamma, fast_error=0.03, gamma_error=2e-5)
    return fast.mean(), fractures.fit(data, host=HOST)


def test_precise_vertical_waves_still_leave_the_dip_free():
    strike, found = precise_vertical_waves(generator(0))
    assert found.solutions[0].sets[0].extent > 60
    held = found.contains(np.add(strike, [90, 90, 270, 100]), [45, 85, 33, 60])
    assert held.tolist() == [True] * 3 + [False]


def test_every_solution_of_vertical_waves_leaves_the_dip_free():
    for seed in range(8):
        _, found = precise_vertical_waves(generator(seed))
        assert all(each.sets[0].extent > 60 for each in found.solutions)


def test_directions_alone_give_no_density():
    log = fractures.Log(0, 0, [39, 40, 41], np.nan, fast_error=1)
    assert np.isnan(fractures.fit(log, host=HOST).solutions[0].sets[0].crack_density["log"])
