"""First arrivals against closed forms, and against slow searches that share no code with them."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from scipy.optimize import minimize

import anisotropy as an
from anisotropy import rays
from chance import generator
from rays.exact import RECEIVERS, SOURCES, zone
from rocks import triclinic

TILT = an.geometry.line(70, 50)


def plain(vp):
    return an.Medium.isotropic(vp, vp / 2, 2200)


def at(north, depth, east=0):
    return np.stack(np.broadcast_arrays(north, east, depth), axis=-1).astype(float)


def section(speeds, spacing, **options):
    return rays.Grid(speeds, speeds / 2, origin=(0, 0, 0), spacing=spacing, **options)


def refraction(speeds, thicknesses, offsets):
    """The textbook's lines of time against offset, and the least of them."""
    lines = [
        offsets / v
        + sum(2 * h * np.sqrt(u**-2 - v**-2) for u, h in zip(speeds[:n], thicknesses, strict=False))
        for n, v in enumerate(speeds)
    ]
    return np.min(lines, axis=0)


def test_head_waves_of_three_layers():
    speeds, offsets = [600.0, 1700.0, 4200.0], np.linspace(1, 200, 40)
    found = rays.first_arrivals(
        rays.Layers(map(plain, speeds), [0, 4, 19]), [0, 0, 0], at(offsets, 0)
    )
    np.testing.assert_allclose(found.time, refraction(speeds, [4, 15], offsets), rtol=1e-9)
    assert found.source_slowness[-1] == pytest.approx([1 / 4200, 0, (600**-2 - 4200**-2) ** 0.5])
    assert found.turns[[0, -1]].tolist() == [0, 1]


@pytest.mark.parametrize("axis", [(0, 0, 1), TILT])
@pytest.mark.parametrize("gradient", [6.0, 40.0])
def test_an_elliptical_gradient(axis, gradient):
    """A linear map makes the rock isotropic, and its rays circles."""
    rock = an.Medium.from_thomsen(1000, 500, 2000, epsilon=0.2, delta=0.2, axis=axis)
    start, end = at([0, 0], [0, 30])[:, None], at(np.linspace(5, 300, 7), np.linspace(60, 0, 7), 40)
    metric = 1.4 * np.eye(3) - 0.4 * np.outer(axis, axis)
    square = np.einsum("...i,ij,...j", end - start, np.linalg.inv(metric), end - start)
    product = (1000 + gradient * start[..., 2]) * (1000 + gradient * end[..., 2])
    rate = gradient * metric[2, 2] ** 0.5
    exact = np.arccosh(1 + rate**2 * square / (2 * product)) / rate
    found = rays.first_arrivals(
        rays.Layers([rock], [0], gradients=[gradient]), start, end, paired=True
    )
    np.testing.assert_allclose(found.time, exact, rtol=2e-4)


def test_a_head_wave_under_tilted_rocks_by_fermat():
    upper = an.Medium.from_thomsen(1500, 700, 2000, epsilon=0.2, delta=0.05, axis=TILT)
    lower = an.Medium.from_thomsen(3500, 1900, 2500, epsilon=0.15, delta=0.1, axis=(1, 0, 0))
    start, end = at(0, 2), at(140, 5, 60)

    def time(x):
        corners = [start, [*x[:2], 20], [*x[2:], 20], end]
        legs = zip((upper, lower, upper), corners, corners[1:], strict=False)
        return sum(rays.travel_times(*leg).time for leg in legs)

    least = minimize(lambda x: 1e3 * time(x), [8, 3, 133, 57], options={"gtol": 1e-3, "eps": 1e-2})
    found = rays.first_arrivals(rays.Layers([upper, lower], [0, 20]), start, end)
    assert found.time == pytest.approx(least.fun / 1e3, rel=1e-5)


@pytest.mark.parametrize(("epsilon", "delta"), [(0.3, -0.1), (0.0, 0.2), (0.1, 0.05)])
def test_sv_is_the_earliest_branch_of_the_rays(epsilon, delta):
    rock = an.Medium.from_thomsen(3000, 1500, 2400, epsilon=epsilon, delta=delta)
    ends = 100 * an.geometry.line(30, np.linspace(0.5, 89.5, 60))
    shot = rays.travel_times(rock, [0, 0, 0], ends, wave="SV").time
    np.testing.assert_allclose(
        rays.first_arrivals(rock, [0, 0, 0], ends, wave="SV").time, shot, rtol=1e-6
    )
    speeds = 3000 + np.linspace(0, 1e-3, 144).reshape(12, 12)
    for model in (
        rays.Layers([rock, rock], [0, 40]),
        section(speeds, 10, epsilon=epsilon, delta=delta),
    ):
        found = rays.first_arrivals(model, [0, 0, 0], ends[::4], wave="SV")
        good = found.status == "ok"
        assert set(found.status) <= {"ok", "cusp"}
        assert good.all() or epsilon != 0.1
        np.testing.assert_allclose(found.time[good], shot[::4][good], rtol=1e-4)


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
def test_a_fault_zone_has_the_times_of_its_rays(wave):
    model = zone(rays.Gaussian(0.06, 30))
    first, shot = (
        find(model, SOURCES, RECEIVERS, wave=wave)
        for find in (rays.first_arrivals, rays.travel_times)
    )
    np.testing.assert_allclose(first.time, shot.time, rtol=2e-5)
    assert np.median(np.abs(first.receiver_slowness - shot.receiver_slowness)) < 1e-8


