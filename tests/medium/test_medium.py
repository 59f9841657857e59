import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import anisotropy as an
from chance import generator
from rocks import tensor_of, triclinic

AXIS = an.geometry.line(40, 25)
TILTED = an.Medium.from_thomsen(3400, 1800, 2500, epsilon=0.2, delta=-0.05, gamma=0.1, axis=AXIS)


def assert_exact(medium, directions):
    waves, n = medium.waves(directions), directions / np.linalg.norm(directions, axis=1)[:, None]
    tensor, g, v = tensor_of(medium) / medium.density, waves.polarization, waves.phase_velocity
    christoffel = np.einsum("ijkl,nj,nl->nik", tensor, n, n)
    np.testing.assert_allclose(v**2, np.linalg.eigvalsh(christoffel)[:, ::-1], rtol=1e-12)
    np.testing.assert_allclose(
        g @ g.swapaxes(1, 2), np.broadcast_to(np.eye(3), g.shape), atol=1e-13
    )
    np.testing.assert_allclose(g @ christoffel, v[..., None] ** 2 * g, atol=1e-12 * v.max() ** 2)
    group = np.einsum("ijkl,nwi,nwk,nl->nwj", tensor, g, g, n) / v[..., None]
    np.testing.assert_allclose(waves.group_velocity, group, atol=1e-8)


@given(st.integers(0, 999), st.sampled_from([0, 1e-9, 0.3, 1]))
def test_waves_solve_christoffel(seed, strength):
    assert_exact(triclinic(seed, strength), generator(seed).normal(size=(37, 3)))


def test_at_and_next_to_singularities():
    near = np.append(np.logspace(-16, -2, 29), 0)[:, None] * [0.3, -0.5, 0.8]
    assert_exact(TILTED, AXIS + near)
    cubic = np.diag([100.0, 100, 100, 100, 100, 100]) * 1e9  # all three speeds meet on its axes
    for direction in [0, 0, 1], [1, 1, 1]:
        assert_exact(an.Medium(cubic, 3000), direction + near)


def test_sv_and_sh_keep_their_names_where_they_cross():
    angle = np.radians(np.append(np.linspace(0, 90, 901), 1e-9))
    across = np.cross(AXIS, [0, 0, 1]) / np.cos(np.radians(25))
    directions = np.outer(np.cos(angle), AXIS) + np.outer(np.sin(angle), across)
    sv, sh = (TILTED.waves(directions, wave=name) for name in ("SV", "SH"))
    np.testing.assert_allclose(
        sh.phase_velocity, 1800 * np.sqrt(1 + 0.2 * np.sin(angle) ** 2), rtol=1e-12
    )
    both = np.sort([sv.phase_velocity, sh.phase_velocity], axis=0).T[:, ::-1]
    np.testing.assert_allclose(both, TILTED.waves(directions).phase_velocity[:, 1:], rtol=1e-12)
    assert set(np.sign(sv.phase_velocity - sh.phase_velocity)[1:-1]) == {-1, 1}
    with pytest.raises(ValueError, match="transversely isotropic"):
        triclinic(0).waves(AXIS, wave="SH")


def test_batches_threads_and_bad_directions():
    directions = generator(0).normal(size=(3, 7001, 3))
    directions[0, :4] = [[0, 0, 0], [np.nan, 1, 1], [1, np.inf, 1], [1e200, 0, 0]]
    one, two = (TILTED.waves(directions, workers=n) for n in (1, 2))
    np.testing.assert_array_equal(one.group_velocity, two.group_velocity)
    np.testing.assert_array_equal(
        one.polarization[2, 5], TILTED.waves(directions[2, 5]).polarization
    )
    assert one.valid[0, :4].tolist() == [False, False, False, True]
    assert np.isnan(one.polarization[0, :3]).all()


@given(st.integers(0, 999))
def test_rotation_equals_that_of_the_full_tensor(seed):
    medium, turn = triclinic(seed), an.geometry.rotation(AXIS, seed)
    expected = np.einsum(
        "ia,jb,kc,ld,abcd->ijkl", turn, turn, turn, turn, tensor_of(medium), optimize=True
    )
    np.testing.assert_allclose(tensor_of(medium.rotated(turn)), expected, atol=1e-3)


