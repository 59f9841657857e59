"""The public readers."""

import numpy as np
import pandas as pd
import pytest
import segyio

import anisotropy as an
from anisotropy.io._formats.dlis_writer import write_dlis

READERS = [name for name in an.io.__all__ if name.startswith("read_") and name != "read_results"]


def test_segy_as_segyio_wrote_it(tmp_path):
    section = np.float32(np.arange(60).reshape(3, 20))
    segyio.tools.from_array2D(str(tmp_path / "a.sgy"), section, format=5, dt=2000, delrt=40)
    found = an.io.read_segy(str(tmp_path / "a.sgy"))
    np.testing.assert_array_equal(found.traces, section)
    assert (found.sampling_rate, found.start, len(found.headers)) == pytest.approx((500, 0.04, 3))


def test_a_survey_gets_its_vertical_depths():
    found = an.io.read_survey(pd.DataFrame({"MD (ft)": [0, 1000], "Inc": [0, 90], "Azi": [0, 400]}))
    assert found.iloc[1].tolist() == pytest.approx([304.8, 90, 40, 304.8 * 2 / np.pi])


def test_a_log_is_in_si():
    found = an.io.read_log(pd.DataFrame({"DEPT (ft)": [100], "FACR": [20], "DTSF": [304.8]}))
    assert found.iloc[0].to_dict() == pytest.approx(
        {"depth_m": 30.48, "fast_deg": 20, "fast_slowness_s_m": 1e-3}
    )


def test_cores_are_one_row_for_each_reading():
    table = pd.DataFrame({"trend": np.arange(6) * 90, "plunge": 0, "velocity_km_s": 3.2})
    found = an.io.read_cores(table)
    assert found.loc[1, ["x", "y", "z", "velocity_m_s"]].tolist() == pytest.approx([0, 1, 0, 3200])


def test_dipoles_keep_their_depths_and_components(tmp_path):
    data = np.float32(np.arange(4 * 70 * 8 * 16).reshape(4, 70, 8, 16))
    channels = dict(zip(["TXXWV", "TXYWV", "TYXWV", "TYYWV"], data, strict=True))
    write_dlis(tmp_path / "a.dlis", np.arange(70.0), channels | {"P1AZ": np.arange(70.0)}, "ft")
    found = an.io.read_dipoles(tmp_path / "a.dlis")
    np.testing.assert_array_equal([found.xx, found.xy, found.yx, found.yy], data)
    np.testing.assert_allclose(found.depth, 0.3048 * found.orientation["pad_azimuth"])


@pytest.mark.parametrize("name", READERS)
def test_another_kind_of_file_is_refused_by_name(name, inputs):
    for given, words in (inputs / "picks.csv", "picks.csv"), ("absent.x", "absent.x"), (3, "3"):
        with pytest.raises(an.InputError, match=words):
            getattr(an.io, name)(given)
