import numpy as np
import pytest

from anisotropy.io._formats.segy import write_segy
from anisotropy.io._formats.segy_layout import open_seismic


def whole(path):
    file = open_seismic(path)
    rows = file.rows(np.arange(file.count))
    return file, file.data(rows), file.headers(rows)


@pytest.mark.parametrize(
    "name",
    [
        "small.sgy",
        "small-lsb.sgy",
        "small.su",
        "small-lsb.su",
        "f3.sgy",
        "multi-text.sgy",
        "delay-scalar.sgy",
    ],
)
def test_files_read_as_segyio_reads_them(reference, name, tmp_path):
    segyio = pytest.importorskip("segyio")
    options = {"endian": "little" if "lsb" in name else "big", "ignore_geometry": True}
    file, data, headers = whole(reference / "formats" / name)
    with (segyio.su if name.endswith("su") else segyio).open(str(file.path), **options) as theirs:
        np.testing.assert_array_equal(data, theirs.trace.raw[:])
    assert headers["delay"][0] == {"delay-scalar.sgy": 1, "f3.sgy": 0.004}.get(name, 0)
    with (tmp_path / "copy.sgy").open("wb") as copy:
        file.begin_copy(copy)
        file.write(copy, file.rows(np.arange(file.count)), data)
    with segyio.open(str(tmp_path / "copy.sgy"), ignore_geometry=True) as theirs:
        np.testing.assert_array_equal(theirs.trace.raw[:], data)
        assert theirs.header[0][21] == headers["cdp"][0]


def test_unnormalised_ibm_floats(reference):
    path = reference / "formats/00001034.sgy_first_trace"
    np.testing.assert_allclose(whole(path)[1].ravel(), np.load(f"{path}.npy").ravel(), rtol=1e-6)


@pytest.mark.parametrize("size", [0, 100, 3700, 4100, 4500])
def test_a_truncated_file_is_named(tmp_path, size):
    write_segy(tmp_path / "cut.sgy", np.ones((3, 50)), 0.002)
    (tmp_path / "cut.sgy").write_bytes((tmp_path / "cut.sgy").read_bytes()[:size])
    with pytest.raises(ValueError, match="cut.sgy.*truncated"):
        open_seismic(tmp_path / "cut.sgy")
