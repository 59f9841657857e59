import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from anisotropy import tubewave
from anisotropy.examples._kent_cliffs import RATIOS, ROCKS, SHOTS
from anisotropy.geometry._poles import angle_between
from chance import at_least, generator
from tubewave.sections import HOST, SURVEY

THREE = {"survey": tubewave.Survey([500, 400, 600], [210, 110, 330]), "depth": 300, "host": HOST}
FIVE = THREE | {"survey": SURVEY}


def kent(depth):
    survey = tubewave.Survey(*np.array([shot[1:] for shot in SHOTS]).T)
    return {"survey": survey, "depth": depth, "host": an.Medium.isotropic(*ROCKS[depth])}


def test_the_synthetic_survey():
    true = tubewave.ratio(180, 45, **FIVE)[:4]
    np.testing.assert_allclose(true, [-2.3082, -0.6414, -1.1405, 8.8555], atol=1e-4)
    found = tubewave.best_nodes(np.outer([1.05, 0.95, 1.1, 0.9], true[1:]), **THREE)
    assert (found.dip_direction.tolist(), found.dip.tolist()) == (
        [181, 179, 182, 178],
        [44, 46, 43, 47],
    )
    assert tubewave.tube_velocity(HOST) == pytest.approx(1415, abs=0.5)


@pytest.mark.parametrize(
    ("coupling", "nodes", "misfits"),
    [
        (
            "published",
            [331, 18, 341, 27, 357, 84, 357, 84, 357, 50, 357, 53],
            [25, 217, 915, 56, 935, 1206],
        ),
        (
            "physical",
            [278, 20, 178, 89, 174, 81, 176, 84, 347, 76, 350, 80],
            [26, 78, 52, 47, 8, 70],
        ),
    ],
)
def test_kent_cliffs(coupling, nodes, misfits):
    found = [
        tubewave.best_nodes(ratios, coupling=coupling, **kent(depth))
        for (depth, _), ratios in RATIOS.items()
    ]
    assert [angle for each in found for angle in (each.dip_direction, each.dip)] == nodes
    assert [round(1e4 * each.misfit) for each in found] == misfits


@pytest.mark.parametrize(
    ("depth", "plane", "printed", "share"),
    [
        (232, (331, 18), [0.37, 1.37, 4.11], 0.04),
        (287, (357, 84), [1, 1.41, 1.62], 0.01),
        (513, (357, 50), [2.72, 0.76, 3.34], 0.01),
    ],
)
def test_table_4(depth, plane, printed, share):
    assert abs(tubewave.ratio(*plane, coupling="published", **kent(depth))) == pytest.approx(
        printed, rel=share, abs=0.01
    )


def test_refined_solutions_change_places():
    first, second, *_ = tubewave.invert(RATIOS[232, "rms"], **kent(232)).solutions
    assert [first.dip_direction, first.dip, second.dip_direction, second.dip] == pytest.approx(
        [177.7, 81.6, 277.8, 19.6], abs=0.06
    )


@given(st.integers(0, 999), st.booleans())
def test_the_map_equals_equation_10(seed, signed):
    rng = generator(seed)
    survey = tubewave.Survey(*rng.uniform([50, 0, -600], [600, 360, 50], (4, 3)).T)
    ratios, weights = rng.standard_cauchy((3, 4)), rng.uniform(0, 2, 4)
    ratios[0, 1], ratios[1, 2], ratios[2] = np.nan, np.inf, np.nan
    place = {"survey": survey, "depth": 300, "host": HOST}
    angles = [
        np.arctan(x if signed else abs(x))
        for x in (tubewave.ratio(np.arange(360), np.arange(91)[:, None], **place), ratios)
    ]
    expected = np.nansum(
        ((angles[0] - angles[1][:2, None, None] + np.pi / 2) % np.pi - np.pi / 2) ** 2 * weights,
        axis=-1,
    )
    found = tubewave.misfit(ratios, signed=signed, weights=weights, workers=2, **place)
    np.testing.assert_allclose(found[:2], expected, atol=1e-9, rtol=0)
    best = tubewave.best_nodes(ratios, signed=signed, weights=weights, **place)
    np.testing.assert_array_equal(best.misfit, found.min(axis=(1, 2)))
    assert best.status.tolist() == ["ok", "ok", "no_ratios"]


def test_a_shot_from_below_mirrors_one_from_above():
    above, below = (tubewave.Survey(200, 30, elevation) for elevation in (0, -600))
    assert tubewave.ratio(70, 40, **THREE | {"survey": above}) == pytest.approx(
        tubewave.ratio(250, 40, **THREE | {"survey": below})
    )


def test_singular_and_weak_surveys():
    with pytest.raises(ValueError, match="vertical or horizontal"):
        tubewave.ratio(0, 0, **THREE | {"survey": tubewave.Survey(200, 0, -300)})
    shale = an.Medium.isotropic(2074, 869, 2000)
    resonant = tubewave.Survey(
        1, 0, inclination=np.degrees(np.arccos(869 / tubewave.tube_velocity(shale)))
    )
    with pytest.raises(ValueError, match="resonance"):
        tubewave.ratio(0, 0, survey=resonant, depth=300, host=shale)
    with pytest.warns(UserWarning, match="one line"):
        assert not tubewave.invert(
            [1, 2], **THREE | {"survey": tubewave.Survey([200, 400], [30, 210])}
        ).constrained


def test_the_region_holds_the_truth():
    rng, held = generator(0), []
    for index in range(60):
        plane = rng.uniform(0, 360), np.degrees(np.arccos(rng.uniform()))
        ratios = tubewave.ratio(*plane, **THREE) * (1 + rng.normal(0, 0.1, 3))
        held.append(
            tubewave.invert(ratios, errors=0.1 * abs(ratios), signed=index % 2, **THREE).contains(
                *plane
            )
        )
    assert at_least(held, 0.926)  # benchmarks/coverage_tubewave.py has enough trials for the band


def test_resolution_foretells_the_scatter_and_the_best_shot():
    draws = tubewave.ratio(180, 45, **FIVE) * (1 + generator(0).normal(0, 0.1, (25, 5)))
    best = [each.solutions[0] for each in tubewave.invert(draws, errors=0.1 * abs(draws), **FIVE)]
    off = [
        angle_between(an.geometry.pole(s.dip_direction, s.dip), an.geometry.pole(180, 45))
        for s in best
    ]
    assert np.sqrt(np.mean(np.square(off))) == pytest.approx(
        1.15 * tubewave.resolution(**FIVE)[45, 180], rel=0.35
    )
    line = THREE | {"survey": tubewave.Survey([200, 400], [0, 180])}
    assert tubewave.next_shot(tubewave.Survey(300, [0, 10, 90]), **line).best.tolist() == [
        False,
        False,
        True,
    ]
