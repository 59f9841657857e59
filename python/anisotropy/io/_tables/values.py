"""Numbers as people write them. What could mean two things is refused."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ... import _core
from ..._arguments import Array
from ..._errors import InputError
from .packed import END, Cells, unpack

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
_LARGEST = 1e40  # still far inside the library's own limit after a change of unit
_LOG_NULL = -999.25
_TIDY = str.maketrans({"−": "-", "–": "-", "D": "e", "d": "e"})
_TIDY |= {ord(letter) + 0xFEE0: letter for letter in "0123456789.,+-"}  # as CJK keyboards type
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
    def of(cls, columns: Iterable[Cells], delimiter: str) -> Self:
        marks: set[str] = set()
        for chunk in (chunk for cells in columns for chunk in cells.chunks):
            if any(mark in chunk for mark in {",", "."} - marks):
                marks.update(filter(None, map(_decimal_mark, unpack(chunk))))
        return cls(frozenset(marks or {delimiter} & {";"}))

    def plain(self, chunk: str) -> Array:
        """Packed cells as `parse` gives them, with infinity for those that are left to it."""
        mark = {frozenset(): ".", frozenset("."): ".", frozenset(","): ","}.get(self.marks, END)
        values = _core.read_numbers(chunk.encode(errors="replace"), mark)
        values[values == _LOG_NULL] = np.nan
        values[np.abs(values) >= _LARGEST] = np.inf
        return values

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
