"""SEG-Y and SU files of equal-length traces, read in parts and written with their headers kept.

This is our own because segyio misreads unnormalised IBM floats and must be told the byte order,
while ObsPy refuses many ordinary files and reads a whole one at once.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..._arguments import Array
from ..._errors import InputError

FORMATS = {
    1: "u4",
    2: "i4",
    3: "i2",
    5: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    16: "u1",
}
# Each field's first byte, counted from one as the standard does, and its type.
_FIELDS = {
    "record": (9, "i4"),
    "channel": (13, "i4"),
    "cdp": (21, "i4"),
    "code": (29, "i2"),
    "offset": (37, "i4"),
    "elevation": (41, "i4"),
    "elevation_scalar": (69, "i2"),
    "coordinate_scalar": (71, "i2"),
    "source_x": (73, "i4"),
    "source_y": (77, "i4"),
    "group_x": (81, "i4"),
    "group_y": (85, "i4"),
    "coordinate_units": (89, "i2"),
    "delay": (109, "i2"),
    "samples": (115, "u2"),
    "interval": (117, "u2"),
    "weight": (169, "i2"),
    "cdp_x": (181, "i4"),
    "cdp_y": (185, "i4"),
    "time_scalar": (215, "i2"),
    "source_type": (217, "i2"),
}
# The fields of the binary header that are used.
_BINARY = {
    "interval": (3217, "H"),
    "samples": (3221, "H"),
    "code": (3225, "h"),
    "measurement": (3255, "h"),
    "extended_samples": (3269, "i"),
    "extended_interval": (3273, "d"),
    "byte_order": (3297, "I"),
    "major": (3501, "B"),
    "minor": (3502, "B"),
    "fixed_length": (3503, "h"),
    "texts": (3505, "h"),
    "extensions": (3507, "i"),
    "traces": (3513, "Q"),
    "first_trace": (3521, "Q"),
    "trailers": (3529, "i"),
}
# The width of every field of the standard, in runs of (bytes, fields), to change the byte order.
_TRACE_WIDTHS = [(4, 7), (2, 4), (4, 8), (2, 2), (4, 4), (2, 46), (4, 5), (2, 2), (4, 1), (2, 8)]
_TRACE_WIDTHS += [(4, 1), (2, 2), (1, 8)]
_BINARY_WIDTHS = [(4, 3), (2, 24), (4, 3), (8, 2), (4, 3), (1, 202), (2, 2), (4, 1), (2, 1), (8, 2)]
_BINARY_WIDTHS += [(4, 1), (1, 68)]
TEXT_BYTES = 3200
DEAD = 2  # a trace code


def binary_fields(start: bytes, order: str) -> dict[str, Any]:
    return {
        name: struct.unpack_from(order + kind, start, byte - 1)[0]
        for name, (byte, kind) in _BINARY.items()
    }


def _put(preamble: bytearray, **fields: float) -> None:
    for name, value in fields.items():
        byte, kind = _BINARY[name]
        struct.pack_into(">" + kind, preamble, byte - 1, value)


def _reversed_fields(runs: list[tuple[int, int]]) -> Array:
    """The order of a header's bytes that turns each of its fields round."""
    ends = np.cumsum([0, *(width for width, count in runs for _ in range(count))])
    return np.concatenate([np.arange(end - 1, begin - 1, -1) for begin, end in pairwise(ends)])


def _header_type(order: str) -> np.dtype[np.void]:
    offsets, kinds = zip(*_FIELDS.values(), strict=True)
    return np.dtype(
        {
            "names": list(_FIELDS),
            "formats": [order + k for k in kinds],
            "offsets": [o - 1 for o in offsets],
            "itemsize": 240,
        }
    )


def _scaled(values: Array, scalar: Array) -> Array:
    return values * np.maximum(scalar, 1).astype(float) / np.maximum(-scalar.astype(float), 1)


