"""The quick reading of miniSEED headers gives what ObsPy does, or declines."""

import io

import numpy as np
import obspy
import pytest

from anisotropy import InputError
from anisotropy.io._formats.mseed import plain_runs
from anisotropy.io._formats.seismograms import read_segments, read_stream, segment_of
from chance import generator


def written(rng, rate=100, **options):
    start = obspy.UTCDateTime(2019, 7, 4) + round(rng.uniform(0, 1e7), rng.choice([2, 6]))
    header = {"network": "X", "station": "AB1", "location": rng.choice(["", "00"])}
    header |= {"starttime": start, "sampling_rate": rate}
    data = rng.integers(-999, 999, (3, rng.integers(2, 3000)), np.int32)
    traces = [
        obspy.Trace(x, header | {"channel": f"HH{c}"}) for x, c in zip(data, "ZNE", strict=True)
    ]
    obspy.Stream(traces).write(file := io.BytesIO(), "MSEED", **options)
    return file.getvalue()


def by_obspy(path):
    file_format, stream, problem = read_stream(str(path), headonly=True)
    return file_format, [each for trace in stream if (each := segment_of(trace))], problem


@pytest.mark.parametrize("rate", [1, 3, 40, 100, 250, 2000])
@pytest.mark.parametrize("encoding", ["STEIM2", "INT32"])
def test_a_plain_file_has_obspys_segments(rate, encoding, tmp_path):
    rng, path = generator(rate), tmp_path / "a"
    for length in 256, 512, 4096:
        data = written(rng, rate, encoding=encoding, reclen=length)
        path.write_bytes(data)
        assert len(plain_runs(data)) == 3
        assert read_segments(str(path), len(data)) == by_obspy(path)


def test_an_unusual_file_is_left_to_obspy():
    rng = generator(0)
    plain = written(rng, reclen=512)
    unusual = [
        b"",
        plain[:-100],
        plain + plain,
        plain + written(generator(1), reclen=512)[:512] * 2,
    ]
    unusual += [written(rng, 0.1), written(rng, 99.99), written(rng, byteorder="<")]
    assert [plain_runs(each) for each in unusual] == [None] * len(unusual)


def test_a_changed_header_is_declined_or_read_as_obspy_reads_it(tmp_path):
    rng, path = generator(2), tmp_path / "a"
    plain = written(rng, reclen=512)
    taken = 0
    for _ in range(400):
        data = bytearray(plain)
        data[512 * rng.integers(len(data) // 512) + rng.integers(64)] = rng.integers(256)
        if plain_runs(bytes(data)) is not None:
            path.write_bytes(data)
            try:
                expected = by_obspy(path)[1]
            except InputError:  # the same refusal then comes when its samples are read
                continue
            assert sorted(read_segments(str(path), len(data))[1]) == sorted(expected)
            taken += 1
    assert taken > 20
