"""Mistakes that leave every status `ok` get a note or a warning, and sound input gets none."""

import numpy as np
import pandas as pd
import pytest

import anisotropy as an
import lettering
from anisotropy.examples._reflection import write_line
from anisotropy.examples._safod import FREQUENCIES, dipole_waveforms
from anisotropy.io._formats.dlis_writer import write_dlis
from anisotropy.plot import _net
from chance import generator
from cracked import HOST, rock

PLUGS = {"density": 2400, "vp0": [3370], "vp45": 3520, "vp90": 3900, "vs0": 1830, "vsh90": 2150}


def says(report, words):
    return any(words in note for note in report.notes)


def test_reflections_beyond_the_largest_delay_are_named(tmp_path):
    times = np.arange(900) / 500
    peaks, lags = np.array([0.3, 0.6, 0.9, 1.3]), np.array([0.009, 0.018, 0.027, 0.08])
    fast, slow = (an.traces.ricker(times - t[:, None], 25).sum(0) for t in (peaks, peaks + lags))
    cos, sin = np.cos(np.radians(30)), np.sin(np.radians(30))
    cross = cos * sin * (fast - slow)
    four = np.array([cos**2 * fast + sin**2 * slow, cross, cross, sin**2 * fast + cos**2 * slow])
    write_line(tmp_path / "a.sgy", four[:, None] + generator(0).normal(0, 0.02, (4, 8, 900)))
    assert says(an.jobs.alford(tmp_path / "a.sgy"), "over --max-delay, and about 0.08 s")
    assert not an.jobs.alford(tmp_path / "a.sgy", max_delay=0.1).notes


def test_swapped_axes_of_a_turning_tool_are_named(tmp_path):
    pad = np.arange(40) * 17.0 % 360
    fast = np.full((40, len(FREQUENCIES)), 3.3e-4)
    waves = (2e4 * dipole_waveforms(fast, 1.06 * fast, 25 - pad, 3000, generator(0))).astype("i2")
    depths = np.arange(500.0, 540)
    write_dlis(tmp_path / "a.dlis", depths, {"PWFX": waves, "P1AZ": pad})
    log = an.jobs.sonic(tmp_path / "a.dlis").tables["sonic"]
    assert log["fast_deg"].median() == pytest.approx(25, abs=2)
    with pytest.warns(an.AnisotropyWarning, match="X and Y were swapped"):
        an.jobs.sonic(tmp_path / "a.dlis", order="yy,yx,xy,xx")


def test_plugs_that_are_fastest_across_the_bedding_are_named():
    swapped = PLUGS | {"vp0": [3900], "vp90": 3370, "vs0": 2150, "vsh90": 1830}
    assert says(an.jobs.fabric(pd.DataFrame(swapped)), "fastest across the bedding")
    assert not an.jobs.fabric(pd.DataFrame(PLUGS)).notes


def test_an_error_with_no_unit_gets_one_warning_with_its_neighbours_unit():
    table = {f"{name}_km_s": np.divide(PLUGS[name], 1e3) for name in list(PLUGS)[1:]}
    with pytest.warns(an.AnisotropyWarning, match="as in error_km_s") as caught:
        an.jobs.fabric(pd.DataFrame(table | {"error": 0.02}))
    assert len(caught) == 1


def spheres(noise, names=("a",)):
    lines = an.fabric.sphere_directions()
    trend, plunge = an.geometry.trend_plunge(lines)
    exact = lines**2 @ [4300, 4280, 4100]
    rng = generator(0)
    return pd.concat(
        pd.DataFrame(
            {"trend": trend, "plunge": plunge, "velocity": rng.normal(exact, noise)}
        ).assign(specimen=name, pressure_mpa=pressure)
        for name in names
        for pressure in (10, 50)
    )


@pytest.mark.parametrize(("noise", "is_named"), [(5, False), (100, True)])
def test_extremes_that_noise_has_widened_are_named(noise, is_named):
    report = an.jobs.fabric(spheres(noise), host=(5200, 3000, 2650))
    assert says(report, "lowers the random one") == is_named


def test_long_names_of_many_specimens_fit_their_figures():
    names = [f"Westerly granite, block B, sphere number {i} of the second batch" for i in range(9)]
    for draw in an.jobs.fabric(spheres(5, names), host=(5200, 3000, 2650)).figures.values():
        assert lettering.faults(draw()) == []


