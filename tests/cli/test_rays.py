import numpy as np
import pytest

import anisotropy as an

HOST = "[host]\nvp_m_s = 5000\nvs_m_s = 2500\ndensity_kg_m3 = 2600\n"
ZONE = (
    HOST + "[fault]\ndip_direction_deg = 0\ndip_deg = 90\norigin_m = [900, 0, 0]\n"
    '[cracks]\nprofile = "linear"\npeak = 0.02\nwidth_m = 50\n'
)
GRID = '[grid]\nfile = "g.npz"\norigin_m = [0, 0, 0]\nspacing_m = 200\n'


@pytest.fixture
def run(tmp_path, command):
    (tmp_path / "s.csv").write_text("Source;X (km)\n007;0,3\n")
    (tmp_path / "r.csv").write_text("depth\n400\n")
    np.savez(tmp_path / "g.npz", vp_m_s=np.full((3, 3), 5000), vs_m_s=2500)

    def run(model, status=0):
        (tmp_path / "m.toml").write_text(model)
        tables = "--sources", tmp_path / "s.csv", "--receivers", tmp_path / "r.csv"
        return command(
            "rays", tmp_path / "m.toml", *tables, "--out", tmp_path / "out", status=status
        )

    return run


@pytest.mark.parametrize("model", [HOST, ZONE, GRID])
def test_each_kind_of_model(run, tmp_path, model):
    run(model)
    table = an.io.read_results(tmp_path / "out/times.csv")
    assert (table.source[0], table.time_s.tolist()) == ("007", pytest.approx([0.1, 0.2, 0.2]))


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (ZONE + "backgrund = 0.01", "unknown key backgrund"),
        (ZONE.replace("width_m", "width"), "needs width_m"),
        (ZONE.replace("5000", '"fast"'), "real numbers"),
        (HOST.replace("5000", "5"), "km/s"),
        ("format_version = 2\n" + HOST, "upgrade"),
        ("[host", "m.toml"),
        (GRID.replace("g.npz", "none.npz"), "none.npz"),
    ],
)
def test_bad_models(run, model, words):
    assert words in run(model, status=2)
