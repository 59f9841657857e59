"""Awkward input to every public call gives a right answer, a status or an InputError."""

import copy
import os

import numpy as np
import pytest

import anisotropy as an
import hostile
from anisotropy._result import Result
from calls import calls, name_of, public
from chance import generator
from figure_calls import figure_calls

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# These take long, so a seeded sample of forms is tried unless ANISOTROPY_EXHAUSTIVE is set.
SAMPLED = {"splitting.fit_two_layers": 10, "rays.compare": 30, "tubewave.find_fractures": 30}
FIGURES = [name for name, _ in public() if name.startswith("plot.")]
# They leave a missing value out, or take an infinite ratio as a real one.
SKIPPING = """
    geometry.axial_mean geometry.orientations splitting.fit_two_layers borehole.best_plane
    borehole.fracture_counts borehole.verdicts fabric.fit fabric.fit_fourth_rank fabric.fit_plane
    fabric.fit_stiffness rays.invert rays.compare tubewave.best_nodes tubewave.misfit
    tubewave.invert tubewave.prepare fractures.Splitting fractures.Alford fractures.Log
    fractures.Core fractures.Planes fractures.TravelTimes fractures.TubeWaves reflection.delays
    splitting.measure_auto fabric.fit_transverse medium.backus
""".split()  # noqa: SIM905
# The recorded motion of each call, and a field that its size cannot change.
SCALE_FREE = {
    "splitting.measure": ("north east", "fast"),
    "splitting.measure_auto": ("north east", "delay"),
    "splitting.measure_transverse": ("north east", "intensity"),
    "splitting.measure_windows": ("north east", "delay"),
    "splitting.surfaces": ("north east", "correlation"),
    "alford.rotate": ("s11 s12 s21 s22", "fast"),
    "alford.rotate_windows": ("s11 s12 s21 s22", "delay"),
    "borehole.dispersion": ("waveforms", "slowness"),
    "borehole.semblance": ("waveforms", "slowness"),
    "borehole.sonic_log": ("xx xy yx yy", "anisotropy"),
    "fabric.fit": ("velocities", "anisotropy"),
    "fabric.fit_plane": ("velocities", "azimuth2"),
    "reflection.delays": ("fast_trace slow_trace", "delay"),
}
REFUSED = object()


def attempt(function, arguments, form):
    try:
        return function(**arguments)
    except Exception as error:
        error.add_note(f"with {form}")
        if isinstance(error, an.InputError):
            return REFUSED
        raise


def forms(arguments, *makers, most=None):
    rng = generator(0)
    every = [
        (key, label, odd)
        for key, value in arguments.items()
        for make in makers
        if make is hostile.oddities or isinstance(value, np.ndarray)
        for label, odd in make(value, rng)
    ]
    if most and not os.environ.get("ANISOTROPY_EXHAUSTIVE"):
        every = [every[i] for i in rng.permutation(len(every))[:most]]
    return [(key, label, arguments | {key: odd}) for key, label, odd in every]


def test_every_public_call_is_tried(outputs):
    def needs_a_call(value):
        made_by_us = isinstance(value, type) and issubclass(value, Result)
        return callable(value) and not made_by_us and not value.__name__.startswith("to_")

    # The jobs and the readers take files, and have tests of their own.
    with_files = "jobs.", "io."
    wanted = {name_of(v) for n, v in public() if needs_a_call(v) and not n.startswith(with_files)}
    wanted |= {"geometry.to_geographic", "io.read_results"}
    assert wanted == {*calls(), *figure_calls(outputs)}


@pytest.mark.parametrize("name", calls())
def test_layout_changes_nothing_and_inputs_are_left_alone(name):
    function, arguments = calls()[name]
    before = copy.deepcopy(arguments)
    expected = function(**arguments)
    for _, _, same in forms(arguments, hostile.equivalents, most=SAMPLED.get(name, 0) // 5):
        hostile.assert_same(expected, function(**same))
    for key, value in before.items():
        if isinstance(value, np.ndarray):
            np.testing.assert_array_equal(arguments[key], value)


@pytest.mark.parametrize("name", calls())
def test_odd_input_is_answered_or_refused(name):
    function, arguments = calls()[name]
    for key, label, odd in forms(arguments, hostile.oddities, most=SAMPLED.get(name)):
        found = attempt(function, odd, form := f"{key} {label}")
        if found is REFUSED:
            continue
        assert label not in ("ragged", "an object", "complex", "too many", "too long"), form
        assert label != "text" or key in ("name", "scale"), form
        for leaf in hostile.leaves(found):
            assert leaf.dtype.kind != "f" or not np.isinf(leaf).any(), form


@pytest.mark.parametrize("name", [name for name in calls() if name not in SKIPPING])
def test_a_gap_spoils_numbers_but_never_changes_them(name):
    function, arguments = calls()[name]
    clean = hostile.leaves(function(**arguments))
    for key, label, holed in forms(arguments, hostile.gaps):
        found = attempt(function, holed, form := f"{key} {label}")
        if found is REFUSED:
            continue
        for whole, leaf in zip(clean, hostile.leaves(found), strict=True):
            # A ray's drift is rounding, which changes with the other rays of its fan.
            if leaf.dtype.kind in "fc" and np.nansum(np.abs(whole)) > 1e-3:
                assert (~np.isfinite(leaf) | np.isclose(leaf, whole, 1e-5, 1e-7)).all(), form
        if hasattr(found, "status") and "all" in label and key != "polarization":
            assert not np.any(found.status == "ok"), form


@pytest.mark.parametrize("name", SKIPPING)
def test_a_skipped_gap_is_the_same_for_nan_and_infinity(name):
    function, arguments = calls()[name]
    for key, label, holed in forms(arguments, hostile.gaps, most=SAMPLED.get(name, 0) // 3):
        found = attempt(function, holed, f"{key} {label}")
        if "inf" in label and key != "ratios":
            with_nan = holed | {key: np.where(np.isinf(holed[key]), np.nan, holed[key])}
            hostile.assert_same(found, attempt(function, with_nan, key))


@pytest.mark.parametrize("name", SCALE_FREE)
@pytest.mark.parametrize("power", [-300, -160, -100, -40, -12, 12, 40, 59, 100, 160, 300])
def test_the_size_of_the_motion_changes_no_answer(name, power):
    (function, arguments), (keys, field) = calls()[name], SCALE_FREE[name]
    scaled = arguments | {key: arguments[key] * 10.0**power for key in keys.split()}
    expected, found = (getattr(function(**each), field) for each in (arguments, scaled))
    given_up = np.isnan(found) & (abs(power) > 40 or np.isnan(expected))
    assert (given_up | np.isclose(found, expected, 1e-3, 1e-7)).all()


@pytest.mark.parametrize("name", [*FIGURES, "catalog.summarize", "io.read_results"])
def test_odd_input_is_drawn_or_refused(name, outputs):
    function, arguments = figure_calls(outputs)[name]
    assert function(**arguments) is not None
    for key, label, odd in forms(arguments, hostile.oddities, hostile.gaps, most=12):
        found = attempt(function, odd, form := f"{key} {label}")
        assert found is REFUSED or key == "title" or label not in ("an object", "too many"), form
