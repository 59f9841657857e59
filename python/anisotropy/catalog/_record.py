"""Components from any files, put on one time axis and turned to known directions."""

import math
from dataclasses import dataclass

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ..geometry import line, to_geographic
from ..io._formats.seismograms import SMALL_BYTES, Samples, read_stream, samples_of
from ..traces import shift
from ..traces._filters import detrend
from . import _defects
from ._instrument import Channel
from ._task import Source, Unmeasurable

_CACHE_BYTES = 2**27
_FAULTS = {
    1: ("gap", "has a gap"),
    2: ("not_finite", "has a NaN or an infinity"),
    3: ("conflicting_traces", "has overlapping traces that differ"),
}


class Reader:
    """Reads sources, and keeps the last few files, which neighbouring picks often share."""

    def __init__(self) -> None:
        self._files: dict[tuple[str, tuple[int, int] | None], tuple[int, list[object]]] = {}

    def _traces(self, source: Source, start: int, end: int) -> list[object]:
        from obspy import UTCDateTime

        # A larger miniSEED file is read only about the pick.
        part = source.format == "MSEED" and source.size > SMALL_BYTES
        key = source.path, (start, end) if part else None
        if key not in self._files:
            span = {"starttime": UTCDateTime(ns=start), "endtime": UTCDateTime(ns=end)}
            try:
                _, stream, _ = read_stream(source.path, source.format, **(span if part else {}))
            except InputError as error:
                raise Unmeasurable("unreadable_file", str(error)) from None
            self._files[key] = sum(trace.data.nbytes for trace in stream), stream.traces
            while len(self._files) > 9 or (
                len(self._files) > 3 and sum(n for n, _ in self._files.values()) > _CACHE_BYTES
            ):
                del self._files[next(iter(self._files))]
        return self._files[key][1]

    def read(self, sources: list[Source], start: int, end: int) -> list[Samples]:
        found = [source.samples for source in sources if source.samples is not None]
        for source in {s.path: s for s in sources if s.samples is None}.values():
            name = ".".join(source.segment[:4])
            traces = self._traces(source, start, end)
            found += [samples_of(trace, start, end) for trace in traces if trace.id == name]  # type: ignore[attr-defined]
        return [each for each in found if len(each.data)]


@dataclass
class Record:
    """`raw` is as recorded, with its faults bridged; `motion` is aligned, detrended and turned."""

    codes: list[str]
    rate: float
    pick: float  # seconds after the first sample
    raw: Array
    faults: Array
    motion: Array

    @property
    def duration(self) -> float:
        return self.raw.shape[1] / self.rate

    def is_padded(self, time: float) -> bool:
        """Whether a horizontal stands still at this time, which `motion` no longer shows."""
        first = max(round(time * self.rate), 0)
        return any(len(set(each)) == 1 for each in self.raw[:2, first : first + 4].tolist())

    def require_sound(self, start: float, end: float) -> None:
        """Refuses a stretch, in seconds after the first sample, that cannot be measured."""
        window = slice(round(start * self.rate), round(end * self.rate))
        if window.start < 0 or window.stop > self.raw.shape[1]:
            raise Unmeasurable(
                "record_too_short",
                f"the window and the largest delay need {start - self.pick:.4g} to "
                f"{end - self.pick:.4g} s about the pick, and the record has {-self.pick:.4g} to "
                f"{self.duration - self.pick:.4g} s",
            )
        if window.stop - window.start < 2:
            raise Unmeasurable("bad_grid", "the window is under two samples long")
        for code, faults in zip(self.codes, self.faults, strict=True):
            if fault := faults[window].max():
                raise Unmeasurable(_FAULTS[fault][0], f"{code} {_FAULTS[fault][1]} in the window")
        inside = self.raw[:, window]
        lows = inside.min(axis=1).tolist()
        highs = inside.max(axis=1).tolist()
        ranges = [high - low for low, high in zip(lows, highs, strict=True)]
        # A vertical may well be quiet under a steep shear wave.
        dead = ranges.index(0) if 0 in ranges else _defects.dead_channel(self.raw[:2], ranges[:2])
        if dead is not None:
            raise Unmeasurable("dead_channel", f"{self.codes[dead]} is flat in the window")
        for code, samples, *extremes in zip(self.codes, self.raw, lows, highs, strict=True):
            if _defects.is_clipped(samples, window, extremes):
                raise Unmeasurable("clipped", f"{code} is clipped in the window")


def _margin(piece: Samples, time: int) -> float:
    """How far inside the piece the time lies."""
    before = (time - piece.start) / 1e9
    return min(before, len(piece.data) / piece.rate - before)


