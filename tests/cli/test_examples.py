import numpy as np
import pytest
from matplotlib.figure import Figure

import anisotropy as an
import lettering

pytestmark = pytest.mark.example


@pytest.fixture
def example(tmp_path, command, monkeypatch):
    """Runs a case, checks its figures' lettering, and gives a reader of its tables."""
    save = Figure.savefig

    def checked(figure, *positional, **named):
        assert lettering.faults(figure) == []
        save(figure, *positional, **named | {"dpi": 30})

    monkeypatch.setattr(Figure, "savefig", checked)

    def run(name, kind):
        printed = command("example", name, "--out", tmp_path)
        assert kind in printed.lower()
        assert "$ anisotropy " in printed
        assert list(tmp_path.rglob("*.png"))
        return lambda table: an.io.read_results(tmp_path / table)

    return run


def test_earthquake(example):
    row = example("earthquake", "real")("splitting.csv").iloc[0]
    assert (row.fast_deg, row.correlation_fast_deg) == pytest.approx((76, 76), abs=3)
    assert (row.delay_s, row.correlation_delay_s) == pytest.approx((0.095, 0.095), abs=0.0051)
    assert row.grade == "A"


def test_catalog(example):
    summary = example("catalog", "synthetic")("station_summary.csv")
    truth = np.where(summary.station_depth_m < 1400, 20, -45)
    np.testing.assert_allclose([summary.fast_deg, summary.stack_fast_deg], [truth] * 2, atol=3)
    np.testing.assert_allclose(summary.delay_s_per_km.iloc[[0, -1]], [0.008, 0.010], rtol=0.03)


def test_an_example_never_replaces_other_files(tmp_path, command):
    (tmp_path / "splitting.csv").write_text("mine")
    assert "holds other files" in command("example earthquake --out", tmp_path, status=2)
    assert "'catalog'" in command("example nothing", status=2)


def test_tcdp(example):
    read = example("tcdp", "synthetic")
    assert read("cracks.csv").loc[1, ["random", "aligned"]].tolist() == pytest.approx(
        [1.78, 0.436], abs=6e-4
    )
    assert read("fabric.csv").loc[1, ["v1_m_s", "v3_m_s"]].tolist() == pytest.approx(
        [2143, 1852], abs=30
    )


def test_oroville(example):
    read = example("oroville", "synthetic")
    found = read("parameters.csv")
    assert (abs(found.value - [6023.3, 2097.6, 0.05, 30, 60]) < 3 * found.error).all()
    assert read("comparison.csv").model[0] == "varying aligned"


def test_fractures(example):
    found = example("fractures", "synthetic")("solutions.csv")
    assert found.scale.tolist() == ["splitting", "alford", "core"]
    np.testing.assert_allclose(found[["dip_direction_deg", "dip_deg"]], [[130, 65]] * 3, atol=2)
    assert (abs(found.crack_density - [0.04, 0.03, 0.06]) < 2 * found.crack_density_error).all()


def test_kent_cliffs(example):
    best = example("kent-cliffs", "real")("solutions.csv").query(
        "rank == 1 and depth_m == 287 and estimate == 'rms'"
    )
    # These are the best nodes of the grid; the command refines its solutions between nodes.
    np.testing.assert_allclose(
        best[["dip_direction_deg", "dip_deg"]], [[174, 81], [357, 84]], atol=2
    )
