import numpy as np
import pandas as pd
import pytest

import anisotropy as an

N = an.fabric.sphere_directions()
V = N**2 @ [3300, 3100, 2800]
LATITUDE, LONGITUDE = np.repeat(np.arange(-75, 76, 15), 12), np.tile(np.arange(0, 166, 15), 11)
GRID = pd.DataFrame(V.reshape(11, 12), np.arange(-75, 76, 15), np.arange(0, 166, 15))
FORMS = [
    pd.DataFrame({"Lat": LATITUDE, "Lon": LONGITUDE, "Vp (km/s)": V / 1e3}),
    pd.DataFrame(
        {"trend": LONGITUDE + 360, "plunge": LATITUDE, "time [µs]": 5e4 / V, "diameter_mm": 50}
    ),
    pd.DataFrame({"x": 2 * N[:, 0], "y": 2 * N[:, 1], "z": 2 * N[:, 2], "velocity": V}),
    GRID.reset_index(names="latitude"),
    GRID.T.reset_index(names="longitude"),
]


@pytest.fixture
def run(tmp_path, command):
    def run(table, flags="", status=0):
        table.to_csv(tmp_path / "t.csv", index=False)
        printed = command(
            "fabric",
            tmp_path / "t.csv",
            flags,
            "--no-figures --out",
            tmp_path / "out",
            status=status,
        )
        return printed if status else an.io.read_results(tmp_path / "out/fabric.csv")

    return run


@pytest.mark.parametrize("table", FORMS)
def test_forms(run, table):
    row = run(table, "--orientation 40 0 130 60").iloc[0]
    assert (row.v1_m_s, row.v2_m_s, row.v3_m_s) == pytest.approx((3300, 3100, 2800))
    assert (row.v3_trend_deg, row.v3_plunge_deg) == pytest.approx((130, 60))


def test_unloading_is_a_step_and_a_thin_specimen_gets_a_status(run):
    steps = [FORMS[2].assign(specimen="007", pressure_mpa=p) for p in (50, 100, 50)]
    table = run(pd.concat([*steps, FORMS[2][:12].assign(specimen="NA", pressure_mpa=5)]))
    assert table[["specimen", "step", "status"]].to_numpy().tolist() == [
        *(["007", step, "ok"] for step in (1, 2, 3)),
        ["NA", 1, "too_few"],
    ]


def test_shear_velocities_give_the_stiffness(run, tmp_path):
    medium = an.Medium.from_thomsen(3000, 1700, 2400, epsilon=0.1, gamma=0.1)
    vp, vs1, vs2 = medium.waves(N).phase_velocity.T
    run(FORMS[2].assign(velocity=vp, vs1=vs1, vs2=vs2, density_g_cm3=2.4))
    row = an.io.read_results(tmp_path / "out/stiffness.csv").iloc[0]
    assert row.c66_pa == pytest.approx(medium.stiffness[5, 5])


def test_refusals(run):
    assert "km_s" in run(FORMS[2].assign(velocity=V / 1e3), status=2)
    assert "one cone" in run(FORMS[2][:12], status=2)
    assert "no directions" in run(FORMS[2].drop(columns="z"), status=2)
