"""Seismogram files: their headers for an index, and their samples as needed."""

import bz2
import contextlib
import gzip
import math
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..._arguments import Array
from ..._errors import InputError
from .headers import exact_rate, trace_header
from .mseed import plain_runs
from .obspy import detect, plugin, reading

MAX_BYTES = 2**31
SMALL_BYTES = 2**20
_SHORT_BYTES = 2**17  # up to which walking the records here is quicker than calling ObsPy
_TOO_LARGE = "it is over the limit of 2 GiB for one file: cut it into days"
# libmseed says this, and then hands over wrong samples.
_WRONG_SAMPLES = ("integrity check", "only decoded")


class Segment(NamedTuple):
    """One unbroken trace of a file. Times are nanoseconds since 1970."""

    network: str
    station: str
    location: str
    channel: str
    start: int
    end: int
    rate: float
    header: dict[str, Any]


class Samples(NamedTuple):
    start: int
    rate: float
    data: Array


@contextlib.contextmanager
def _unpacked(path: str) -> Iterator[str]:
    opener = {".gz": gzip.open, ".bz2": bz2.open}.get(Path(path).suffix)
    if opener is None:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, Path(path).stem)
        with opener(path) as packed, plain.open("wb") as file:  # type: ignore[operator]
            while file.tell() <= MAX_BYTES and (part := packed.read(2**20)):
                file.write(part)
        yield str(plain)


def read_stream(path: str, file_format: str | None = None, **options: Any) -> tuple[str, Any, str]:
    """A file's format, its ObsPy Stream, and any complaint about it. Raises ValueError."""
    with reading() as caught:
        try:
            with _unpacked(path) as plain, Path(plain).open("rb") as file:
                if (size := os.fstat(file.fileno()).st_size) > MAX_BYTES:
                    raise InputError(_TOO_LARGE)
                file_format = file_format or detect("waveform", plain)
                caught.clear()
                # Given a name, ObsPy maps the file, which is slower for a small one.
                given = file if file_format == "MSEED" and size <= SMALL_BYTES else plain
                reader = plugin("waveform", file_format, "readFormat") if file_format else None
                stream = reader(given, **options) if reader else None
        except Exception as error:  # ObsPy's readers raise bare Exceptions
            raise InputError(
                f"{path} cannot be read: {' '.join(str(error).split()):.200}"
            ) from None
    if stream is None or file_format is None:
        raise InputError(f"{path} is not a seismogram")
    said = [str(each) for each in caught if "MSEED" in type(each).__name__]
    for message in said:
        if any(words in message for words in _WRONG_SAMPLES):
            raise InputError(f"{path} is corrupt: {message:.200}")
    # libmseed drops some partial records without a word.
    lengths = [trace.stats.mseed.record_length for trace in stream if "mseed" in trace.stats]
    if lengths and size % min(lengths):
        said.append("it ends inside a record, so it may be truncated")
    return file_format, stream, f"{path} is damaged: {said[0]:.200}" if said else ""


def segment_of(trace: Any) -> Segment | None:
    """None for a trace with no samples, such as a log."""
    stats = trace.stats
    if stats.npts < 2 or not 0 < stats.sampling_rate < 1e9 or abs(stats.endtime.ns) > 8e18:
        return None
    rate = exact_rate(stats)
    start = stats.starttime.ns
    end = start + round((stats.npts - 1) * 1e9 / rate)
    return Segment(
        stats.network,
        stats.station,
        stats.location,
        stats.channel,
        start,
        stats.endtime.ns if rate == stats.sampling_rate else end,
        rate,
        trace_header(stats),
    )


def read_segments(path: str, size: int) -> tuple[str, list[Segment], str]:
    """A file's format, its segments, and any complaint about it. Raises ValueError."""
    runs = None
    if size <= _SHORT_BYTES:
        with contextlib.suppress(OSError):  # reading it again gives the reason
            runs = plain_runs(Path(path).read_bytes())
    if runs is None:
        file_format, stream, problem = read_stream(path, headonly=True)
        return file_format, [each for trace in stream if (each := segment_of(trace))], problem
    segments = []
    for (network, station, location, channel), _, rate, start, count in runs:
        end = start + round((count - 1) * (1 / rate) * 1e9)
        if count > 1:
            segments.append(Segment(network, station, location, channel, start, end, rate, {}))
    return "MSEED", segments, ""


def samples_of(trace: Any, start: int, end: int) -> Samples:
    """A view of a trace's samples that reach from one time to another."""
    zero = trace.stats.starttime.ns
    rate = exact_rate(trace.stats)
    first = max(math.floor((start - zero) * rate / 1e9) - 1, 0)
    last = max(math.ceil((end - zero) * rate / 1e9) + 2, 0)
    return Samples(zero + round(first * 1e9 / rate), rate, trace.data[first:last])


def walk(paths: list[Path], skip: Callable[[Path], bool]) -> Iterator[Path]:
    """The given files, and those in the given folders, through links but never in a loop."""
    seen = set()
    for path in paths:
        if not path.is_dir():
            yield path.resolve()
            continue
        for folder, folders, files in os.walk(path, followlinks=True):
            here = Path(folder).resolve()
            if here in seen:
                folders.clear()
                continue
            seen.add(here)
            folders[:] = [name for name in folders if name[0] != "." and not skip(here / name)]
            yield from (here / name for name in files if name[0] != "." and not skip(here / name))