def test_nulls_with_no_error_are_left_out_and_counted():
    rng = generator(0)
    rays = {"back_azimuth": rng.uniform(0, 360, 30), "incidence": rng.uniform(5, 40, 30)}
    lines = an.geometry.line(rays["back_azimuth"], 90 - rays["incidence"])
    seen = rock((300, 70)).splitting(lines, 4000)
    table = pd.DataFrame(rays | {"fast": rng.normal(seen.fast, 3), "path_length": 4000})
    table["delay"] = rng.normal(seen.delay, 0.002)
    table["grade"] = ["null"] * 4 + ["good"] * 26
    report = an.jobs.fractures(splitting=table, host=HOST)
    assert "4 nulls are left out" in report.inputs[0]["notes"][0]
    assert report.tables["solutions"]["dip_direction_deg"][0] == pytest.approx(300, abs=5)


def rays_under_cracks(count):
    rng = generator(0)
    rays = {"back_azimuth": rng.uniform(0, 360, count), "incidence": rng.uniform(5, 35, count)}
    lines = an.geometry.line(rays["back_azimuth"], 90 - rays["incidence"])
    seen = rock((300, 90)).splitting(lines, 4000)
    found = {"fast": rng.normal(seen.fast, 3), "delay": rng.normal(seen.delay, 0.002)}
    known = {"fast_error": 3, "delay_error": 0.002, "path_length": 4000}
    return pd.DataFrame(rays | found | known)


def test_nulls_alone_show_no_cracks():
    table = rays_under_cracks(30).assign(grade="N")
    with pytest.warns(an.AnisotropyWarning, match="0 of the 30 rays are split"):
        report = an.jobs.fractures(splitting=table, host=HOST)
    best = report.tables["solutions"].iloc[0]
    assert best["crack_density"] < 0.005 and best["extent_deg"] > 80
    assert lettering.faults(report.figures["fractures"]()) == []


def test_nulls_that_the_cracks_would_have_split_are_named():
    # The cracks strike 30°, so that a wave which moves along it is a true null.
    table = rays_under_cracks(60).assign(grade=["N"] * 12 + ["A"] * 48, polarization=30)
    assert an.jobs.fractures(splitting=table, host=HOST).tables["tests"]["status"][0] == "ok"
    with pytest.warns(an.AnisotropyWarning, match="of the 12 nulls"):
        an.jobs.fractures(splitting=table.assign(polarization=75), host=HOST)


def test_the_other_methods_of_splitlab_raise_no_doubt():
    given = rays_under_cracks(30).drop(columns="path_length")
    methods = {f"phi{name}": given["fast"] for name in ("RC", "SC", "EV")}
    methods |= {f"dt{name}": given["delay"] for name in ("RC", "SC", "EV")}
    table = given.drop(columns=["fast", "delay"]).assign(**methods)
    columns = {"fast": "phiEV", "delay": "dtEV"}
    found = an.jobs.fractures(splitting=table, host=HOST, columns=columns).tables["solutions"]
    assert found["dip_direction_deg"][0] % 180 == pytest.approx(120, abs=5)


def test_nulls_that_outweigh_the_split_rays_are_named():
    table = rays_under_cracks(100).assign(grade=["N"] * 70 + ["A"] * 30)
    table["polarization"] = generator(1).uniform(0, 180, 100)
    with pytest.warns(an.AnisotropyWarning) as caught:
        an.jobs.fractures(splitting=table, host=HOST)
    assert any("contradict its split rays" in str(each.message) for each in caught)


def test_a_figure_names_no_plane_that_is_not_resolved():
    strikes = pd.DataFrame({"fast": generator(0).normal(55, 0.3, 40), "fast_error": 0.3})
    report = an.jobs.fractures(alford=strikes.assign(gamma=0.02, gamma_error=0.0004), host=HOST)
    figure = report.figures["fractures"]()
    assert figure.get_suptitle().startswith("Not resolved")
    (band,) = figure.axes[0].collections[0].get_paths()
    poles = an.geometry.pole(145, np.arange(30, 90))
    assert band.contains_points(np.transpose(_net.project(poles))).all()
