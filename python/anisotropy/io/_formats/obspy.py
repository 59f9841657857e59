"""Calling ObsPy's readers directly, and one at a time, since they share state between threads."""

import contextlib
import functools
import importlib.metadata
import io
import os
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from ..._errors import InputError, WrongKind
from .text import read_bytes

_FIRST = {
    "waveform": ["MSEED", "SAC", "GSE2", "SEISAN", "SEGY", "SU", "SEG2"],
    "event": ["QUAKEML", "SCML", "NLLOC_HYP", "NORDIC", "HYPODDPHA"],
    "inventory": ["STATIONXML"],
}
# A pickle would be run, and RESP has no directions or positions.
_NEVER = ("PICKLE", "RESP")
# Our own reader knows these, with more of the ways in which they are saved again.
_TABLES = ("CSV", "EVENTTXT", "ZMAP", "STATIONTXT")
_XML = {"event": "QuakeML", "inventory": "StationXML"}

# libmseed's error handlers and Python's warning filters are both global.
_lock = threading.Lock()


def _unlock() -> None:
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock)


@contextlib.contextmanager
def reading() -> Iterator[list[Warning]]:
    """Lets one thread read at a time, and keeps its warnings. Other threads' are shown as usual."""
    caught: list[Warning] = []
    with _lock, warnings.catch_warnings():
        reader = threading.get_ident()
        show = warnings.showwarning

        def keep(message: Any, *details: Any, **more: Any) -> None:
            if threading.get_ident() == reader:
                caught.append(message)
            else:
                show(message, *details, **more)

        warnings.filterwarnings("always", module="obspy")
        warnings.showwarning = keep
        yield caught


@functools.cache
def _plugins(kind: str) -> dict[str, Any]:
    """ObsPy's readers, without `obspy.read`, which takes a name as a pattern or an address."""
    points = importlib.metadata.distribution("obspy").entry_points
    names = [point.name for point in points.select(group=f"obspy.plugin.{kind}")]
    ordered = [name for name in dict.fromkeys([*_FIRST[kind], *names]) if name not in _NEVER]
    return {name: points.select(group=f"obspy.plugin.{kind}.{name}") for name in ordered}


@functools.cache
def plugin(kind: str, file_format: str, job: str) -> Callable[..., Any] | None:
    points = _plugins(kind)[file_format]
    return points[job].load() if job in points.names else None


def detect(kind: str, path: str, but: Iterable[str] = ()) -> str | None:
    """The format of a file of waveforms, events or an inventory."""
    for name in _plugins(kind):
        # A format's test may fail in any way on a file of another kind.
        with contextlib.suppress(Exception):
            if name not in but and (test := plugin(kind, name, "isFormat")) and test(path):
                return name
    return None


def read_metadata(
    kind: str, source: "str | os.PathLike[str]", *, tables_too: bool = False
) -> tuple[str, Any] | None:
    """A file's format, and its Catalog or Inventory. None for what may be a table."""
    data = read_bytes(path := Path(source))
    start = data[:2000].lstrip(b"\xef\xbb\xbf\xff\xfe").replace(b"\0", b"").lstrip()
    is_xml = start.startswith(b"<")
    is_table = re.match(rb"PK\x03|[{[]|[^\r\n]*[,;\t|].*[,;\t|]", start)
    if is_table and not is_xml and not tables_too:
        return None
    with reading():
        is_usual = is_xml and re.search(rb"<(\w+:)?(quakeml|FDSNStationXML)", start)
        found = None if is_usual else detect(kind, str(path), () if tables_too else _TABLES)
        if found is None and not is_xml:
            return None
        name = found or _XML[kind]
        try:
            reader = plugin(kind, name.upper(), "readFormat")
            assert reader is not None
            read = reader(str(path) if found else io.BytesIO(data))
        except Exception as error:  # ObsPy's readers raise bare Exceptions
            is_own = found or _XML[kind].lower().encode() in start.lower()
            raise (InputError if is_own else WrongKind)(
                f"{source} cannot be read as {name}: {' '.join(str(error).split()):.200}"
            ) from None
    return name.upper(), read
