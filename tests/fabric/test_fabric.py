import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from anisotropy import fabric
from anisotropy.examples._tcdp import TABLE_1
from chance import generator
from rocks import triclinic

SPHERE, PLUGS, LABELS = (
    fabric.sphere_directions(),
    fabric.plug_directions(),
    np.repeat([0, 1, 2], 8),
)
AXES = an.geometry.rotation([1, 2, 3], 50).T


def readings(directions, values=(3300, 3100, 2800), noise=0, count=(), seed=0):
    scatter = generator(seed).normal(0, noise, (*count, len(directions)))
    return (directions @ AXES.T) ** 2 @ values + scatter


@given(st.integers(0, 999), st.integers(12, 140), st.booleans())
def test_the_fit_equals_plain_least_squares(seed, count, own_weights):
    rng = generator(seed)
    n = rng.normal(size=(count, 3))
    n /= np.linalg.norm(n, axis=1)[:, None]
    values, weights = (
        readings(n, noise=50, count=(11,), seed=seed),
        rng.uniform(0.1, 9, (11, count)),
    )
    values[::3, :2], weights[:, 2] = np.nan, 0
    weights = weights if own_weights else np.broadcast_to(weights[0], weights.shape)
    found = fabric.fit(3 * n, values, weights=weights if own_weights else weights[0], workers=2)
    for index, (v, w) in enumerate(zip(values, weights, strict=True)):
        kept = (w > 0) & ~np.isnan(v)
        design, v, root = (
            np.einsum("ni,nj->nij", n, n).reshape(-1, 9)[kept],
            v[kept],
            np.sqrt(w[kept]),
        )
        tensor = np.linalg.lstsq(design * root[:, None], v * root, rcond=1e-9)[0]
        one = found[index]
        np.testing.assert_allclose(
            one.axes.T * one.values @ one.axes, tensor.reshape(3, 3), atol=1e-7
        )
        assert one.residual == pytest.approx(np.abs(v - design @ tensor).mean())
        assert (one.v_max, one.v_min) == (v.max(), v.min())
        np.testing.assert_allclose(one.min_direction, n[kept][v.argmin()])


@pytest.mark.parametrize(
    ("directions", "words"),
    [
        (SPHERE[:60:13], "only 5"),
        (PLUGS[:8], "one plane"),
        (SPHERE[:12], "cone"),
        (PLUGS[:16], "two planes"),
    ],
)
def test_directions_that_cannot_fix_a_tensor(directions, words):
    with pytest.raises(ValueError, match=words):
        fabric.fit(directions, np.ones(len(directions)))


def test_a_specimen_with_too_few_readings_gets_a_status():
    values = readings(SPHERE, count=(2,))
    values[0, 12:] = np.nan
    found = fabric.fit(SPHERE, values)
    assert found.status.tolist() == ["too_few", "ok"]
    assert np.isnan([found.axes[0, 0], found.ellipses().major[0], found.max_direction[0]]).all()
    assert np.isnan(found.significance().p[0])


@pytest.mark.parametrize(("directions", "plugs"), [(SPHERE, None), (PLUGS, None), (PLUGS, LABELS)])
def test_ellipses_hold_the_true_axes_and_tests_keep_their_level(directions, plugs):
    offsets = 0 if plugs is None else np.array([80, -50, -30])[plugs]
    found = fabric.fit(
        directions, readings(directions, noise=30, count=(4000,)) + offsets, plugs=plugs
    )
    np.testing.assert_allclose(found.ellipses().contains(AXES).mean(axis=0), 0.95, atol=0.02)
    np.testing.assert_allclose(found.value_errors.mean(axis=0), found.values.std(axis=0), rtol=0.07)
    for values, name in ((3000, 3000, 3000), "p"), ((3300, 3300, 2800), "p12"):
        found = fabric.fit(
            directions, readings(directions, values, 30, (4000,)) + offsets, plugs=plugs
        )
        assert np.mean(getattr(found.significance(), name) < 0.05) == pytest.approx(0.05, abs=0.015)


def test_levelling_removes_offsets_even_with_a_shared_reading_missing():
    values = readings(PLUGS, count=(2,)) + np.array([80, -50, -30])[LABELS]
    values[1, 0] = np.nan
    np.testing.assert_allclose(
        fabric.fit(PLUGS, values, plugs=LABELS).values, [[3300, 3100, 2800]] * 2
    )


def test_rotating_the_result_equals_rotating_the_directions():
    turn = an.geometry.frame(x=an.geometry.line(30, 0), z=an.geometry.line(120, 50))
    values = readings(SPHERE, noise=30)
    first, second = fabric.fit(SPHERE, values).rotated(turn), fabric.fit(SPHERE @ turn.T, values)
    np.testing.assert_allclose(first.axes, second.axes, atol=1e-10)
    np.testing.assert_allclose(first.ellipses().major, second.ellipses().major)


def test_the_fourth_rank_is_asked_for_only_when_it_is_there():
    values = readings(SPHERE, noise=20, count=(2000,))
    assert np.mean(fabric.fit_fourth_rank(SPHERE, values).p_value < 0.05) == pytest.approx(
        0.05, abs=0.015
    )
    quartic = 3000 + 200 * (SPHERE**4).sum(axis=1)
    found = fabric.fit_fourth_rank(SPHERE, quartic)
    np.testing.assert_allclose(found.predict(SPHERE), quartic)
    assert found.p_value < 1e-9