def _overlay(pieces: list[Samples], zero: int, count: int, late: float) -> tuple[Array, Array]:
    """The samples and faults of pieces that may have gaps, overlap or disagree."""
    rate = pieces[0].rate
    values = np.full(count, np.nan)
    faults = np.ones(count, np.int8)
    for piece in pieces:
        position = (piece.start - zero) * rate / 1e9 - late
        offset = round(position)
        first = max(offset, 0)
        last = min(offset + len(piece.data), count)
        if first >= last or abs(piece.rate / rate - 1) > 1e-6:
            continue
        part = piece.data[first - offset : last - offset]
        data = np.ma.getdata(part).astype(float)
        have, fault = values[first:last], faults[first:last]
        given = ~np.ma.getmaskarray(part)
        if piece is not pieces[0]:
            both = given & (fault == 0) & np.isfinite(data)
            fault[both & ~np.isclose(have, data, rtol=1e-6, atol=0)] = 3
        empty = given & ((fault == 1) | (fault == 2))
        have[empty] = data[empty]
        # A piece off the channel's own grid would enter with a wrong time.
        fault[empty] = np.where(np.isfinite(data[empty]), abs(position - offset) > 0.25, 2)
    return values, faults


def _merge(pieces: list[Samples], zero: int, count: int) -> tuple[Array, Array, float]:
    """One channel's samples and faults on the common axis, and how late they really are."""
    position = (pieces[0].start - zero) * pieces[0].rate / 1e9
    offset = round(position)
    late = position - offset
    part = pieces[0].data[max(-offset, 0) : count - offset]
    plain = len(pieces) == 1 and len(part) == count and not np.ma.isMaskedArray(part)
    if plain and (part.dtype.kind != "f" or np.isfinite(part).all()):
        values = part.astype(float)
        faults = np.zeros(count, np.int8)
    else:
        values, faults = _overlay(pieces, zero, count, late)
    for first, last in _defects.zero_fill(values):
        faults[first:last] = 1
    if faults.any():
        index = np.arange(count)
        usable = (faults == 0) | (faults == 3)
        values = np.interp(index, index[usable], values[usable]) if usable.any() else index * 0.0
    return values, faults, late


def assemble(
    channels: list[Channel], oriented: bool, reader: Reader, time: int, reach: float
) -> Record:
    start = time - round(reach * 1e9)
    end = time + round(reach * 1e9)
    found = [
        sorted(reader.read(channel.sources, start, end), key=lambda piece: -_margin(piece, time))
        for channel in channels
    ]
    for channel, pieces in zip(channels, found, strict=True):
        if not pieces:
            raise Unmeasurable("no_data", f"{channel.code} has no samples at the pick")
    anchor = found[0][0]
    rate = anchor.rate
    if any(abs(pieces[0].rate / rate - 1) > 1e-6 for pieces in found):
        rates = ", ".join(f"{pieces[0].rate:g}" for pieces in found)
        raise Unmeasurable("mixed_sampling_rates", f"the components are sampled at {rates} Hz")

    def index(moment: int) -> int:
        return round((moment - anchor.start) * rate / 1e9)

    first = max(index(start), *(min(index(p.start) for p in pieces) for pieces in found))
    last = min(index(end), *(max(index(p.start) + len(p.data) for p in ps) for ps in found))
    if not first <= index(time) < last or last - first < 8:
        raise Unmeasurable("no_data", "the components do not all have samples at the pick")
    zero = anchor.start + round(first * 1e9 / rate)
    merged = [_merge(pieces, zero, last - first) for pieces in found]
    values, flags, lateness = zip(*merged, strict=True)
    raw = np.array(values)
    faults = np.array(flags)
    sensors = [channel.sensor for channel in channels]
    if not math.isnan(sum(sensor.gain for sensor in sensors)):
        raw *= sensors[0].gain / np.array([[sensor.gain] for sensor in sensors])
    # A power of two keeps equal samples equal, and later squares in range.
    raw *= math.ldexp(1, min(-math.frexp(max(raw.max(), -raw.min()))[1], 1000))
    motion = detrend(raw)
    for row, late in enumerate(lateness):
        if abs(late) > 1e-5:
            motion[row] = shift(motion[row], rate, late / rate)
    if oriented and [(s.azimuth, s.dip) for s in sensors] != [(0, 0), (90, 0)]:
        directions = line([s.azimuth for s in sensors], [s.dip for s in sensors])
        try:
            motion = to_geographic(motion, directions)
        except InputError as error:
            raise Unmeasurable("no_orientation", str(error)) from None
    # The nudge settles a window edge that falls exactly between two samples.
    pick = (time - zero) / 1e9 + 1e-4 / rate
    return Record([channel.code for channel in channels], rate, pick, raw, faults, motion)
