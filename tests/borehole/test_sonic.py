import numpy as np
import pytest
from scipy.interpolate import BarycentricInterpolator

import anisotropy as an
from anisotropy import borehole, geometry
from anisotropy.examples._safod import FREQUENCIES, dipole_waveforms, tool_channels
from anisotropy.io._formats.dlis_writer import write_dlis
from anisotropy.io._tables.wells import WellPath
from chance import generator
from waveforms import axial

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::ResourceWarning")


def test_semblance_equals_shifting_and_stacking():
    data, trials = (
        generator(0).normal(size=(2, 5, 67)),
        np.array([1e-4, 3.3e-4, 7e-4, 9e-3]),
    )
    found = borehole.semblance(
        data, 25e3, spacing=0.15, slownesses=trials, length=16 / 25e3, workers=2
    )
    padded = np.pad(data[1], [(0, 0), (1, 400)])
    for index, slowness in enumerate(trials):
        shifts = np.minimum(np.arange(5) * slowness * 0.15 * 25e3, 67)
        taps = BarycentricInterpolator([-1, 0, 1, 2], np.eye(4))(shifts % 1)
        moved = np.array(
            [
                np.correlate(x[int(s) :], w)[:72]
                for x, s, w in zip(padded, shifts, taps, strict=True)
            ]
        )
        best = max(
            (moved[:, i : i + 16] for i in range(0, 57, 8)),
            key=lambda w: np.sum(w.sum(axis=0) ** 2),
        )
        assert found.coherence[1, index] == pytest.approx(
            np.sum(best.sum(axis=0) ** 2) / (5 * np.sum(best**2))
        )


@pytest.fixture(params=[("fig2_flexural_fast", 3500), ("fig8a_flexural_slow", 1800)])
def rock(request, reference):
    """The published curve by scaled frequency, flat below its first point; the source's peak."""
    name, peak = request.param
    lines = (reference / f"wells/schmitt_cheng_1987_{name}.csv").read_text().splitlines()
    table = np.loadtxt([line for line in lines if line[:1].isdigit()], delimiter=",")
    return lambda scale: np.interp(scale * FREQUENCIES, *table.T), peak


@pytest.mark.parametrize("vendor", ["PWFX", "T{}WV", "D{}W"])
def test_a_spinning_tool_in_a_deviated_hole(rock, vendor, tmp_path, command):
    pytest.importorskip("dliswriter")
    (curve, peak), count, ratio = rock, 200, 205 / 195
    fast = curve(1)
    # The slower wave disperses sooner, and both tend toward the mud's speed.
    slow = curve(ratio) * (1 + (ratio - 1) * (1 - 0.7 * (fast - fast[0]) / np.ptp(fast)))
    hole, line = (
        (np.full(count, 35.0), np.linspace(0, 60, count)),
        borehole.stress_fast(35, np.linspace(0, 60, count), -50),
    )
    angle, channels = tool_channels(
        geometry.line(line.trend, line.plunge), *hole, 17.0 * np.arange(count)
    )
    data = dipole_waveforms(
        np.tile(fast, (count, 1)), np.tile(slow, (count, 1)), angle, peak, generator(0)
    ).astype(np.float32)
    channels |= (
        {vendor: data}
        if vendor == "PWFX"
        else {vendor.format(c): data[:, i] for i, c in enumerate(["XX", "XY", "YX", "YY"])}
    )
    if vendor == "T{}WV":
        channels |= {
            "TXXWV": 4 * data[:, 0],
            "TXXGN": np.full(count, 4.0),
            "RBXE": channels.pop("RB") + 90,
            "AZXE": channels.pop("P1AZ") + 90,
        }
    write_dlis(tmp_path / "a.dlis", 5000 - 0.5 * np.arange(count), channels, "ft")
    assert "8 receivers" in command("sonic", tmp_path / "a.dlis", "--no-figures --out", tmp_path)
    log = an.io.read_results(tmp_path / "sonic.csv")
    assert log.depth_m.iloc[-1] == pytest.approx(1524)
    assert np.mean(abs(axial(log.fast_deg + 50)) < 3) >= 0.95
    assert np.mean(abs(log.anisotropy_percent - 5) < 1) >= 0.95
    assert np.mean((log.kind == "anisotropic") & (log.status == "ok")) >= 0.95


