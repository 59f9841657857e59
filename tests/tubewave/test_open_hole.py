import numpy as np
import pytest

import anisotropy as an
from anisotropy import tubewave
from anisotropy.geometry._poles import angle_between
from anisotropy.io._formats.segy import write_segy
from anisotropy.tubewave import _caliper, _detection, _hole, _slot
from chance import generator
from tubewave.leaky import DEPTHS, RADIUS, sections
from tubewave.sections import HOST, RATE, TUBE

PAIR = [(231.0, 140, 40, 4e-3), (338.0, 20, 30, 1.5e-3)]
SHOTS = [280, 430, 380], [310, 200, 80]
SURVEY = tubewave.Survey(*SHOTS)
NORMALS = an.geometry.pole(*np.transpose(PAIR)[1:3])


def test_the_kernel_is_weighted_least_squares():
    (field,), _ = _detection.wavefields(
        sections(SURVEY, PAIR)[:1], tubewave.Survey(280, 310), HOST, tubewave.Fluid(), None
    )
    nodes = _hole.Node(231.5, _hole.FRACTURE), _hole.Node(300.5, _hole.SHOE)
    hole = _hole.Hole(nodes, 1 / np.array([1400.0, 1420, 1390]), 0.01)
    found, row = hole.waves(field), 60
    times, own = hole.times(field.depths), hole.times(hole.depths)
    travel = np.column_stack(
        [*np.abs(times - own[[0, 1, 1], None]), times - times[0], times[-1] - times]
    )
    design = np.exp(-1j * hole.frequencies(field)[0][row] * travel)
    design[:, 2] *= np.sign(times - own[1])
    body = field.bodies[field.body_of[row]]
    metric = np.outer(field.weights, field.weights) * (np.eye(len(times)) - body.T @ body)
    amounts = np.linalg.solve(
        design.conj().T @ metric @ design, design.conj().T @ metric @ field.data[row]
    )
    np.testing.assert_allclose(found.amounts[row], amounts, atol=1e-3 * np.abs(amounts).max())


@pytest.mark.parametrize("tilt", [0, 14])
def test_leaking_fractures_are_oriented_and_measured(tilt):
    survey = tubewave.Survey(*SHOTS, hole=[[0, tilt, 60]])
    field = {"survey": survey, "host": HOST}
    data = sections(survey, PAIR, axis=an.geometry.line(60, 90 - tilt))
    sources = tubewave.find_fractures(data, **field)
    assert sources.depths == pytest.approx([231, 338], abs=0.2)
    assert (sources.quality, sources.changes) == (pytest.approx(50, rel=0.1), ())
    assert np.std(data[0].traces - sources.fits[0]) < 0.1 * np.std(data[0].traces)
    ratios = tubewave.measure_ratios(data, sources.depths, **field)
    for normal, own in zip(NORMALS, ratios, strict=True):
        best = tubewave.invert(
            own.ratio, errors=own.error, depth=own.depth[0], signed=True, **field
        ).solutions[0]
        assert angle_between(an.geometry.pole(best.dip_direction, best.dip), normal) < 2
    found = tubewave.openings(data, sources.depths, radius=RADIUS, normals=NORMALS, **field)
    assert found.aperture == pytest.approx([4e-3, 1.5e-3], rel=0.2)
    assert found.transmissivity == pytest.approx(9810 * found.aperture**3 / 0.012)
    gains = _slot.gain(found.permeability, 2 * np.pi * 130, RADIUS, TUBE, tubewave.Fluid())
    assert gains == pytest.approx([2.5, 2.5], rel=0.1)


def test_equation_3_by_quadrature():
    omega, k, radius, gamma, period = 800, 5e-13, 0.076, 1 / (1000 * 1484**2), 2 * np.pi / 800
    t = np.linspace(0, period / 2, 20001)
    f = 2 * omega * np.trapezoid(np.sqrt(period / 2 - t) * np.sin(omega * t), t)
    reach = np.sqrt(2 * k * period / (1e-3 * gamma))
    chi = reach / (radius * np.log((radius + reach) / radius))
    # For a narrow hole, I0 / I1 is 2 over its argument.
    pressure = 1000 * omega**2 * chi * np.sqrt(k / (np.pi * gamma * 1e-3)) * f
    pressure /= (2 - (TUBE / 1484) ** 2) * omega / TUBE * radius
    found = _slot.permeability(
        pressure / (1000 * TUBE * omega), omega, radius, TUBE, tubewave.Fluid()
    )
    assert found == pytest.approx(k, rel=5e-3, abs=0)


