"""Fractures as a cause of splitting, and their sets, from synthetic picks."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import anisotropy as an
from chance import generator

DEPTHS = np.arange(500, 530, 0.2)


def picks(*sets, kind="fracture", count=45):
    rng = generator(0)
    planes = np.vstack([rng.normal(each, 4, (count, 2)) for each in sets])
    table = pd.DataFrame({"dip_direction": planes[:, 0] % 360, "dip": planes[:, 1].clip(0, 90)})
    return table.assign(depth=np.resize(np.linspace(500.1, 529.9, count), len(table)), type=kind)


@pytest.mark.parametrize(
    ("fractures", "stress", "verdict"),
    [
        (picks((50, 75)), 20, "fractures"),
        (picks((50, 60), (230, 60)), 20, "fractures"),
        (picks((50, 75)), -40, "ambiguous"),
        (picks((50, 75)), None, "ambiguous"),
        (picks((140, 75)), None, "stress"),
        (picks((50, 75), (140, 75)), None, "stress"),
        (picks((50, 12)), None, "stress"),
        (picks((50, 75), kind="Healed fracture"), None, "stress"),
        (picks((50, 75), kind="DITF"), None, "stress"),
    ],
)
def test_verdicts(fractures, stress, verdict):
    log = pd.DataFrame({"depth_m": DEPTHS, "fast_deg": -40})
    report = an.jobs.borehole(log, picks=fractures, stress_azimuth=stress)
    assert report.tables["intervals"]["verdict"].tolist() == [verdict] * 3


@pytest.mark.parametrize(
    ("kind", "is_fracture"),
    [
        ("Fracture (bedding-parallel)", True),
        ("Joint", True),
        ("Fractured bed", False),
        ("Cross-bedding", False),
        ("Borehole break-out", False),
        ("Induced_Tensile", False),
        ("Erosional Surface", False),
    ],
)
def test_types(kind, is_fracture):
    assert (
        "fracture_picks" in an.jobs.borehole(picks=picks((9, 70), kind=kind)).tables
    ) == is_fracture


def test_sets_stand_out_of_a_random_scatter():
    rng = generator(1)
    dips = np.degrees(np.arccos(rng.random(45)))
    scatter = picks((0, 0)).assign(dip_direction=rng.uniform(0, 360, 45), dip=dips)
    assert an.jobs.borehole(picks=scatter).tables["fracture_sets"]["set"].tolist() == [0]
    both = pd.concat([scatter, picks((70, 65), (250, 65))])
    sets = an.jobs.borehole(picks=both).tables["fracture_sets"].sort_values("dip_direction_deg")
    assert sets[["dip_direction_deg", "dip_deg"]].to_numpy().ravel() == approx(
        [70, 65, 250, 65], abs=5
    )


def test_a_log_with_no_azimuth():
    log = pd.DataFrame({"depth_m": DEPTHS, "fast_slowness_us_ft": 97, "slow_slowness_us_ft": 103})
    intervals = an.jobs.borehole(log).tables["intervals"]
    assert intervals["anisotropy_percent"].tolist() == approx([6] * 3)
    assert set(intervals["verdict"]) == {"no_data"}
