import numpy as np
import pytest

import anisotropy as an
from chance import generator
from waveforms import pulse

RATE, SPACING = 25e3, 0.1524
TIMES, OFFSETS = np.arange(256) / RATE, SPACING * np.arange(8)[:, None]
FAST, SLOW = 4e-4, 4.2e-4

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::ResourceWarning")


def dipoles(depths):
    """XX, XY, YX and YY of two waves that do not disperse, the faster 30 degrees from X."""
    early, late = (pulse(TIMES - 2e-3 - (3.35 + OFFSETS) * s, 2000) for s in (FAST, SLOW))
    cross = 3**0.5 * (early - late)
    clean = np.array([3 * early + late, cross, cross, early + 3 * late])[:, None] / 4
    return clean + generator(0).normal(0, 0.005, (4, depths, 8, 256))


def test_the_semblance_window_starts_with_the_wave():
    data = np.zeros((8, 256))
    for receiver in range(8):
        data[receiver, 2 * receiver + 80 : 2 * receiver + 96] = 1
    trials = np.array([1, 2, 3]) / (RATE * SPACING)
    found = an.borehole.semblance(data, RATE, spacing=SPACING, slownesses=trials, length=16 / RATE)
    assert found.start[1] == pytest.approx(80 / RATE)


def test_dispersion_errors_equal_the_scatter():
    data = generator(0).normal(0, 0.003, (300, 8, 128))
    data[:, np.arange(8), 20 + 2 * np.arange(8)] += 1
    slowness = 2 / (RATE * SPACING)
    found = an.borehole.dispersion(data, RATE, spacing=SPACING, near=slowness)
    off, error = (
        (x * found.frequencies)[:, 5:-5] for x in (found.slowness - slowness, found.error)
    )
    assert np.mean(error**2) == pytest.approx(np.mean(off**2), rel=0.05)


def test_the_anisotropys_error_holds_the_truth():
    found = an.borehole.sonic_log(*dipoles(40), RATE, spacing=SPACING)
    truth = 200 * (SLOW - FAST) / (SLOW + FAST)
    assert np.mean(abs(found.anisotropy - truth) < 2 * found.anisotropy_error) > 0.9
    assert np.median(found.anisotropy_error) < truth / 10


def test_a_planes_misfit_is_the_angle_of_the_lines_out_of_it():
    found = an.borehole.best_plane([0, 90, 180, 270], 3)
    assert (found.dip, found.misfit) == pytest.approx((0, 3), abs=1e-6)


@pytest.fixture
def sonic(tmp_path, command, monkeypatch):
    """Runs the command on a file whose XX was recorded with a gain of 20 dB."""
    file = pytest.importorskip("dliswriter").DLISFile()
    logical = file.add_logical_file()
    logical.add_origin("TEST")
    data = dipoles(3).reshape(4, 3, -1)
    data[0] *= 10
    channels = [
        logical.add_channel("TDEP", data=np.arange(600.0, 603), units="m"),
        logical.add_channel("P1AZ", data=np.full(3, 10.0), units="deg"),
        logical.add_channel("TXXGN", data=np.full(3, 20.0), units="dB"),
    ]
    for name, values in zip(["TXXWV", "TXYWV", "TYXWV", "TYYWV"], data, strict=True):
        channels.append(logical.add_channel(name, data=values))
    logical.add_frame("MAIN", channels=channels, index_type="BOREHOLE-DEPTH")
    # Its progress bar would hold on to the captured output of an earlier test.
    monkeypatch.setattr("dliswriter.file.writer.progressbar", lambda items, **_: items)
    file.write(tmp_path / "a.dlis", output_chunk_size=2**20)
    command("sonic", tmp_path / "a.dlis", "--no-figures --out", tmp_path / "out")
    return tmp_path / "out"


def test_a_gain_in_decibels_is_taken_out(sonic):
    np.testing.assert_allclose(an.io.read_results(sonic / "sonic.csv").fast_deg, 40, atol=1)


def test_las_slownesses_are_in_microseconds_a_foot(sonic):
    las = pytest.importorskip("lasio").read((sonic / "sonic.las").read_text())
    for name, expected in ("DTSM_FAST", 121.92), ("DTSM_SLOW", 128.016):
        assert las.curves[name].unit == "US/F"
        np.testing.assert_allclose(las[name], expected, rtol=0.01)
