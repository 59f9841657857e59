"""Numbers and times as people write them. What could mean two things raises ValueError."""

import datetime
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from ..._errors import InputError

_MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a", "-", "--", "–", "—", "nat", "<na>"}
_LARGEST = 1e40  # still far inside the library's own limit after a change of unit
_LOG_NULL = -999.25
_TIDY = str.maketrans({"−": "-", "–": "-", "°": None, "D": "e", "d": "e"})
_SPACED_THOUSANDS = re.compile(r"[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?")
_THOUSANDS = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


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
    def of(cls, cells: Iterable[str], delimiter: str) -> Self:
        marks = {mark for cell in cells if (mark := _decimal_mark(cell))}
        return cls(frozenset(marks or {delimiter} & {";"}))

    def parse(self, cell: str) -> float:
        if is_missing(cell):
            return math.nan
        text = cell.translate(_TIDY).strip()
        if _SPACED_THOUSANDS.fullmatch(text):
            text = re.sub(r"[\s'’]", "", text)
        mark = _decimal_mark(text) or self._doubtful_mark(text)
        group = "," if mark == "." else "."
        if group in text and _THOUSANDS[group].fullmatch(text):
            text = text.replace(group, "")
        if mark == ",":
            text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text) or abs(value := float(text)) >= _LARGEST:
            raise InputError(f"{cell!r:.60} is not a number")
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


_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_TIME = re.compile(
    r"(?P<date>.+?)(?:T|_|,?\s+)(?P<hour>\d\d?):?(?P<minute>\d\d)(?::?(?P<second>\d\d)"
    r"(?:[.,](?P<fraction>\d+))?)?\s*(?P<half>[AP]M)?\s*"
    r"(?:Z|UTC|GMT)?\s*(?:(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?",
    re.IGNORECASE,
)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")


def day_first(cells: Iterable[str]) -> bool | None:
    """Whether dates that end in the year start with the day, if a day past 12 proves it."""
    dates = [(int(m[1]), int(m[2])) for cell in cells if (m := _YEAR_LAST.match(cell))]
    first, second = (any(date[i] > 12 for date in dates) for i in (0, 1))
    return first if first != second else None


def _date(text: str, starts_with_day: bool | None) -> tuple[int, int, int]:
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", text):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        if starts_with_day is None and first != second:
            raise InputError("it could be day-first or month-first")
        return (year, second, first) if starts_with_day else (year, first, second)
    words = sorted(re.findall(r"[a-z]{3,}|\d+", text.lower()), key=lambda w: (w.isalpha(), len(w)))
    if len(words) == 3 and len(words[1]) == 4 and words[2][:3] in _MONTHS.split():
        return int(words[1]), _MONTHS.split().index(words[2][:3]) + 1, int(words[0])
    raise InputError("its date is not understood")


def parse_time(cell: str, starts_with_day: bool | None = None) -> int | None:
    """Nanoseconds since 1970. A time without an offset is UTC."""
    if is_missing(cell):
        return None
    try:
        match = _TIME.fullmatch(cell[:80])
        if not match:
            raise InputError("it needs a date and a time of day")
        hour, minute, second, hours, minutes = (
            int(match[name] or 0) for name in ("hour", "minute", "second", "hours", "minutes")
        )
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"].upper() == "PM")
        date = _date(match["date"], starts_with_day)
        if not 1700 <= date[0] <= 2250 or second > 60:
            raise InputError("it is out of range")
        moment = datetime.datetime(*date, hour, minute, tzinfo=datetime.UTC)
    except ValueError as error:
        raise InputError(
            f"the time {cell!r:.60} is refused, since {error}. Write it as 2024-01-31T12:00:00.25Z"
        ) from None
    offset = (3600 * hours + 60 * minutes) * (-1 if match["sign"] == "-" else 1)
    seconds = round((moment - _EPOCH).total_seconds()) + second - offset
    return seconds * 10**9 + int((match["fraction"] or "").ljust(9, "0")[:9])


def format_time(nanoseconds: int) -> str:
    moment = _EPOCH + datetime.timedelta(microseconds=(nanoseconds + 500) // 1000)
    return moment.strftime("%Y-%m-%dT%H:%M:%S.%fZ")
