"""Numbers as people write them. What could mean two things is refused."""

import contextlib
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._arguments import Array
from ..._errors import InputError

_MISSING = {
    "",
    "na",
    "n/a",
    "nan",
    "null",
    "none",
    "-",
    "--",
    "–",
    "—",
    "nat",
    "<na>",
    "n.d.",
    "nd",
}
_MISSING |= {"#n/a", "#div/0!", "#value!", "#num!", "#null!", "#ref!", "#name?", "#nv", "n.a."}
_AS_NAN = {each: "nan" for cell in _MISSING for each in (cell, cell.upper())}
_LARGEST = 1e40  # still far inside the library's own limit after a change of unit
_LOG_NULL = -999.25
_TIDY = str.maketrans({"−": "-", "–": "-", "D": "e", "d": "e"})
_SPACED_THOUSANDS = re.compile(r"[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?")
_THOUSANDS = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")


class NotANumber(InputError):
    """The cell may still be a bearing, or a number with its unit."""


def is_missing(cell: str) -> bool:
    # Fortran fills a field that is too narrow with stars.
    return cell.lower() in _MISSING or not cell.strip("*")


def _decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves, if any."""
    for mark, other in ",.", ".,":
        if mark in cell and cell.rfind(mark) > cell.rfind(other):
            if other in cell or not _THOUSANDS[mark].fullmatch(cell):
                return mark
            if cell.count(mark) > 1:
                return other
    return None


@dataclass(frozen=True)
class Numbers:
    """A file's way with numbers: the decimal marks that its cells prove."""

    marks: frozenset[str]

    @classmethod
    def of(cls, columns: Iterable[Sequence[str]], delimiter: str) -> Self:
        marks: set[str] = set()
        for cells in columns:
            text = "".join(cells)
            proofs = filter(None, map(_decimal_mark, cells))
            if "," in text and "." in text:
                marks.update(proofs)
            elif "," in text or "." in text:
                marks.update(itertools.islice(proofs, 1))
        return cls(frozenset(marks or {delimiter} & {";"}))

    def plain(self, cells: Sequence[str]) -> Array | None:
        """Many cells at once, as `parse` gives them. None unless all are bare or missing."""
        text = "\n".join(cells)
        if not text.isascii() or "_" in text or ("." in text and self.marks & {",", ";"}):
            return None
        if "," in text and self.marks == {","} and text.count("\n") == len(cells) - 1:
            cells = text.replace(",", ".").split("\n")
        for attempt in cells, map(_AS_NAN.get, cells, cells):
            with contextlib.suppress(ValueError):
                values = np.fromiter(map(float, attempt), float, len(cells))
                values[values == _LOG_NULL] = np.nan
                return None if (np.abs(values) >= _LARGEST).any() else values
        return None

    def parse(self, cell: str) -> float:
        if is_missing(cell):
            return math.nan
        text = cell.translate(_TIDY).rstrip("°º ").strip()
        if _SPACED_THOUSANDS.fullmatch(text):
            text = re.sub(r"[\s'’]", "", text)
        mark = _decimal_mark(text) or self._doubtful_mark(text)
        group = "," if mark == "." else "."
        if group in text and _THOUSANDS[group].fullmatch(text):
            text = text.replace(group, "")
        if mark == ",":
            text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text) or abs(value := float(text)) >= _LARGEST:
            raise NotANumber(f"{cell!r:.60} is not a number")
        return math.nan if value == _LOG_NULL else value

    def _doubtful_mark(self, text: str) -> str:
        if not any(pattern.fullmatch(text) for pattern in _THOUSANDS.values()):
            return "."
        if "," in text and self.marks in ({","}, {";"}):
            return ","
        if ("," in text and self.marks != {"."}) or ("." in text and self.marks & {",", ";"}):
            raise InputError(
                f"{text!r} could hold a decimal mark or a thousands separator: "
                "save the table with commas between cells, and no thousands separators"
            )
        return "."
