import numpy as np
import pandas as pd
import pytest

import anisotropy as an
from chance import at_least, generator

TRUTH = {"epsilon": 0.3, "delta": -0.05, "gamma": 0.2}
SHALE = an.Medium.from_thomsen(3200, 1800, 2400, **TRUTH)
WAVES = {"vp": "P", "vsh": "SH", "vsv": "SV"}


def phase(angles):
    return {
        n: SHALE.waves(an.geometry.line(0, 90 - angles), wave=w).phase_velocity
        for n, w in WAVES.items()
    }


def thomsen(found):
    return np.array([getattr(found, name) for name in TRUTH])


def test_group_velocities_along_the_rays_of_known_phases():
    rays = SHALE.waves(an.geometry.line(0, [90, 60, 45, 0]), wave="P").group_velocity
    angles, nan = np.degrees(np.arctan2(rays[:, 0], rays[:, 2])), np.nan
    readings = {"vp": np.linalg.norm(rays, axis=1), "vsh": [1800, nan, nan, 1800 * 1.4**0.5]}
    found = an.fabric.fit_transverse(angles, 2400, **readings, velocity="group")
    np.testing.assert_allclose(found.medium.stiffness, SHALE.stiffness, atol=1e5)
    assert abs(an.fabric.fit_transverse(angles, 2400, **readings).delta + 0.05) > 0.05


def test_two_errors_hold_the_truth():
    angles, held = np.array([0, 30, 45, 60, 90.0]), []
    for seed in range(60):
        readings = {name: generator(seed).normal(each, 15) for name, each in phase(angles).items()}
        readings["vsh"] = generator(seed + 99).normal(phase(angles)["vsh"], 15)
        found = an.fabric.fit_transverse(
            angles, 2400, vp=readings["vp"], vsh=readings["vsh"], errors=15
        )
        held.append(abs(found.delta + 0.05) < 2 * found.delta_error)
    assert at_least(held, 0.95)


@pytest.mark.parametrize(
    ("vp45", "status"), [(2400, "impossible"), (4500, "impossible"), (np.nan, "incomplete")]
)
def test_readings_that_give_no_delta(vp45, status):
    readings = phase(np.array([0, 45, 90.0]))
    found = an.fabric.fit_transverse(
        [0, 45, 90], 2400, vp=[3200, vp45, readings["vp"][2]], vsh=readings["vsh"]
    )
    assert (found.status, found.medium) == (status, None)
    np.testing.assert_allclose(thomsen(found), [0.3, np.nan, 0.2], atol=1e-6)


def test_a_cycle_of_pressure_from_wide_and_long_tables():
    speeds = phase(np.array([0, 45, 90.0]))
    row = dict(zip(["Vp0 (km/s)", "Vp(45°) km/s", "vp_90_km_s"], speeds["vp"] / 1e3, strict=True))
    wide = pd.DataFrame(
        {"pressure": [5, 50, 5]} | row | {"Vs0 (m/s)": 1800, "Vsh90_m_s": speeds["vsh"][2]}
    )
    long = pd.DataFrame(
        {"angle_from_axis": angle, "wave": WAVES[name], "pressure": pressure, "velocity": value}
        for name in speeds
        for angle, value in zip([0, 45, 90], speeds[name], strict=True)
        for pressure in (5, 50, 5)
    )
    for each in wide, long:
        found = an.jobs.fabric(each.assign(density=2400)).tables["transverse"]
        assert found.branch.tolist() == ["loading", "loading", "unloading"]
        np.testing.assert_allclose(found[list(TRUTH)], [list(TRUTH.values())] * 3, atol=1e-6)
        np.testing.assert_allclose(found.c13_pa, SHALE.stiffness[0, 2], rtol=1e-5)


def test_the_stiffness_takes_group_velocities_and_weights():
    rays = SHALE.waves(generator(0).normal(size=(80, 3)), wave="P").group_velocity
    speeds, weights = np.linalg.norm(rays, axis=1), np.arange(80) > 5
    speeds[:6] *= 0.7
    found = an.fabric.fit_stiffness(rays, speeds, 2400, weights=weights, velocity="group")
    np.testing.assert_allclose(
        np.diag(found.medium.stiffness)[:3], np.diag(SHALE.stiffness)[:3], rtol=3e-3
    )
