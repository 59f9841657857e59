import numpy as np
import pytest

from anisotropy import rays
from anisotropy.rays._picks import Picks
from anisotropy.rays._zone_parameters import PLACING, ZoneParameters
from chance import at_least, generator
from rays.exact import RECEIVERS, SOURCES, zone

WAVES = np.array(["P", "SV", "SH"])[:, None, None]
SPREAD = SOURCES[::2] + np.outer(np.tile([-60, 70], 5), [0, 1, 0])
TRUTH = zone(rays.Gaussian(0.05, 30))


def exact(model=TRUTH, sources=SPREAD):
    return np.array(
        [rays.travel_times(model, sources, RECEIVERS, wave=wave).time for wave in WAVES.flat]
    )


def noisy(seed=0, **options):
    times = exact(**options)
    return times + generator(seed).normal(0, 5e-4, times.shape)


def invert(start, times, sources=SPREAD, run=rays.invert, **options):
    return run(
        start, sources[:, None], RECEIVERS, times, **{"wave": WAVES, "errors": 5e-4} | options
    )


@pytest.mark.parametrize("options", [{}, {"order": 2, "fill": "wet"}, {"aligned": False}])
def test_derivatives_equal_finite_differences(options):
    profile = rays.Composite(
        0.03,
        25,
        hanging_edge=15,
        foot_edge=20,
        hanging_gradient=2e-4,
        foot_gradient=4e-4,
        rounding=8,
    )
    model = zone(profile, **options)
    waves = np.array(["P", "SV", "SH", "SV-SH"])[:, None, None]
    picks = Picks.checked(SPREAD[::2, None], RECEIVERS[::3], 0, waves, None)
    family = ZoneParameters(model, picks, 1)
    values = family.start
    names = [name for name in values if name not in ("background", "rounding")]
    for column, name in zip(family.derivatives(values, names).T, names, strict=True):
        step = 0.1 if name in PLACING else (0.05 if "gradient" in name else 5e-3) * values[name]
        high, low = (family.times(values | {name: values[name] + s}) for s in (step, -step))
        assert (
            np.nanmax(np.abs((high - low) / (2 * step) - column)) < 0.02 * np.abs(column).max()
        ), name


def test_from_a_poor_start_two_errors_hold_the_truth():
    names, truth, held = ["peak", "width", "vs", "dip"], [0.05, 30, (11e9 / 2500) ** 0.5, 60], []
    for seed in range(12):
        start = zone(rays.Gaussian(*np.array([0.05, 30]) * generator(seed).choice([0.7, 1.3], 2)))
        found = invert(start, noisy(seed), parameters=names)
        assert (found.rms, found.unresolved) == (pytest.approx(5e-4, rel=0.12), ())
        held += list(np.abs(found.values - truth) < 2 * found.errors)
    assert at_least(held, 0.95)  # benchmarks/coverage_rays.py has enough trials for the band


def test_what_the_picks_cannot_resolve_is_named():
    sources = SOURCES[:8]  # all in the hanging wall, where no ray sees the foot wall
    model = zone(
        rays.Composite(
            0.05, 25, hanging_edge=15, foot_edge=20, hanging_gradient=3e-4, foot_gradient=6e-4
        )
    )
    names = ["vs", "hanging_gradient", "foot_gradient", "dip_direction"]
    found = invert(model, noisy(model=model, sources=sources), sources, parameters=names)
    assert found.unresolved == ("foot_gradient", "dip_direction")


def composite(peak, width, *rest):
    names = "hanging_edge", "foot_edge", "hanging_gradient", "foot_gradient"
    return zone(rays.Composite(peak, width, **dict(zip(names, rest, strict=True))))


@pytest.mark.filterwarnings("ignore:the crack gradient")  # an unresolved one may stray
def test_all_eight_parameters_reach_the_noise_from_a_poor_start():
    truth, sources = np.array([0.05, 25, 15, 20, 4e-4, 8e-4]), SOURCES[1::2]
    times = noisy(model=composite(*truth), sources=sources)
    found = invert(composite(*truth * [0.7, 0.7, 1.3, 1.3, 0.7, 1.3]), times, sources)
    assert found.rms < np.std(times - exact(composite(*truth), sources))
    assert (np.abs(found.values[2:] - truth) < 3.8 * found.errors[2:]).all()
    assert {"width", "hanging_edge", "foot_edge"} <= set(found.unresolved)
    assert not {"vp", "vs", "hanging_gradient"} & set(found.unresolved)


def test_picks_in_the_shadows_of_rays_are_fitted():
    sources, truth = SOURCES[2::4], zone(rays.Linear(0.05, 60))
    assert (rays.travel_times(truth, sources, RECEIVERS).status != "ok").sum() > 3
    times = rays.first_arrivals(truth, sources, RECEIVERS).time
    found = invert(
        zone(rays.Linear(0.04, 90)), times, sources, wave="P", parameters=["peak", "width"]
    )
    assert found.values == pytest.approx([0.05, 60], rel=1e-3)
    assert found.most_shadowed == 0


def test_delays_a_robust_loss_and_bounds():
    times, start = exact(), zone(rays.Gaussian(0.035, 39))
    found = invert(start, times[1] - times[2], wave="SV-SH", parameters=["peak", "width"])
    np.testing.assert_allclose(found.values, [0.05, 30], rtol=1e-3)
    spoilt = noisy()
    spoilt[0, ::3, ::2] += 0.02
    robust = invert(start, spoilt, loss="cauchy")
    assert (np.abs(robust.values[2:] - [0.05, 30]) < 3.5 * robust.errors[2:]).all()
    held = invert(start, times, parameters=["peak"], bounds={"peak": (0, 0.038)})
    assert (held.values[0], held.unresolved) == (pytest.approx(0.038), ("peak",))


def test_the_true_class_of_model_ranks_first():
    start = zone(rays.Gaussian(0.035, 39))
    assert invert(start, noisy(), run=rays.compare).names[0] == "varying aligned"
    assert invert(start, noisy(model=zone(0.0)), run=rays.compare).names[0] == "uniform isotropic"
