"""The headers of a plain miniSEED file. On a short one, ObsPy takes ten times as long."""

import datetime
import re
import struct
from typing import NamedTuple

_LABEL = re.compile(rb"\d{6}[DRQM] [A-Z0-9 ]{12}")
_HEADER = struct.Struct(">HHBBBxHHhhBxxBiHH")  # from byte 20
_BLOCKETTE = struct.Struct(">HHBbB")
_NUMERIC = (1, 3, 4, 5, 10, 11)  # the encodings: integers, floats, and Steim 1 and 2
_LEAP_SECOND = 0x30
_EPOCH = datetime.date(1970, 1, 1).toordinal()


class Run(NamedTuple):
    """Samples that follow one another. `start` is in nanoseconds since 1970."""

    codes: tuple[str, ...]  # network, station, location and channel
    kind: tuple[int, int]  # quality and encoding
    rate: float
    start: int
    samples: int


class _NotPlain(Exception):
    pass


def _blockettes(data: bytes, at: int, first: int, count: int) -> tuple[int, int, int]:
    """The encoding, the record's length, and the microseconds to add to its time."""
    found = {}
    for _ in range(count):
        kind, first, *values = _BLOCKETTE.unpack_from(data, at + first)
        found[kind] = values
    if first or found.keys() not in ({1000}, {1000, 1001}):
        raise _NotPlain
    encoding, order, power = found[1000]
    if encoding not in _NUMERIC or order != 1 or not 8 <= power <= 16:
        raise _NotPlain
    return encoding, 2**power, found[1001][1] if 1001 in found else 0


def _record(data: bytes, at: int) -> tuple[Run, int]:
    """The record at this byte, and its length."""
    if not _LABEL.match(data, at):
        raise _NotPlain
    year, day, hour, minute, second, ticks, *rest = _HEADER.unpack_from(data, at + 20)
    samples, factor, multiplier, flags, count, correction, begin, first = rest
    is_dated = 1900 < year < 2056 and 0 < day < 366 and hour < 24 and minute < 60 and second < 60
    if not is_dated or ticks > 9999 or correction or flags & _LEAP_SECOND:
        raise _NotPlain
    if not samples or factor < 1 or multiplier != 1 or first != 48:
        raise _NotPlain
    encoding, length, microseconds = _blockettes(data, at, first, count)
    if not 48 + 8 * count <= begin < length:
        raise _NotPlain
    days = datetime.date(year, 1, 1).toordinal() + day - 1 - _EPOCH
    seconds = 86400 * days + 3600 * hour + 60 * minute + second
    text = data[at + 8 : at + 20].decode()
    codes = tuple(each.rstrip() for each in (text[10:], text[:5], text[5:7], text[7:10]))
    if " " in "".join(codes):
        raise _NotPlain
    start = 10**9 * seconds + 10**5 * ticks + 1000 * microseconds
    return Run(codes, (data[at + 6], encoding), float(factor), start, samples), length


def plain_runs(data: bytes) -> list[Run] | None:
    """One run for each channel, or None for a file with a gap or anything else that is unusual."""
    runs: dict[tuple[str, ...], Run] = {}
    at = 0
    try:
        while at < len(data):
            record, length = _record(data, at)
            at += length
            run = runs.get(record.codes, record._replace(samples=0))
            late = (record.start - run.start) * run.rate / 1e9 - run.samples
            if run[:3] != record[:3] or abs(late) > 0.1:
                return None
            runs[record.codes] = run._replace(samples=run.samples + record.samples)
    except (_NotPlain, struct.error):
        return None
    return list(runs.values()) if runs and at == len(data) else None
