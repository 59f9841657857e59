"""Predicted times against TauP, and bent rays against closed forms and Fermat's principle."""

import numpy as np
import pytest
from obspy.taup import TauPyModel
from pytest import approx
from scipy.optimize import minimize

import anisotropy as an
from anisotropy.catalog._bending import first_ray
from anisotropy.catalog._earth import first_arrival
from chance import generator
from streams import FIXED, pick, plain_stream


@pytest.mark.parametrize("depth", [0, 35, 287.3, 650])
def test_times_are_taups(depth):
    earth = TauPyModel("iasp91")
    phases = ["SKS", "SKKS", "PKS", "S", "Sdiff", "ScS", "sS", "s"]
    for degrees in generator(0).uniform(0, 178, 12):
        arrivals = earth.get_travel_times(depth, degrees, phases)
        for name in phases:
            theirs = next((each for each in arrivals if each.name == name), None)
            ours = first_arrival([name], 1000 * depth, degrees)
            assert ours.time == approx(theirs.time if theirs else np.nan, abs=0.05, nan_ok=True)
            assert not theirs or ours.incidence == approx(theirs.incident_angle, abs=1)


@pytest.mark.parametrize(("depth", "offset"), [(5000, 0), (5000, 3000), (2000, 30000), (0, 9000)])
def test_a_gradient_gives_an_arc(depth, offset):
    ray = first_ray(np.array([[0, 2000], [4e4, 1e4]]), depth, 0, offset, crustal=False)
    speed = 2000 + 0.2 * depth
    assert ray.time == approx(np.arccosh(1 + 0.02 * (offset**2 + depth**2) / (2000 * speed)) / 0.2)
    # The arc's centre lies 10 km up, where the velocity would be zero.
    centre = (offset**2 + (depth + 1e4) ** 2 - 1e8) / max(2 * offset, 1e-9)
    assert ray.incidence == approx(np.degrees(np.arctan2(1e4, centre)), abs=0.01)
    radius = np.hypot(centre, 1e4)
    assert ray.length == approx(
        2 * radius * np.arcsin(np.hypot(offset, depth) / (2 * radius)), rel=1e-4
    )


LAYERS = np.array([[0, 2000], [1000, 2000], [1000, 3400], [3e4, 3400], [3e4, 4500]])


def test_a_direct_ray_through_layers_is_the_quickest_path():
    def time(x):
        return np.hypot(x[0], 1000) / 2000 + np.hypot(12000 - x[0], 7000) / 3400

    best = minimize(time, [500], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-14})
    ray = first_ray(LAYERS, 8000, 0, 12000, crustal=False)
    assert (ray.time, ray.incidence) == approx((best.fun, np.degrees(np.arctan(best.x[0] / 1000))))
    down = first_ray(LAYERS, 0, 8000, 12000, crustal=False)
    assert down.time == approx(ray.time)
    assert down.incidence == approx(180 - np.degrees(np.arctan((12000 - best.x[0]) / 7000)))


def test_a_head_wave_comes_first_unless_the_phase_is_crustal():
    delays = [h * np.sqrt(v**-2 - 4500.0**-2) for h, v in [(1000, 2000), (29000 + 22000, 3400)]]
    ray = first_ray(LAYERS, 8000, 0, 3e5, crustal=False)
    assert ray.time == approx(3e5 / 4500 + sum(delays))
    assert ray.incidence == approx(np.degrees(np.arcsin(2000 / 4500)))
    crustal = first_ray(LAYERS, 8000, 0, 3e5, crustal=True)
    assert crustal.incidence == approx(np.degrees(np.arcsin(2000 / 3400)), abs=0.1)


def test_no_ray_is_later_than_the_straight_one():
    rng = generator(1)
    for _ in range(300):
        profile = np.column_stack([np.sort(rng.integers(0, 9, 6)) * 1e3, rng.uniform(1e3, 4e3, 6)])
        source, sensor, offset = rng.uniform([0, -500, 0], [1e4, 3e3, 3e4])
        speeds = np.interp(np.linspace(source, sensor, 20000), *profile.T)
        chord = np.hypot(offset, source - sensor)
        ray = first_ray(profile, source, sensor, offset, crustal=False)
        assert (
            chord / profile[:, 1].max() * 0.9999 <= ray.time <= chord * np.mean(1 / speeds) * 1.001
        )
        assert ray.length >= 0.9999 * chord


def row_of(depth=0, picks=(), **options):
    places = {
        "stations": [{"station": "STA", "north": 0, "east": 0, "depth_m": depth}],
        "events": [{"event": "one", "north": 12000, "east": 0, "depth_m": 8000}],
    }
    table = an.catalog.split(plain_stream(), [pick(**dict(picks))], **places, **FIXED, **options)
    return table.iloc[0]


def test_a_model_brings_a_ray_into_the_shear_wave_window():
    assert (row_of().in_shear_window, row_of().grade) == (False, "D")
    bent = row_of(velocity_model=[{"top_km": 0, "vs_km_s": 2}, {"top_km": 1, "vs_km_s": 3.4}])
    assert bent.incidence_deg == approx(first_ray(LAYERS, 8000, 0, 12000, crustal=False).incidence)
    assert bent.in_shear_window


def test_the_picks_own_angles_come_first():
    row = row_of(picks={"incidence": 12, "baz": -20})
    assert (row.incidence_deg, row.back_azimuth_deg, row.in_shear_window) == (12, 340, True)


def test_a_buried_sensor_has_a_window_only_if_one_is_given():
    assert row_of(2000).in_shear_window
    assert not row_of(100).in_shear_window
    assert not row_of(2000, max_incidence=45).in_shear_window
