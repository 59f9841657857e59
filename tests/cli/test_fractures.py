import numpy as np
import pandas as pd
import pytest

import anisotropy as an
from chance import generator
from cracked import HOST, catalogue, cone, rock

PLANE, ROCK = (130, 65), "--host 5200 3000 2650"


@pytest.fixture
def tables(tmp_path):
    """A plain table of each kind, of one rock. Gives the options that name some of them."""
    rng, medium = generator(0), rock(PLANE)
    seen = catalogue(medium, rng, 40, outliers=0)
    trend, plunge = an.geometry.trend_plunge(seen["directions"])
    fast, slow = medium.waves([0, 0, 1]).phase_velocity[1:]
    survey = an.tubewave.Survey([250, 400, 350], [20, 150, 260])
    ends = 300 * cone(rng, 12, 85)
    columns = {
        "splitting": {"PHI": seen["fast"], "dt (ms)": 1e3 * seen["delay"], "baz": trend}
        | {"incidence": 90 - plunge, "length_km": seen["length"] / 1e3},
        "log": {"fast": rng.normal(40, 3, 20)}
        | {"anisotropy": rng.normal(200 * (fast - slow) / (fast + slow), 0.1, 20)},
        "alford": {"fast": rng.normal(40, 3, 20), "gamma": rng.normal(fast / slow - 1, 0.001, 20)},
        "times": dict(zip(["source_north", "source_east", "source_depth"], ends.T, strict=True))
        | {"receiver_depth": 0, "wave": "P", "error_ms": 0.1}
        | {"time": an.rays.travel_times(medium, ends, [[0, 0, 0]]).time[:, 0]},
        "ratios": {"depth": 300, "offset": survey.offset, "azimuth": survey.azimuth}
        | {"ratio": abs(an.tubewave.ratio(*PLANE, survey=survey, depth=300, host=HOST))},
        "planes": {"dip_direction": rng.normal(130, 5, 30), "dip": rng.normal(65, 5, 30)},
        "core": dict(zip("xyz", ends.T, strict=True))
        | {"velocity": rng.normal(medium.waves(ends).phase_velocity[:, 0], 5)},
    }
    for name, table in columns.items():
        pd.DataFrame(table).to_csv(tmp_path / f"{name}.csv", index=False)
    return lambda *names: [p for n in names or columns for p in (f"--{n}", tmp_path / f"{n}.csv")]


@pytest.fixture
def fit(command, tmp_path):
    def run(*options, status=0):
        printed = command("fractures --no-figures --out", tmp_path / "o", *options, status=status)
        return printed if status else an.io.read_results(tmp_path / "o/solutions.csv")

    return run


def test_a_plain_table_of_every_kind(tables, fit):
    found = fit(*tables(), ROCK)
    assert found.scale.tolist() == ["splitting", "log", "alford", "times", "core"]
    np.testing.assert_allclose(found[["dip_direction_deg", "dip_deg"]], [PLANE] * 5, atol=1)
    np.testing.assert_allclose(found.crack_density, 0.05, rtol=0.08)


def test_scales_are_tied_and_freed(tables, fit):
    assert fit(*tables("splitting", "log"), ROCK, "--tie all").scale.tolist() == ["splitting+log"]
    assert fit(*tables("splitting", "splitting"), ROCK, "--free").scale.nunique() == 2
    assert "'log'" in fit(*tables("splitting", "log"), ROCK, "--tie log,rock", status=2)


def test_a_conflict_gives_no_solution(tables, fit, tmp_path):
    (tmp_path / "other.csv").write_text("fast,gamma,fast_error,gamma_error\n100,0.04,2,0.002\n")
    assert fit(*tables("splitting"), "--alford", tmp_path / "other.csv", ROCK).empty
    methods = an.io.read_results(tmp_path / "o/methods.csv")
    assert methods.conflicts_with.tolist() == ["alford", "splitting"]


def test_what_is_missing_is_named(tables, fit, tmp_path):
    assert "--host" in fit(*tables("log"), status=2)
    assert "at least one" in fit(status=2)
    assert "not an output folder" in fit(tmp_path, status=2)
    assert "planes.csv" in fit("--splitting", tmp_path / "planes.csv", ROCK, status=2)