def test_each_class(rock):
    curve, peak = rock
    fast = curve(1)
    rise = np.minimum((fast - fast[0]) / (np.interp(3 / fast[0], FREQUENCIES, fast) - fast[0]), 1)
    bump = np.exp(-(((FREQUENCIES * fast[0] - 1.95) / 0.4) ** 2))
    for kind, slow in (
        ("isotropic", fast),
        ("oval_hole", fast * (1 + 0.05 * bump)),
        ("crossover", fast * (1.05 - 0.14 * rise)),
    ):
        data = dipole_waveforms(
            np.tile(fast, (40, 1)),
            np.tile(slow, (40, 1)),
            np.full(40, 25),
            peak,
            generator(0),
        )
        data[0, 0, 3] = np.nan
        found = borehole.sonic_log(*data.swapaxes(0, 1), 25e3, spacing=0.1524)
        assert found.status[0] == "no_data"
        assert np.mean(found.kind[1:] == kind) >= 0.9, kind


@pytest.mark.example
def test_the_example(tmp_path, command):
    pytest.importorskip("dliswriter")
    assert "Synthetic" in command("example safod --out", tmp_path)
    table, stress = (
        an.io.read_results(tmp_path / f"{name}.csv") for name in ("intervals", "stress")
    )
    for top, bottom, verdict in (
        (600, 1900, "stress"),
        (2180, 2490, "stress"),
        (2560, 2990, "structure"),
    ):
        assert np.mean(table.verdict[table.top_m.between(top, bottom)] == verdict) > 0.85
    assert abs(stress.stress_azimuth_deg[0] - 15) < 2 * stress.stress_error_deg[0]


@pytest.mark.parametrize(
    ("name", "depth", "vertical"),
    [
        ("well9.csv", 7922 * 0.3048, 3489.3175 * 0.3048),
        ("testdata-survey.csv", 799.62, 799.62),
        ("Well_Surveys_Projected_to_TD.csv", 561.6, 552.48),
        ("15_9-F-12_Survey_Data.csv", 150, 150),
    ],
)
def test_real_surveys(reference, name, depth, vertical):
    assert WellPath(reference / "wells" / name).at(np.array([depth]))[2] == pytest.approx(
        vertical, abs=0.05
    )


def test_real_picks_without_a_log(reference, tmp_path, command):
    wells = reference / "wells"
    printed = command(
        "borehole --picks",
        wells / "testdata-fractures.csv",
        "--survey",
        wells / "testdata-survey.csv",
        "--out",
        tmp_path,
    )
    assert "no log" in printed
    assert an.io.read_results(tmp_path / "fracture_counts.csv")["count"].sum() == 1142


def test_real_files_say_what_they_lack(reference, tmp_path, command):
    pytest.importorskip("dlisio")
    for path in [reference / "wells/58-32_sonic.las", *(reference / "formats").glob("*.las")]:
        printed = command("borehole", path, "--out", tmp_path, status=2)
        assert path.name in printed
        assert "lacks the fast shear azimuth" in printed or path.name == "sample_3.0.las", printed
    for path in (reference / "formats").glob("*.[dD][lL]*"):
        assert "lacks the four" in command("sonic", path, "--out", tmp_path, status=2)
    (tmp_path / "cut.dlis").write_bytes(
        next((reference / "formats").glob("*.DLIS")).read_bytes()[:9000]
    )
    assert "cut.dlis" in command("sonic", tmp_path / "cut.dlis", "--out", tmp_path, status=2)