@pytest.mark.parametrize(("name", "kind"), [("step", "radius_change"), ("shoe", "casing_shoe")])
def test_other_sources_are_named(name, kind):
    found = tubewave.find_fractures(
        sections(SURVEY, PAIR, **{name: 285.0}), survey=SURVEY, host=HOST
    )
    assert found.depths == pytest.approx([231, 338], abs=0.3)
    assert (found.changes, found.change_kinds) == (pytest.approx((285,), abs=2), (kind,))


def test_a_lone_tight_fracture_with_no_s_wave():
    data, field = (
        sections(SURVEY, [(290.0, 0, 20, 1e-9)], shear=0),
        {"survey": SURVEY, "host": HOST},
    )
    assert tubewave.find_fractures(data, **field).depths == pytest.approx([290], abs=0.3)
    assert np.isnan(tubewave.measure_ratios(data, [290], **field).ratio).all()
    found = tubewave.openings(data, [290], radius=RADIUS, **field)
    assert (found.status[0], np.isnan(found.aperture[0])) == ("not_resolved", True)
    assert not len(tubewave.find_fractures(data, **field, changes=[290]).depths)


def test_a_calipers_steps_are_not_its_washouts():
    depths = np.arange(100, 300, 0.1)
    radii = np.where(depths < 212.3, 0.1, 0.078) + 0.04 * (np.abs(depths - 150) < 0.6)
    log = _caliper.Caliper(depths, generator(0).normal(radii, 0.001))
    assert log.steps(110, 290) == pytest.approx([212.3], abs=0.2)
    assert log.at(np.array([150, 250, 400])) == pytest.approx(
        [0.1, 0.078, np.nan], abs=1e-3, nan_ok=True
    )


@pytest.mark.parametrize("errors", [None, [0.01, 0.3, 0.3, 0.01]])
def test_ratios_that_no_plane_explains(errors):
    place = {"survey": tubewave.Survey([300, 310, 400, 390], [20, 25, 140, 135]), "depth": 300}
    with pytest.warns(UserWarning, match="no plane"):
        assert (
            tubewave.invert([0.1, 9, 9, 0.1], errors=errors, host=HOST, **place).status
            == "poor_fit"
        )


def test_the_command_takes_a_caliper_and_doubts_one_radius_across_a_step(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = ["shot,offset,azimuth,file"]
    for index, each in enumerate(sections(SURVEY, PAIR, step=285.0)):
        places = {"elevation": -np.rint(100 * DEPTHS), "elevation_scalar": -100}
        write_segy(tmp_path / f"{index}.sgy", each.traces, 1 / RATE, **places)
        lines.append(f"{index},{SHOTS[0][index]},{SHOTS[1][index]},{index}.sgy")
    (tmp_path / "shots.csv").write_text("\n".join(lines))
    with pytest.warns(an.AnisotropyWarning, match="radius changes at 28. m.*--caliper"):
        an.jobs.tubewave("shots.csv", host=HOST, radius=RADIUS)

    log = "".join(f"{depth},{2000 * RADIUS}\n" for depth in range(150, 430))
    (tmp_path / "log.csv").write_text("depth_m,caliper_mm\n" + log)
    sources = an.jobs.tubewave("shots.csv", host=HOST, caliper="log.csv").tables["sources"]
    assert sources["kind"].tolist() == ["fracture", "radius_change", "fracture"]
    assert sources["aperture_m"][::2].tolist() == pytest.approx([4e-3, 1.5e-3], rel=0.3)


@pytest.mark.parametrize("shoe", [186.0, 203.0, 372.0, 391.0])
def test_a_shoe_among_other_sources_makes_no_fracture(shoe):
    data = sections(SURVEY, PAIR, step=285.0, shoe=shoe)
    found = tubewave.find_fractures(data, survey=SURVEY, host=HOST)
    assert found.depths == pytest.approx([231, 338], abs=0.3)
    assert dict(zip(found.change_kinds, found.changes, strict=True)) == pytest.approx(
        {"casing_shoe": shoe, "radius_change": 285}, abs=2
    )
