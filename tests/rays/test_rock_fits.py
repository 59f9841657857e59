"""Fits of a uniform rock and of layers, to times from closed forms."""

import pickle

import numpy as np
import pytest

import anisotropy as an
from anisotropy import rays
from chance import at_least, generator
from rays.test_first_arrivals import at, plain, refraction

NOISE = 1e-4
WELLS = at(0, np.linspace(0, 150, 9))[:, None], at(70, np.linspace(5, 145, 12))
AROUND = (
    np.array([1, 1, 0]) * 150 * an.geometry.line(np.arange(0, 360, 40), 0)[:, None],
    at(0, np.linspace(30, 250, 9)),
)


def ellipse(survey, axis=(0, 0, 1), epsilon=0.15):
    line = survey[1] - survey[0]
    along = (line @ np.array(axis)) ** 2
    return np.sqrt(along + ((line**2).sum(axis=-1) - along) / (1 + 2 * epsilon)) / 2800


def noisy(times, seed=0):
    return times + generator(seed).normal(0, NOISE, times.shape)


def scores(fit, truth):
    return (fit.values - truth) / fit.errors


def test_two_errors_hold_the_truth():
    fits = [rays.invert(plain(3500), *WELLS, noisy(ellipse(WELLS), seed)) for seed in range(40)]
    assert {fit.names for fit in fits} == {("vp", "epsilon", "delta")}
    assert {(fit.status, fit.unresolved) for fit in fits} == {("ok", ())}
    off = np.array([scores(fit, [2800, 0.15, 0.15]) for fit in fits])
    assert at_least(np.abs(off[:, 2]) < 2, 0.95)
    assert 0.6 < off.std() < 1.4


def test_a_flat_axis_is_found_from_an_isotropic_start():
    names = ["vp", "epsilon", "delta", "axis_trend", "axis_plunge"]
    times = noisy(ellipse(AROUND, an.geometry.line(250, 15)))
    fit = rays.invert(plain(3000), *AROUND, times, parameters=names)
    assert np.abs(scores(fit, [2800, 0.15, 0.15, 250, 15])).max() < 4


@pytest.mark.parametrize(
    ("speeds", "top"), [((900, 2000), 4), ((3000, 3000), 10), ((700, 2000), 90)]
)
def test_a_refractor_from_starts_that_hide_it(speeds, top):
    offsets = np.arange(2.0, 100, 2)
    times = noisy(refraction([450.0, 2300.0], [7], offsets))
    start = rays.Layers(map(plain, speeds), [0, top])
    fit = rays.invert(
        start, [0, 0, 0], at(offsets, 0), times, errors=NOISE, parameters=["vp", "top"]
    )
    assert fit.names == ("vp_1", "vp_2", "top_2")
    assert np.abs(scores(fit, [450, 2300, 7])).max() < 4
    assert fit.model.tops[1] == fit.values[2]


def test_a_layer_that_no_path_reaches_is_unresolved():
    start = rays.Layers([plain(3000), plain(2000)], [0, 400])
    fit = rays.invert(start, *WELLS, noisy(ellipse(WELLS, epsilon=0)), parameters=["vp", "top"])
    assert fit.unresolved == ("vp_2", "top_2")


@pytest.mark.parametrize("loss", ["linear", "soft_l1"])
def test_statics_at_both_ends(loss):
    at_sources, at_receivers = (generator(i).normal(0, 2e-3, n) for i, n in enumerate([(9, 1), 12]))
    at_receivers -= at_receivers.mean()
    times = noisy(ellipse(WELLS), 2) + at_sources + at_receivers
    times[3, 4] += 0.01 * (loss != "linear")
    names = ["vp", "epsilon", "source_statics", "receiver_statics"]
    start = an.Medium.from_thomsen(3000, 1400, 2400, delta=0.15)
    fit = rays.invert(start, *WELLS, times, parameters=names, errors=NOISE, loss=loss)
    assert np.abs(scores(fit, [2800, 0.15])).max() < 4
    assert (np.abs(fit.source_statics - at_sources) < 5 * fit.source_static_errors).all()
    assert (np.abs(fit.receiver_statics - at_receivers) < 5 * fit.receiver_static_errors).all()
    np.testing.assert_allclose(fit.predicted + fit.residuals, times)


@pytest.mark.parametrize("errors", [NOISE, None])
@pytest.mark.parametrize("kind", ["anisotropy", "statics", "noise alone", "one late pick"])
def test_a_poor_fit(errors, kind):
    times = {
        "anisotropy": noisy(ellipse(WELLS, epsilon=0.05)),
        "statics": noisy(ellipse(WELLS, epsilon=0)) + generator(1).normal(0, 1e-3, (9, 1)),
        "one late pick": noisy(ellipse(WELLS, epsilon=0)) + 0.01 * np.eye(9, 12, 11),
        "noise alone": generator(1).uniform(0.01, 0.06, (9, 12)),
    }[kind]
    with pytest.warns(UserWarning, match="poor fit"):
        fit = rays.invert(plain(3000), *WELLS, times, parameters="vp", errors=errors)
    assert fit.status == "poor_fit"


@pytest.mark.parametrize(("epsilon", "best"), [(0, "isotropic"), (0.02, "anisotropic")])
@pytest.mark.parametrize("noise", [0, 1])
def test_whether_anisotropy_is_needed(epsilon, best, noise):
    exact = ellipse(WELLS, epsilon=epsilon)
    ranking = rays.compare(plain(3000), *WELLS, noisy(exact) if noise else exact)
    assert ranking.score[ranking.names.index(best)] < 3
    assert ranking.score[ranking.names.index("isotropic")] > 10 or not epsilon


def test_a_triggers_delay():
    names = ["vp", "epsilon", "delta", "common_static"]
    fit = rays.invert(plain(3000), *AROUND, noisy(ellipse(AROUND)) + 2e-3, parameters=names)
    assert np.abs(scores(fit, [2800, 0.15, 0.15])).max() < 4
    assert np.abs((fit.source_statics - 2e-3) / fit.source_static_errors).max() < 4


def test_an_isotropic_start_keeps_the_axis_that_it_was_given():
    axis = an.geometry.line(70, 0)
    start = an.Medium.from_thomsen(3000, 1700, 2400, axis=axis)
    times = noisy(ellipse(AROUND, axis))
    for model in start, pickle.loads(pickle.dumps(start)):
        fit = rays.invert(model, *AROUND, times, parameters=["vp", "epsilon", "delta"])
        assert np.abs(scores(fit, [2800, 0.15, 0.15])).max() < 4