@dataclass(frozen=True)
class SeismicFile:
    """`preamble` is the file's own headers, which SU lacks. `interval` is in seconds, or 0."""

    path: Path
    preamble: bytes
    order: str
    code: int
    samples: int
    interval: float
    count: int
    revision: int = 0
    extensions: int = 0  # further headers of each trace
    doubts: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        return 240 * (1 + self.extensions) + self.samples * np.dtype(FORMATS[self.code]).itemsize

    @property
    def is_counted(self) -> bool:
        """Whether the samples are counts, each worth 2 to the minus the trace's weight."""
        return self.code not in (1, 5, 6)

    @property
    def rate(self) -> float:
        if not self.interval:
            raise InputError(f"{self.path} gives no sample interval in its headers")
        return 1 / self.interval

    def rows(self, indices: Array) -> Array:
        """These traces as bytes, headers first."""
        with self.path.open("rb") as file:
            parts = []
            for run in np.split(indices, np.flatnonzero(np.diff(indices) != 1) + 1):
                file.seek(len(self.preamble) + int(run[0]) * self.width)
                parts.append(file.read(len(run) * self.width))
        return np.frombuffer(b"".join(parts), np.uint8).reshape(-1, self.width)

    def parts(self) -> Iterator[Array]:
        step = max(2**22 // self.width, 1)
        return (
            self.rows(np.arange(at, min(at + step, self.count)))
            for at in range(0, self.count, step)
        )

    def data(self, rows: Array) -> Array:
        samples = np.ascontiguousarray(rows[:, 240 * (1 + self.extensions) :])
        stored = samples.view(self.order + FORMATS[self.code])
        if self.is_counted:
            return np.ldexp(
                stored.astype(float), -self._stored(rows)["weight"].clip(-99, 99)[:, None]
            )
        if self.code != 1:
            with np.errstate(invalid="ignore"):
                return stored.astype(float)
        size = np.ldexp(
            (stored & 0xFFFFFF).astype(float), 4 * (stored >> 24 & 0x7F).astype(np.int32) - 280
        )
        return np.where(stored >> 31, -size, size)

    def _stored(self, rows: Array) -> Array:
        return np.ascontiguousarray(rows[:, :240]).view(_header_type(self.order))[:, 0]

    def headers(self, rows: Array) -> dict[str, Array]:
        """In metres and seconds, with their scalars applied."""
        stored = self._stored(rows)
        fields = {name: stored[name].astype(np.int64) for name in _FIELDS}
        if not self.preamble:  # SU has other uses for the bytes past 180
            fields |= {
                name: 0 * fields[name]
                for name, (byte, _) in _FIELDS.items()
                if byte > 180 and name != "source_type"
            }
        if not self.revision:  # those bytes were anyone's before revision 1
            fields["time_scalar"] = 0 * fields["time_scalar"]
        in_feet = self.preamble and binary_fields(self.preamble, self.order)["measurement"] == 2
        unit = 0.3048 if in_feet else 1.0
        scale = np.where(fields["coordinate_units"] > 1, np.nan, unit)  # not lengths
        places = {f"{kind}_{axis}" for kind in ("source", "group", "cdp") for axis in "xy"}
        return (
            fields
            | {name: scale * _scaled(fields[name], fields["coordinate_scalar"]) for name in places}
            | {
                "offset": unit * fields["offset"],
                "elevation": unit * _scaled(fields["elevation"], fields["elevation_scalar"]),
                "delay": _scaled(fields["delay"], fields["time_scalar"]) / 1000,
            }
        )

    def begin_copy(self, file: BinaryIO) -> None:
        """Starts a big-endian SEG-Y file of IEEE floats, with these headers and no others."""
        preamble = bytearray(self.preamble or new_preamble(self.samples, self.interval))
        if self.preamble and self.order == "<":
            binary = np.frombuffer(self.preamble, np.uint8, 400, TEXT_BYTES)
            preamble[TEXT_BYTES:3600] = binary[_reversed_fields(_BINARY_WIDTHS)].tobytes()
        texts = (len(preamble) - 3600) // TEXT_BYTES
        _put(
            preamble, code=5, texts=texts, **self._sampling(), major=self.revision or preamble[3500]
        )
        _put(preamble, extensions=0, traces=0, first_trace=0, trailers=0)
        file.write(preamble[: 3600 + texts * TEXT_BYTES])

    def _sampling(self) -> dict[str, int]:
        """Zero for what does not fit, and stands in the fields of revision 2."""
        fields = {"samples": self.samples, "interval": round(1e6 * self.interval)}
        return {name: value if value < 2**16 else 0 for name, value in fields.items()}

    def write(self, file: BinaryIO, rows: Array, data: Array) -> None:
        turned = _reversed_fields(_TRACE_WIDTHS) if self.order == "<" else np.arange(240)
        headers = np.ascontiguousarray(rows[:, turned])
        if not self.preamble:
            headers[:, 180:216] = 0
        fields = headers.view(_header_type(">"))
        for name, value in (self._sampling() | {"weight": 0}).items():
            fields[name] = value
        with np.errstate(over="ignore"):  # a wild IBM float can exceed any IEEE one
            samples = np.ascontiguousarray(data, ">f4")
        file.write(np.hstack([headers, samples.view(np.uint8)]).tobytes())


def new_preamble(samples: int, interval: float) -> bytes:
    preamble = bytearray("".join(f"C{i:2}".ljust(80) for i in range(1, 41)).encode("cp037"))
    preamble += bytes(400)
    _put(preamble, interval=round(1e6 * interval), samples=samples, code=5, measurement=1)
    _put(preamble, major=1, fixed_length=1)
    return bytes(preamble)


def write_segy(path: Path, data: Array, interval: float, **fields: object) -> None:
    headers = np.zeros(len(data), _header_type(">"))
    for name, value in {
        "samples": data.shape[1],
        "interval": round(1e6 * interval),
        **fields,
    }.items():
        headers[name] = value
    body = np.hstack(
        [headers.view(np.uint8).reshape(-1, 240), np.ascontiguousarray(data, ">f4").view(np.uint8)]
    )
    path.write_bytes(new_preamble(data.shape[1], interval) + body.tobytes())
