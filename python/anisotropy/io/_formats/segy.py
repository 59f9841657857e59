"""SEG-Y and SU files of equal-length traces, read in parts and written with their headers kept.

This is our own because segyio misreads unnormalised IBM floats and must be told the byte order,
while ObsPy refuses many ordinary files and reads a whole one at once.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..._arguments import Array
from ..._errors import InputError

_FORMATS = {
    1: "u4",
    2: "i4",
    3: "i2",
    5: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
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
    "cdp_x": (181, "i4"),
    "cdp_y": (185, "i4"),
    "time_scalar": (215, "i2"),
    "source_type": (217, "i2"),
}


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

    @property
    def width(self) -> int:
        return 240 + self.samples * np.dtype(_FORMATS[self.code]).itemsize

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
        stored = np.ascontiguousarray(rows[:, 240:]).view(self.order + _FORMATS[self.code])
        if self.code != 1:
            with np.errstate(invalid="ignore"):
                return stored.astype(float)
        size = np.ldexp(
            (stored & 0xFFFFFF).astype(float), 4 * (stored >> 24 & 0x7F).astype(np.int32) - 280
        )
        return np.where(stored >> 31, -size, size)

    def headers(self, rows: Array) -> dict[str, Array]:
        """In metres and seconds, with their scalars applied."""
        stored = np.ascontiguousarray(rows[:, :240]).view(_header_type(self.order))[:, 0]
        fields = {name: stored[name].astype(np.int64) for name in _FIELDS}
        if not self.preamble:  # SU has other uses for the bytes past 180
            fields |= {
                name: 0 * fields[name]
                for name, (byte, _) in _FIELDS.items()
                if byte > 180 and name != "source_type"
            }
        unit = 0.3048 if self.preamble[3254:3256] == struct.pack(self.order + "h", 2) else 1.0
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
        """Starts a SEG-Y file of IEEE floats with these headers."""
        preamble = bytearray(self.preamble or new_preamble(self.samples, self.interval, self.order))
        struct.pack_into(self.order + "h", preamble, 3224, 5)
        file.write(preamble)

    def write(self, file: BinaryIO, rows: Array, data: Array) -> None:
        headers = rows[:, :240].copy()
        if not self.preamble:
            headers[:, 180:216] = 0
        with np.errstate(over="ignore"):  # a wild IBM float can exceed any IEEE one
            samples = np.ascontiguousarray(data, self.order + "f4")
        file.write(np.hstack([headers, samples.view(np.uint8)]).tobytes())


def new_preamble(samples: int, interval: float, order: str = ">") -> bytes:
    binary = bytearray(400)
    struct.pack_into(order + "HHHHh", binary, 16, round(1e6 * interval), 0, samples, 0, 5)
    struct.pack_into(order + "h", binary, 54, 1)
    struct.pack_into(order + "BBh", binary, 300, 1, 0, 1)
    return "".join(f"C{i:2}".ljust(80) for i in range(1, 41)).encode("cp037") + binary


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


def _layouts(path: Path, start: bytes) -> Iterator[SeismicFile]:
    """What the file's first bytes could mean, as SEG-Y and then as SU."""
    for order in "><" if len(start) >= 3840 else ():
        interval, _, samples, _, code = struct.unpack_from(order + "HHHHh", start, 3216)
        (extended,) = struct.unpack_from(order + "h", start, 3504)
        # Before revision 1 those bytes could hold anything.
        for skip in (
            dict.fromkeys([3600 + 3200 * max(extended, 0), 3600]) if code in _FORMATS else ()
        ):
            if len(start) >= skip + 240:
                own = struct.unpack_from(order + "HH", start, skip + 114)
                for count in filter(None, (samples, own[0])):
                    yield SeismicFile(
                        path, start[:skip], order, code, count, 1e-6 * (interval or own[1]), 0
                    )
    for order in "<>" if len(start) >= 244 else ():
        samples, interval = struct.unpack_from(order + "HH", start, 114)
        if samples:
            yield SeismicFile(path, b"", order, 5, samples, 1e-6 * interval, 0)


def _oddness(file: SeismicFile) -> float:
    """Floats in the wrong byte order have exponents all over their range."""
    with np.errstate(invalid="ignore"):
        size = np.abs(file.data(file.rows(np.arange(min(file.count, 8)))))
    return (
        float(np.std(np.log(np.nan_to_num(size[size != 0], nan=1e300, posinf=1e300))))
        if size.any()
        else 0.0
    )


def open_seismic(path: Path) -> SeismicFile:
    if not path.is_file():
        raise InputError(f"{path} does not exist, or is not a file")
    with path.open("rb") as file:
        start, size = file.read(3840 + 3200 * 100), path.stat().st_size
    layouts = [replace(f, count=(size - len(f.preamble)) // f.width) for f in _layouts(path, start)]
    whole = [f for f in layouts if f.count and len(f.preamble) + f.count * f.width == size]
    if whole and whole[0].preamble:
        return whole[0]
    whole = [
        f for f in whole if f.headers(f.rows(np.array([f.count - 1])))["samples"][0] == f.samples
    ]
    if whole:
        return min(whole, key=_oddness)
    if layouts and layouts[0].preamble:
        raise InputError(
            f"{path} is truncated, or its traces differ in length: it ends inside trace "
            f"{layouts[0].count + 1}"
        )
    raise InputError(f"{path} is not a SEG-Y or SU file, or is truncated")
