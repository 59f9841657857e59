"""Layered hosts, shallow cracks, and fits that must fail."""

import numpy as np
import pandas as pd
import pytest

import anisotropy as an
from anisotropy import fractures
from chance import at_least, generator
from cracked import HOST, off

VP, VS = np.sqrt(HOST.stiffness[[2, 3], [2, 3]] / HOST.density)
SHALE = an.Medium.from_thomsen(VP, VS, HOST.density, epsilon=0.12, delta=0.05, gamma=0.1)


def cracked(host, plane=(75, 85)):
    return an.cracks.kachanov(host, 0.05, normal=an.geometry.pole(*plane))


def table(medium, rng, count=120, incidences=(25, 75), length=1000.0):
    columns = {
        "back_azimuth": rng.uniform(0, 360, count),
        "incidence": rng.uniform(*incidences, count),
    }
    seen = medium.splitting(
        an.geometry.line(columns["back_azimuth"], 90 - columns["incidence"]), length
    )
    error = np.median(seen.delay) / 12
    columns |= {"fast": rng.normal(seen.fast, 6), "delay": np.abs(rng.normal(seen.delay, error))}
    return pd.DataFrame(columns).assign(path_length=length, fast_error=6.0, delay_error=error)


def fit(rows, host=HOST, **options):
    rays = an.geometry.line(rows.back_azimuth, 90 - rows.incidence)
    errors = {"fast_error": rows.fast_error, "delay_error": rows.delay_error}
    data = fractures.Splitting(rays, rows.path_length, rows.fast, rows.delay, **errors)
    return fractures.fit(data, host=host, **options)


def test_layering_is_fitted_given_or_named():
    rows = table(cracked(SHALE), generator(0))
    fitted, given = fit(rows, layering=True).solutions[0], fit(rows, SHALE).solutions[0]
    for solution in fitted, given:
        assert off(solution.sets[0], (75, 85)) < 3
        assert solution.sets[0].crack_density["splitting"] == pytest.approx(0.05, rel=0.12)
    assert abs(fitted.gamma - 0.1) < 4 * fitted.gamma_error < 0.04
    assert fitted.epsilon - fitted.delta == pytest.approx(0.07, abs=0.02)
    assert fitted.delta_error > 0.01
    with pytest.warns(UserWarning) as caught:
        fit(rows)
    assert any("layered host" in str(each.message) for each in caught)


def test_an_uncracked_shale_is_layering():
    with pytest.warns(UserWarning, match="layering"):
        found = fit(table(SHALE, generator(0)))
    assert (found.status, found.solutions, len(found.to_frame())) == ("layering", (), 0)
    assert len(found.predictions()) == 240
    assert "No cracks" in an.plot.fracture_fit(found).get_suptitle()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", ["splitting", "swarms", "core", "planes", "alford"])
def test_noise_alone_shows_no_cracks(kind):
    def status(rng):
        if kind in ("splitting", "swarms"):
            rows = table(cracked(HOST), rng, 40 if kind == "splitting" else 10, (5, 35))
            rows["fast"] = rng.uniform(0, 180, len(rows))
            return fit(rows.loc[rows.index.repeat(8 if kind == "swarms" else 1)]).status
        data = {
            "core": fractures.Core(rng.normal(size=(40, 3)), rng.normal(0.95 * VP, 30, 40)),
            "planes": fractures.Planes(*an.geometry.dip_direction_dip(rng.normal(size=(30, 3)))),
            "alford": fractures.Alford(rng.uniform(0, 180, 20), rng.uniform(0.01, 0.03, 20)),
        }
        return fractures.fit(data[kind], host=HOST).status

    assert at_least([status(generator(seed)) != "ok" for seed in range(8)], 0.97)


@pytest.mark.filterwarnings("ignore:the scatter")
def test_a_ray_that_is_repeated_counts_once():
    rows = table(cracked(HOST), generator(0), 30, (5, 40))
    once, often = (fit(rows.loc[rows.index.repeat(n)]).solutions[0].sets[0] for n in (1, 12))
    assert often.extent == pytest.approx(once.extent, rel=0.3)


def test_cracks_that_end_at_a_depth():
    rng = generator(0)
    depths = rng.uniform(400, 6000, 120)
    rows = table(cracked(HOST), rng, incidences=(5, 35))
    slant = 1 / np.cos(np.radians(rows.incidence))
    rows[["delay", "delay_error"]] *= (slant * np.minimum(depths, 2500) / 1000).to_numpy()[:, None]
    rows["path_length"] = slant * depths
    given, fitted = (fit(rows, crack_depth=each).solutions[0] for each in (2500, "fit"))
    assert given.sets[0].crack_density["splitting"] == pytest.approx(0.05, rel=0.05)
    assert abs(fitted.crack_depth - 2500) < 4 * fitted.crack_depth_error < 800
    assert fit(rows[depths > 2600], crack_depth="fit").solutions[0].crack_depth_error > 500


def test_stations_of_other_programs_with_a_bad_row():
    rows = table(cracked(HOST, (200, 60)), generator(0), 60, (5, 35), 3000.0)
    tilt = np.radians(rows.incidence)
    mfast = {"stat": "M", "baz": rows.back_azimuth, "anginc": rows.incidence, "fast": rows.fast}
    mfast |= {"Dfast": 6, "tlag": rows.delay, "Dtlag": rows.delay_error, "gradeABCNR": "BCl"}
    mfast |= {"distevstat": 3 * np.sin(tilt), "depthkm": 3 * np.cos(tilt)}
    swspy = {
        "station": "S",
        "phi_from_N": rows.fast,
        "phi_err": 20,
        "ray_inc": 180 - rows.incidence,
    }
    swspy |= {"dt": rows.delay, "dt_err": 3.4 * rows.delay_error, "ray_back_azi": rows.back_azimuth}
    rows.loc[7, "incidence"] = -30
    plain = pd.concat([rows.assign(station="P"), rows[:2].assign(station="few")])
    with pytest.warns(UserWarning, match="impossible value are left out: 1"):
        report = an.jobs.fractures(
            splitting=[pd.DataFrame(mfast), pd.DataFrame(swspy), plain],
            host=HOST,
            path_length=3000,
            by="station",
        )
    assert report.tables["tests"].status.tolist() == ["ok", "ok", "ok", "too_few"]
    found = report.tables["solutions"]
    np.testing.assert_allclose(found[["dip_direction_deg", "dip_deg"]], [[200, 60]] * 3, atol=4)
    np.testing.assert_allclose(found.crack_density, 0.05, rtol=0.12)
    assert report.inputs[2]["skipped_rows"] == 1


@pytest.mark.parametrize("count", [6, 7, 9])
def test_data_that_are_too_few_to_fit_layering_too_still_give_their_cracks(count):
    hole = an.geometry.line(190, 90 - np.linspace(20, 70, count))
    waves = cracked(HOST).waves(hole)
    speeds = waves.phase_velocity
    log = pd.DataFrame(
        {
            "fast": an.geometry.trend_plunge(waves.polarization[:, 1])[0].round() % 180,
            "anisotropy": (200 * (speeds[:, 1] - speeds[:, 2]) / speeds[:, 1:].sum(1)).round(2),
            "hole_azimuth": 190,
            "inclination": np.linspace(20, 70, count),
        }
    )
    best = an.jobs.fractures(log=log, host=HOST).tables["solutions"].iloc[0]
    found = an.geometry.pole(best["dip_direction_deg"], best["dip_deg"])
    assert abs(found @ an.geometry.pole(75, 85)) > np.cos(np.radians(5))
