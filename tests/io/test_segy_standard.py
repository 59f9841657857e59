"""SEG-Y files that are put together here, byte by byte, from the standard."""

import struct

import numpy as np
import pytest
import segyio
from pytest import approx

import anisotropy as an
from anisotropy.io._account import Inputs
from anisotropy.io._formats.four import open_four
from anisotropy.io._formats.segy_layout import open_seismic

REVISION_2 = {3501: ("B", 2), 3297: ("I", 0x01020304)}
STANZA = "((SEG: EndText))".ljust(3200).encode("ascii")
RECEIVERS = {"1": 14, "2": 13, "3": 12}
SOURCES = {"1": 6, "2": 5, "3": 4}
NINE = [r + s for s in "321" for r in "312"]


def write(path, traces, binary=(), *, order=">", kind="f4", texts=b"", more=b"", end=b""):
    """Traces are (fields, samples), and fields map the standard's byte numbers to (code, value)."""

    def packed(fields, first, size):
        block = bytearray(size)
        for byte, (code, value) in fields.items():
            struct.pack_into(order + code, block, byte - first, value)
        return block

    count = len(traces[0][1]) % 2**16
    fields = {3217: ("H", 500), 3221: ("H", count), 3225: ("h", {"f4": 5, "i2": 3}[kind])}
    parts = [b" " * 3200, packed(fields | {3501: ("B", 1)} | dict(binary), 3201, 400), texts]
    for own, samples in traces:
        parts += [packed(own, 1, 240), more, np.array(samples, order + kind).tobytes()]
    path.write_bytes(b"".join([*parts, end]))
    return path


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    "layout",
    [
        {"binary": REVISION_2 | {3507: ("i", 2)}, "more": bytes(480)},
        {"binary": REVISION_2 | {3507: ("H", 1)}, "more": bytes(240)},
        {"binary": REVISION_2 | {3529: ("i", 2)}, "end": 2 * STANZA},
        {"binary": REVISION_2 | {3529: ("i", -1), 3513: ("Q", 2)}, "end": STANZA},
        {"binary": REVISION_2 | {3521: ("Q", 3700)}, "texts": bytes(100)},
        {"binary": {3505: ("h", -1)}, "texts": b" " * 3200 + STANZA},
    ],
)
def test_blocks_are_stepped_over_and_left_out_of_a_copy(tmp_path, order, layout):
    data = np.arange(120.0).reshape(2, 60)
    traces = [({21: ("i", 70 + i), 189: ("i", 5)}, row) for i, row in enumerate(data)]
    path = write(tmp_path / "a.sgy", traces, order=order, **layout)
    np.testing.assert_array_equal(an.io.read_segy(path).traces, data)
    file = open_seismic(path)
    with (tmp_path / "copy.sgy").open("wb") as copy:
        file.begin_copy(copy)
        file.write(copy, file.rows(np.arange(2)), data)
    with segyio.open(tmp_path / "copy.sgy", ignore_geometry=True) as theirs:
        np.testing.assert_array_equal(theirs.trace.raw[:], data)
        assert (theirs.header[1][21], theirs.header[1][189], segyio.tools.dt(theirs)) == (
            71,
            5,
            500,
        )


def test_extended_sampling(tmp_path):
    binary = REVISION_2 | {3269: ("i", 70000), 3273: ("d", 0.25)}
    found = an.io.read_segy(write(tmp_path / "a.sgy", [({}, np.ones(70000))], binary))
    assert (found.traces.shape, found.sampling_rate) == ((1, 70000), approx(4e6))


def test_weights_scale_counts_and_not_floats(tmp_path):
    traces = [({169: ("h", weight)}, [8] * 60) for weight in (0, 3)]
    counts = an.io.read_segy(write(tmp_path / "a.sgy", traces, kind="i2"))
    assert counts.traces[:, 0].tolist() == [8, 1]
    with pytest.warns(an.AnisotropyWarning, match="weights"):
        assert an.io.read_segy(write(tmp_path / "a.sgy", traces)).traces[1, 0] == 8


@pytest.mark.parametrize(("revision", "start"), [(0, 0.25), (1, 0.025)])
def test_the_time_scalar_holds_from_revision_1(tmp_path, revision, start):
    traces = [({109: ("h", 250), 215: ("h", -10)}, np.ones(60))]
    assert an.io.read_segy(write(tmp_path / "a", traces, {3501: ("B", revision)})).start == start


def test_headers_that_disagree(tmp_path):
    path = write(tmp_path / "a.sgy", [({117: ("H", 1000)}, np.ones(60))])
    with pytest.warns(an.AnisotropyWarning, match="interval of 500 µs.*1000"):
        assert an.io.read_segy(path).sampling_rate == approx(2000)


def trace(name, cdp, sources=SOURCES, dead=False):
    code = 2 if dead else RECEIVERS[name[0]]
    return {21: ("i", cdp), 29: ("h", code), 217: ("h", sources[name[1]])}, [int(name)] * 60


def components(*paths, order=None):
    data, _, headers = open_four(list(paths), order, Inputs()).read(slice(0, 9))
    return np.array(data)[..., 0].T.tolist(), headers["dead"].tolist()


def test_nine_components(tmp_path):
    expected = [[11, 12, 21, 22]] * 2, [False] * 2
    one = write(tmp_path / "a", [trace(name, cdp) for cdp in (1, 2) for name in NINE])
    assert components(one) == components(one, order=",".join(NINE)) == expected
    several = [write(tmp_path / name, [trace(name, 1), trace(name, 2)]) for name in NINE]
    assert components(*several) == expected


def test_the_codes_of_the_first_release(tmp_path):
    traces = [trace(name, 1, {"1": 7, "2": 4}) for name in ("22", "11", "12", "21")]
    with pytest.warns(an.AnisotropyWarning, match="7 and 4"):
        assert components(write(tmp_path / "a", traces))[0] == [[11, 12, 21, 22]]


@pytest.mark.parametrize(
    "order",
    [
        lambda name, cdp: (cdp, name),
        lambda name, cdp: (name, cdp),
        lambda name, cdp: (name[1], cdp, name[0]),
    ],
)
def test_a_dead_trace_keeps_its_place(tmp_path, order):
    keys = sorted(((n, cdp) for n in NINE for cdp in (1, 2, 3)), key=lambda each: order(*each))
    traces = [trace(*key, dead=key in [("21", 2), ("31", 3)]) for key in keys]
    found, dead = components(write(tmp_path / "a", traces))
    np.testing.assert_array_equal(found, [[11, 12, 21, 22], [11, 12, np.nan, 22], [11, 12, 21, 22]])
    assert dead == [False, True, False]