def test_p_in_a_rock_with_no_axis():
    ends = 0.1 * triclinic(1).waves(generator(0).normal(size=(9, 3)), wave="P").group_velocity
    np.testing.assert_allclose(rays.first_arrivals(triclinic(1), [0, 0, 0], ends).time, 0.1)


@pytest.mark.parametrize("east", [0, 3, 150])
def test_a_step_in_a_grid_has_no_overshoot(east):
    model = section(np.tile(np.where(np.arange(21) < 6, 700.0, 3500.0), (61, 1)), 2)
    assert model._at(at(30, np.linspace(0, 40, 400)))[0][:, 1].max() <= 3500**2 * (1 + 1e-12)
    ends = at(np.linspace(2, 120, 9), 0, east)
    times = rays.first_arrivals(model, [0, 0, 0], ends).time
    early, late = (refraction([700.0, 3500.0], [h], np.linalg.norm(ends, axis=1)) for h in (10, 12))
    assert (times > early * (1 - 2e-4)).all()
    assert (times < late * (1 + 2e-4)).all()


def test_the_way_round_a_slow_ball():
    radius = np.linalg.norm(np.moveaxis(np.indices((41, 41, 41)), 0, -1) - 20.0, axis=-1)
    found = rays.first_arrivals(
        section(np.where(radius < 10, 400.0, 4000.0), 1), [2, 20, 20], [38, 20, 20]
    )
    short, long = (2 * (18**2 - r**2) ** 0.5 + 2 * r * np.arcsin(r / 18) for r in (9, 11))
    assert short < 4000 * found.time < long


def test_rough_rock_is_reciprocal_and_obeys_the_triangle_inequality():
    field = gaussian_filter(generator(0).standard_normal((61, 61)), 3)
    model = section(np.where(field > 0, 4000.0, 2500.0), 1)
    points = at(*generator(1).uniform(0, 60, (2, 12)))
    times = rays.first_arrivals(model, points, points).time
    np.testing.assert_allclose(times, times.T, rtol=1e-3)
    assert (times[:, None] <= (times[:, :, None] + times) * (1 + 1e-3)).all()
    np.testing.assert_array_equal(rays.first_arrivals(model, points, points, workers=2).time, times)


def test_statuses_and_the_edge():
    model = section(np.tile(2000 + 40 * np.arange(6.0), (51, 1)), 4)
    found = rays.first_arrivals(
        model, [0, 0, 0], [[20, 0, 0], [200, 0, 0], [0, 0, 50], [np.nan] * 3, [0] * 3]
    )
    assert found.status.tolist() == ["ok", "ok", "outside_grid", "not_finite", "ok"]
    assert found.at_edge.tolist() == [False, True, False, False, False]
    assert found.time[-1] == 0
    assert rays.first_arrivals(model, np.empty((0, 3)), RECEIVERS).time.shape == (0, 12)


def test_rays_that_turn_in_a_halos_tail_are_found():
    model = zone(rays.Gaussian(0.04, 25), normal=(0, 0, 1), origin=(0, 0, 0))
    ends = at([1500, 3000, 4000], 12)
    shot = rays.travel_times(model, [0, 0, -3], ends)
    assert (shot.status == "ok").all()
    np.testing.assert_allclose(
        shot.time, rays.first_arrivals(model, [0, 0, -3], ends).time, rtol=1e-5
    )


def test_a_ray_behind_a_head_wave_is_not_called_the_first():
    model = zone(rays.Linear(0.04, 30), normal=(0, 0, 1), origin=(0, 0, 0))
    first, every = (
        rays.travel_times(model, [0, 0, 5], [600, 0, 5], arrivals=a) for a in ("first", "all")
    )
    assert (first.status, every.status) == ("not_first", "not_first")
    assert np.isnan(first.time)
    assert every.time[0] > 1.01 * rays.first_arrivals(model, [0, 0, 5], [600, 0, 5]).time


@pytest.mark.parametrize(
    ("tops", "options", "words"),
    [
        ([0, 0], {}, "rise"),
        ([0], {}, "one value"),
        ([0, 50], {"gradients": [-30, 0]}, "gradient of layer 1"),
    ],
)
def test_bad_layers(tops, options, words):
    with pytest.raises(an.InputError, match=words):
        rays.Layers([plain(1000), plain(2000)], tops, **options)
