"""Telling how a SEG-Y or SU file is laid out: its byte order, its blocks and its traces' length."""

import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import InputError
from .._account import Account, Inputs
from .segy import FORMATS, TEXT_BYTES, SeismicFile, binary_fields

_MOST_TEXTS = 1000  # extended textual headers
_END_TEXT = "((seg:endtext))"


def _uncounted_texts(start: bytes) -> int:
    """The extended text ends with the block that says so, in EBCDIC or in ASCII."""
    for count, at in enumerate(range(3600, len(start), TEXT_BYTES), 1):
        texts = (start[at : at + TEXT_BYTES].decode(code) for code in ("cp037", "latin-1"))
        if any(_END_TEXT in text.lower().replace(" ", "") for text in texts):
            return count
    return 0


def _first_traces(start: bytes, binary: dict[str, Any]) -> list[int]:
    """Where the traces may begin. Before revision 1 the count of texts could hold anything."""
    texts = _uncounted_texts(start) if binary["texts"] == -1 else max(binary["texts"], 0)
    stated = (
        [binary["first_trace"]] if binary["major"] == 2 and binary["first_trace"] >= 3600 else []
    )
    found = dict.fromkeys([*stated, 3600 + TEXT_BYTES * texts, 3600])
    return [at for at in found if at + 240 <= len(start)]


def _as_segy(path: Path, start: bytes, size: int, order: str) -> Iterator[tuple[SeismicFile, bool]]:
    """What the file may be, and whether that leaves no byte over."""
    binary = binary_fields(start, order)
    if binary["code"] not in FORMATS:
        return
    # Some little-endian writers turn the revision's two bytes round.
    revision = binary["major"] or binary["minor"]
    revision = revision if revision in (1, 2) else 0
    later = binary if revision == 2 else dict.fromkeys(binary, 0)
    extended = later["extended_interval"] if 0 < later["extended_interval"] < 1e12 else 0
    # Revision 2.1 has cut this field to its first two bytes.
    extensions = struct.unpack_from(order + "H", start, 3506)[0] if revision == 2 else 0
    extensions = extensions or min(max(later["extensions"], 0), 2**16)
    for first in _first_traces(start, binary):
        own_samples, own_interval = struct.unpack_from(order + "HH", start, first + 114)
        stated = max(later["extended_samples"], 0) or binary["samples"]
        interval = extended or binary["interval"] or own_interval
        for samples in filter(None, dict.fromkeys([stated, own_samples])):
            doubts = []
            if own_samples and stated and own_samples != stated and stated < 2**16:
                doubts.append(
                    f"its binary header gives {stated} samples and its first trace's {own_samples}"
                    f"; {samples} fit its size"
                )
            if own_interval and abs(own_interval - interval) >= 1 and interval < 2**16:
                doubts.append(
                    f"its binary header gives an interval of {interval:g} µs, which is used, and "
                    f"its first trace's {own_interval}"
                )
            file = SeismicFile(
                path=path,
                preamble=start[:first],
                order=order,
                code=binary["code"],
                samples=samples,
                interval=1e-6 * interval,
                count=0,
                revision=revision,
                extensions=extensions,
                doubts=tuple(doubts),
            )
            count, over = divmod(size - first - TEXT_BYTES * max(later["trailers"], 0), file.width)
            if later["trailers"] < 0 and 0 < later["traces"] <= count:
                count, over = later["traces"], 0
            yield replace(file, count=count), count > 0 and not over


def _as_su(path: Path, start: bytes, size: int) -> Iterator[SeismicFile]:
    for order in "<>" if len(start) >= 244 else ():
        samples, interval = struct.unpack_from(order + "HH", start, 114)
        count, over = divmod(size, 240 + 4 * samples)
        file = SeismicFile(path, b"", order, 5, samples, 1e-6 * interval, count)
        if not samples or not count or over:
            continue
        if file.headers(file.rows(np.array([count - 1])))["samples"][0] == samples:
            yield file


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
        start = file.read(3840 + TEXT_BYTES * _MOST_TEXTS)
        size = path.stat().st_size
    orders = "><" if len(start) >= 3840 else ""
    layouts = [each for order in orders for each in _as_segy(path, start, size, order)]
    if whole := [file for file, fits in layouts if fits]:
        return whole[0]
    if whole := list(_as_su(path, start, size)):
        return min(whole, key=_oddness)
    if layouts:
        raise InputError(
            f"{path} is truncated, or its traces differ in length: it ends inside trace "
            f"{max(layouts[0][0].count, 0) + 1}"
        )
    raise InputError(f"{path} is not a SEG-Y or SU file, or is truncated")


def account_of(file: SeismicFile, name: str, inputs: Inputs) -> Account:
    kind = f"SEG-Y revision {file.revision}" if file.preamble else "SU"
    account = inputs.add(name, file.path, kind, rows=file.count)
    order = "big" if file.order == ">" else "little"
    account.note(f"{order}-endian, with {file.samples} samples {1e6 * file.interval:g} µs apart")
    for doubt in file.doubts:
        account.doubt(doubt)
    weights = file.headers(next(file.parts()))["weight"]
    if file.is_counted and weights.any():
        account.note("each count is multiplied by 2 to the minus its trace's weight")
    elif file.preamble and np.ptp(weights):
        account.doubt("its traces' weights (bytes 169-170) differ, but are not applied to floats")
    return account
