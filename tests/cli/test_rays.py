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


LAYERS = "".join(
    f"[[layers]]\ntop_m = {top}\nvp_m_s = {vp}\nvs_m_s = {vp / 2}\ndensity_kg_m3 = 2000\n"
    for top, vp in ((-100, 900), (-95, 2000))
)
OFFSETS = np.arange(3.0, 90, 3)
TIMES = np.minimum(OFFSETS / 600, OFFSETS / 2500 + 2 * 6 * (600**-2 - 2500**-2) ** 0.5)
POINTS = "".join(f"{x} 100 0\n" for x in [0, *OFFSETS])
PICKS = {
    "p.csv": "sx,shot_elevation,gx,geophone_elevation,time_ms\n"
    + "".join(f"0,100,{x},100,{1e3 * t}\n" for x, t in zip(OFFSETS, TIMES, strict=True)),
    "p.sgt": f"30\n# x y z\n{POINTS}30\n# g s err t/ms valid\n2 1 0 999 0\n"
    + "".join(f"{i} 1 0 {1e3 * t} 1\n" for i, t in enumerate(TIMES, 2))
    + "0\n",
}


@pytest.mark.parametrize("name", PICKS)
def test_picks_that_hold_both_ends(tmp_path, command, name):
    (tmp_path / name).write_text(PICKS[name])
    (tmp_path / "m.toml").write_text(LAYERS)
    options = "--picks", tmp_path / name, "--fit", "vp,top_2_m", "--no-figures"
    command("rays", tmp_path / "m.toml", *options, "--out", tmp_path / "out")
    fitted = an.io.read_model(tmp_path / "out/fitted_model.toml")
    assert fitted.tops == pytest.approx([-100, -94])
    assert [rock.thomsen().vp for rock in fitted.media] == pytest.approx([600, 2500])
    np.testing.assert_allclose(
        an.io.read_results(tmp_path / "out/times.csv").time_s, TIMES, rtol=1e-5
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("30\n# g", "40\n# g", "promises 40 picks"),
        ("2 1 0 999", "31 1 0 999", "from 1 to 30"),
        ("t/ms", "t", "too long to be seconds"),
        ("30\n# x", "# x", "number of points"),
    ],
)
def test_bad_sgt_files(tmp_path, old, new, words):
    (tmp_path / "p.sgt").write_text(PICKS["p.sgt"].replace(old, new))
    with pytest.raises(an.InputError, match=words):
        an.jobs.rays(an.Medium.isotropic(900, 400, 2000), picks=tmp_path / "p.sgt")


def test_all_arrivals_begin_with_the_head_wave():
    zone = an.rays.FaultZone(
        an.Medium.isotropic(6000, 3000, 2600),
        normal=(0, 0, 1),
        origin=(0, 0, 0),
        crack_density=an.rays.Linear(0.05, 20),
    )
    ends = {"sources": {"depth": [4.0]}, "receivers": {"north": [900.0], "depth": [4.0]}}
    first, every = (
        an.jobs.rays(zone, **ends, wave="P", arrivals=a).tables["times"] for a in ("first", "all")
    )
    assert every.time_s[0] == first.time_s[0] < every.time_s[1:].min()
    assert every.branch.tolist() == list(range(1, len(every) + 1))
