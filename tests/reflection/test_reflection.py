import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from anisotropy import reflection
from chance import generator
from rocks import triclinic

SOFT, HARD = an.Medium.isotropic(2500, 1200, 2200), an.Medium.isotropic(4500, 2700, 2600)


def test_the_reference_coefficients(reference):
    models = json.loads((reference / "elastic/reflection_models.json").read_text())
    for name, rows in pd.read_csv(reference / "elastic/reflection_coefficients.csv").groupby(
        "model"
    ):
        media = [
            an.Medium(1e9 * np.array(models[name][f"C_{s}"]), 1e3 * models[name][f"rho_{s}"])
            for s in ("upper", "lower")
        ]
        found = reflection.coefficients(*media, rows.theta_deg, rows.azimuth_deg)
        np.testing.assert_allclose(
            found.reflected[:, 0], rows.Rpp_re + 1j * rows.Rpp_im, atol=1e-6, err_msg=name
        )
        theirs = rows[["Tpp_abs", "Tps1_abs", "Tps2_abs"]].to_numpy()
        ours = abs(found.transmitted)
        # In 14 rows the reference lists the evanescent P last, and calls a shear wave P.
        moved = np.isclose(ours[:, 0], theirs[:, 2], 0, 1e-6) & (
            found.transmitted_energy[:, 0] == 0
        )
        assert moved.sum() == (14 if name.startswith("tti") else 0)
        np.testing.assert_allclose(np.sort(ours[moved]), np.sort(theirs[moved]), atol=1e-6)
        np.testing.assert_allclose(ours[~moved, 0], theirs[~moved, 0], atol=1e-6)
        reflected = abs(found.reflected[:, 1:]), rows[["Rps1_abs", "Rps2_abs"]].to_numpy()
        for size, expected in reflected, (ours[~moved, 1:], theirs[~moved, 1:]):
            np.testing.assert_allclose(np.hypot(*size.T), np.hypot(*expected.T), atol=1e-6)
            if name.startswith(("ortho", "tti")):
                np.testing.assert_allclose(np.sort(size), np.sort(expected), atol=1e-6)


@pytest.mark.parametrize("incident", ["P", "SV", "SH"])
def test_the_isotropic_limit_is_zoeppritz(incident):
    (a1, b1, r1), (a2, b2, r2) = (2500, 1200, 2200), (4500, 2700, 2600)
    for angle in np.arange(0, 90, 3.7):
        p = np.sin(np.radians(angle)) / (a1 if incident == "P" else b1)
        i1, j1, i2, j2 = np.sqrt(1 - (p * np.array([a1, b1, a2, b2])) ** 2 + 0j)
        found = reflection.coefficients(SOFT, HARD, angle, 33, incident=incident)
        if incident == "SH":
            assert found.reflected[2] == pytest.approx(
                (r1 * b1 * j1 - r2 * b2 * j2) / (r1 * b1 * j1 + r2 * b2 * j2)
            )
            continue
        k1, k2 = 1 - 2 * (b1 * p) ** 2, 1 - 2 * (b2 * p) ** 2
        matrix = np.array(
            [
                [-a1 * p, -j1, a2 * p, j2],
                [i1, -b1 * p, i2, -b2 * p],
                [2 * r1 * b1**2 * p * i1, r1 * b1 * k1, 2 * r2 * b2**2 * p * i2, r2 * b2 * k2],
                [-r1 * a1 * k1, 2 * r1 * b1**2 * p * j1, r2 * a2 * k2, -2 * r2 * b2**2 * p * j2],
            ]
        )
        expected = np.linalg.solve(matrix, matrix[:, int(incident == "SV")] * [-1, 1, 1, -1])
        expected *= np.hypot(p * np.array([a1, b1, a2, b2]), np.abs([i1, j1, i2, j2]))
        np.testing.assert_allclose(
            [*found.reflected[:2], *found.transmitted[:2]], expected, atol=1e-10
        )


def rock(seed, kind):
    rng = generator(seed)
    if kind == "triclinic":
        return triclinic(seed, 0.5)
    size = 1e-6 if kind == "faint" else 0.15
    axis = {"upright": (0, 0, 1), "level": (1, 2, 0)}.get(kind, rng.normal(size=3))
    parameters = dict(
        zip(("epsilon", "delta", "gamma"), rng.uniform(-0.3, 1, 3) * size, strict=True)
    )
    return an.Medium.from_thomsen(
        *rng.uniform(0.6, 1.2) * np.array([4000, 2100]), 2400, axis=axis, **parameters
    )


KINDS = st.sampled_from(["triclinic", "tilted", "upright", "level", "faint"])


@pytest.mark.parametrize("incident", ["P", "S1", "S2", "SH"])
@given(st.integers(0, 9999), KINDS, KINDS)
def test_energy_balances(incident, seed, above, below):
    angles = np.append([0, 1e-7, 1e-4, 0.01, 0.3], generator(seed).uniform(0, 89, 60))
    found = reflection.coefficients(
        rock(seed, above), rock(seed + 1, below), angles, 7 * angles + seed, incident=incident
    )
    assert set(found.status) <= {"ok", "upgoing"}
    # In a few of the triclinic rocks, a shear wave's energy turns upward from 30°.
    assert (found.status[angles < (25 if above == "triclinic" else 45)] == "ok").all()
    total = (found.reflected_energy + found.transmitted_energy).sum(axis=1)
    np.testing.assert_allclose(total[found.status == "ok"], 1, atol=1e-10, rtol=0)