def test_stiffness():
    medium = triclinic(3, 0.15)
    speeds = medium.waves(SPHERE).phase_velocity
    whole = fabric.fit_stiffness(SPHERE, speeds[:, 0], medium.density, vs=speeds[:, 1:])
    assert (whole.rank, whole.resolved.all()) == (21, True)
    np.testing.assert_allclose(whole.medium.stiffness, medium.stiffness, atol=1e4)
    part = fabric.fit_stiffness(SPHERE, speeds[:, 0], medium.density)
    names = [f"{i + 1}{j + 1}" for i, j in np.argwhere(np.triu(part.resolved))]
    assert (part.rank, " ".join(names)) == (15, "11 15 16 22 24 26 33 34 35")
    np.testing.assert_allclose(
        part.medium.stiffness[part.resolved], medium.stiffness[part.resolved], atol=3e8
    )


def test_table_1_of_louis_et_al():
    degree = """1.23 1.16 1.09 1.08 1.08 1.06 1.06 1.06 1.06 1.07 1.24 1.10 1.10 1.08 1.09 1.07 1.09
        1.07 1.06 1.43 1.26 1.23 1.22 1.19 1.16 1.12 1.14"""
    shape = """-.66 -.35 -.16 -.34 -.34 .46 .37 .24 .06 .09 .42 .05 .44 .51 .76 .81 .75 .71 .61
        .26 .49 .60 .65 .64 .62 .28 .36"""
    found = fabric.fit(SPHERE, [readings(SPHERE, row[4:7]) for row in TABLE_1])
    np.testing.assert_allclose(found.degree, np.array(degree.split(), float), atol=0.01)
    np.testing.assert_allclose(found.shape, np.array(shape.split(), float), atol=0.015)


def test_pmagpys_specimens(reference):
    lines = (reference / "elastic/k15_readings.dat").read_text().strip().splitlines()
    values = np.loadtxt([line for i, line in enumerate(lines) if i % 4]).reshape(8, 15)
    found = fabric.fit(pd.read_csv(reference / "elastic/k15_directions.csv"), values)
    expected, trace = pd.read_csv(reference / "elastic/k15_expected.csv"), found.values.sum(axis=1)
    np.testing.assert_allclose(
        found.tensor / trace[:, None],
        expected[["s11", "s22", "s33", "s23", "s13", "s12"]],
        atol=1e-7,
    )
    np.testing.assert_allclose(found.sigma / trace, expected.sigma, rtol=1e-4)
    axes = an.geometry.line(expected.filter(like="_dec"), expected.filter(like="_inc"))
    assert np.abs((found.axes * axes).sum(axis=-1)).min() > np.cos(np.radians(0.05))
    # Hext's constants take the scheme as alike in all directions, which it is only roughly.
    np.testing.assert_allclose(
        found.ellipses().major[:, 1], expected[["e12", "e23"]].max(axis=1), rtol=0.2
    )
    np.testing.assert_allclose(found.significance().f, expected.F, rtol=0.3)


def test_the_instrument_makers_tensors(reference):
    table = pd.read_csv(reference / "elastic/sufar_results.csv")
    tensors = (
        table[["s11", "s12", "s13", "s12", "s22", "s23", "s13", "s23", "s33"]]
        .to_numpy()
        .reshape(-1, 3, 3)
    )
    found = fabric.fit(SPHERE, np.einsum("ni,sij,nj->sn", SPHERE, tensors, SPHERE))
    values = table[["k1", "k2", "k3"]].to_numpy()
    np.testing.assert_allclose(found.values, values, atol=2e-4)
    np.testing.assert_allclose(found.degree, table.Pj, atol=8e-4)
    # Four decimals leave the shape and axes of a nearly round tensor loose.
    assert (np.abs(found.shape - table["T"]) < 1e-3 + 4e-4 / np.ptp(values, axis=1)).all()
    axes = an.geometry.line(table.filter(regex="^dec"), table.filter(regex="^inc"))
    off = np.arccos(np.abs((found.axes * axes).sum(axis=-1)).clip(max=1)).max(axis=1)
    assert (off < np.radians(1) + 2e-4 / np.maximum(-np.diff(values).max(axis=1), 1e-9)).all()


@pytest.mark.parametrize(("core", "amplitudes"), [("003", (47.8, 63.2)), ("007", (38.7, 62.2))])
def test_ice_cores(reference, core, amplitudes, tmp_path, command):
    path = reference / f"elastic/ice_{core}_vp.txt"
    azimuths, values, errors = np.loadtxt(path, comments="%").T
    found = fabric.fit_plane(azimuths, values)
    assert (found.amplitude2, found.amplitude4) == pytest.approx(amplitudes, abs=0.06)
    assert np.abs(found.predict(azimuths) - values).mean() == pytest.approx(found.residual)
    command("fabric", path, "--out", tmp_path)
    weighted = fabric.fit_plane(azimuths, values, weights=errors**-2)
    assert an.io.read_results(tmp_path / "plane.csv").azimuth4_deg[0] == pytest.approx(
        weighted.azimuth4
    )