def test_parameters_come_back_and_media_pickle():
    found = pickle.loads(pickle.dumps(TILTED)).thomsen()
    assert (found.vp, found.vs, found.epsilon, found.delta, found.gamma) == pytest.approx(
        (3400, 1800, 0.2, -0.05, 0.1)
    )
    np.testing.assert_allclose(found.axis, AXIS, atol=1e-10)
    np.testing.assert_allclose(
        an.geometry.rotation([0, 0, 1], 90) @ [1, 0, 0], [0, 1, 0], atol=1e-15
    )


def test_splitting_along_vertical_cracks():
    medium = an.Medium.from_thomsen(4000, 2000, 2500, gamma=0.105, axis=an.geometry.line(120, 0))
    found = medium.splitting([[0, 0, -1], an.geometry.line(120, 0)], 2200)
    np.testing.assert_allclose([found.fast, found.delay], [[30, np.nan], [0.1, 0]], atol=1e-9)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: an.Medium(TILTED.stiffness / 1e9, 2500), "GPa"),
        (lambda: an.Medium(TILTED.stiffness, 2.5), "g/cm³"),
        (lambda: an.Medium(np.triu(TILTED.stiffness), 2500), "not symmetric"),
        (lambda: an.Medium(TILTED.stiffness - 1e10 * np.eye(6), 2500), "unstable"),
        (lambda: an.Medium.isotropic(4.5, 2.5, 2500), "km/s"),
        (lambda: an.Medium.isotropic(2500, 4500, 2500), "unstable"),
        (lambda: an.Medium.from_thomsen(4000, 2000, 2500, delta=-0.45), "delta"),
        (lambda: TILTED.rotated(np.ones((3, 3))), "orthonormal"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_crystals(reference):
    for crystal in json.loads((reference / "elastic/crystals.json").read_text()).values():
        medium = an.Medium(1e9 * np.array(crystal["C_GPa"]), crystal["rho_kg_m3"])
        for case in crystal["expected"]:
            waves, own = (
                medium.waves(case["direction"]),
                slice(1 if case["shear_degenerate"] else 3),
            )
            np.testing.assert_allclose(
                waves.phase_velocity / 1e3, case["phase_km_s"][::-1], rtol=1e-10
            )
            np.testing.assert_allclose(
                waves.group_velocity[own] / 1e3, case["group_km_s"][::-1][own], atol=1e-8
            )
            cosines = (waves.polarization * case["polarisation"][::-1]).sum(axis=1)
            np.testing.assert_allclose(np.abs(cosines[own]), 1, atol=1e-10)


def test_thomsens_rocks(reference):
    for rock in pd.read_csv(reference / "elastic/thomsen1986.csv").itertuples():
        parameters = {"epsilon": rock.epsilon, "delta": rock.delta, "gamma": rock.gamma}
        waves = an.Medium.from_thomsen(
            rock.vp0_m_s, rock.vs0_m_s, 1e3 * rock.rho_g_cm3, **parameters
        ).waves([1, 0, 1])
        found = [*waves.phase_velocity, np.linalg.norm(waves.group_velocity[0])]
        np.testing.assert_allclose(np.divide(found, 1e3), rock[-4:], rtol=1e-8)


def test_backus(reference):
    table = pd.read_csv(reference / "elastic/backus_layers.csv").to_numpy()
    medium = an.Medium.from_layers(
        [an.Medium.isotropic(*row[1:]) for row in table], table[:, 0], normal=AXIS
    )
    found = medium.thomsen()
    assert (found.vp, found.vs, medium.density) == pytest.approx(
        (3360.728, 1754.414, 2439.401), abs=1e-3
    )
    assert (found.epsilon, found.delta, found.gamma) == pytest.approx(
        (0.122594, -0.007099, 0.165415), abs=1e-6
    )
    np.testing.assert_allclose(found.axis, AXIS, atol=1e-9)