def test_normal_incidence_gives_equations_28_to_31():
    cracked = an.Medium.from_thomsen(4500, 2600, 2600, gamma=0.03, axis=(0, 1, 0))
    fast, slow = (
        (2200 * 1200 - 2600 * v) / (2200 * 1200 + 2600 * v) for v in (2600 * 1.06**0.5, 2600)
    )
    found = reflection.response(SOFT, cracked, 0, [0, 90, 45])
    np.testing.assert_allclose(found[:, 1, 1], [slow, fast, (slow + fast) / 2], atol=1e-12)
    np.testing.assert_allclose(found[:, 0, 0], [fast, slow, (slow + fast) / 2], atol=1e-12)
    assert abs(found[2, 0, 1]) == pytest.approx((slow - fast) / 2)


@pytest.mark.parametrize(("epsilon", "delta", "ratio"), [(0.02, 0.005, 0.9666), (0, -0.02, 0.9798)])
def test_moveout_across_the_fractures(epsilon, delta, ratio):
    medium = an.Medium.from_thomsen(
        4000, 2300, 2500, epsilon=epsilon, delta=delta, gamma=0.015, axis=(1, 0, 0)
    )
    vertical = medium.waves([0, 0, 1]).phase_velocity
    np.testing.assert_allclose(
        reflection.moveout_velocity(medium, [0, 90]) / vertical[0], [ratio, 1], atol=6e-5
    )
    for wave in "P", "S1", "S2":
        both = [
            reflection.moveout_velocity(medium, [0, 40, 90], wave=wave, method=m)
            for m in ("exact", "weak")
        ]
        np.testing.assert_allclose(*both, rtol=4e-3)


@pytest.mark.parametrize("wave", ["P", "S1", "S2"])
def test_moveout_equals_that_of_traced_reflections(wave):
    medium = rock(4, "tilted")
    normals = an.geometry.line(np.arange(0, 180, 20), 89.98)
    down, up = (medium.waves(normals * [1, 1, way], wave=wave) for way in (1, -1))
    # The upgoing wave must share the downgoing one's level slowness.
    tilt = normals[:, :2] * (up.phase_velocity / down.phase_velocity)[:, None]
    up = medium.waves(np.column_stack([tilt, -np.sqrt(1 - (tilt**2).sum(axis=1))]), wave=wave)
    offset = sum(w.group_velocity[:, :2] / abs(w.group_velocity[:, 2:]) for w in (down, up))
    start = 2 / medium.waves([0, 0, 1], wave=wave).phase_velocity
    slope = (normals[:, :2] / down.phase_velocity[:, None] * offset).sum(axis=1)
    found = reflection.moveout_velocity(
        medium, np.degrees(np.arctan2(offset[:, 1], offset[:, 0])), wave=wave
    )
    np.testing.assert_allclose(found**2, (offset**2).sum(axis=1) / (start * slope), rtol=1e-3)


def test_upright_axes_and_reversed_moveout():
    medium = an.Medium.from_thomsen(4000, 2000, 2500, epsilon=0.1, delta=0.05, gamma=0.08)
    found = [reflection.moveout_velocity(medium, 30, wave=wave) for wave in ("P", "S1", "S2")]
    np.testing.assert_allclose(found, [4000 * 1.1**0.5, 2000 * 1.4**0.5, 2000 * 1.16**0.5])
    with pytest.warns(UserWarning, match="reversed"):
        assert np.isnan(
            reflection.moveout_velocity(
                an.Medium.from_thomsen(4000, 2000, 2500, epsilon=0.05, delta=0.25), 0, wave="S1"
            )
        )


def test_a_gamma_of_one_percent_and_its_jump():
    gammas, speeds = [0.01, 0.01, 0.04, 0.01], [1500, 1800, 2100, 2500]
    layers = [
        an.Medium.from_thomsen(
            2 * v, v / (1 + g), 2400, gamma=((1 + g) ** 2 - 1) / 2, axis=(1, 2, 0)
        )
        for g, v in zip(gammas, speeds, strict=True)
    ]
    data = reflection.synthetic(
        layers,
        [[450, 450, 525]] * 200,
        sampling_rate=500,
        frequency=20,
        duration=2,
        noise=0.002,
        rng=generator(0),
    )
    turned = an.alford.rotate(*data, 500, max_delay=0.05, neighbours=3)
    found = reflection.delays(turned.fast_trace, turned.slow_trace, 500, length=0.2, max_delay=0.05)
    for time, gamma in (0.6, 0.01), (1.1, 0.01), (1.6, 0.04):
        near = np.abs(found.time - time) < 0.02
        assert found.interval_gamma[near].mean() == pytest.approx(gamma, rel=0.03)
        assert (
            np.mean(
                np.abs(found.interval_gamma[near] - gamma) < 2 * found.interval_gamma_error[near]
            )
            > 0.85
        )
    jumps = reflection.gamma_jumps(
        turned.fast_trace, reflection.unstretch(turned.slow_trace, 500, found)
    )
    np.testing.assert_allclose(jumps[:, [300, 550, 800]].mean(axis=0), [0, 0.03, -0.03], atol=0.002)
    slow = an.cracks.hudson(HARD, 0.05, normal=(1, 0, 0)).waves([0, 0, 1]).phase_velocity[2]
    assert reflection.crack_density(2700 / slow - 1, vp_vs=4500 / 2700) == pytest.approx(0.05)
