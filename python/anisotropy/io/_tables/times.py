"""Times as people and programs write them, as nanoseconds since 1970."""

import datetime
import re
from collections.abc import Iterable

import numpy as np

from ..._errors import InputError
from .packed import END, unpack
from .values import is_missing

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_FRACTION = r"(?:[.,](?P<fraction>\d+))?"
_ZONE = r"\s*(?:Z|UTC|GMT)?\s*(?:(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?"
_FORMS = [
    re.compile(pattern + _ZONE, re.IGNORECASE)
    for pattern in (
        r"(?P<date>.+?)(?:T|_|,?\s+)(?P<hour>\d\d?):?(?P<minute>\d\d)"
        rf"(?::?(?P<second>\d\d){_FRACTION})?\s*(?P<half>[AP]M)?",
        r"(?P<date>.+?)[T_,:.\s-]+(?P<hour>\d\d?)[:.\s-]+(?P<minute>\d\d?)[:.\s-]+"
        rf"(?P<second>\d\d?){_FRACTION}\s*(?P<half>[AP]M)?",
        # Digits alone. Thirteen have the day of the year, and more than fourteen a fraction.
        r"(?P<date>(?:19|2[01])\d{5})(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)" + _FRACTION,
        r"(?P<date>(?:19|2[01])\d{6})(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)"
        r"(?:[.,]?(?P<fraction>\d+))?",
    )
]
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
# Seconds since 1970 from 1973 to 2065; or the same in ms, µs or ns, from 2001 to 2030.
_SECONDS = r"[12]?\d{9}(?:[.,]\d*)?"
_COUNTED = re.compile(rf"{_SECONDS}|1[0-8]\d{{8}}(?:\d{{3}}){{1,3}}")
_ALL_SECONDS = re.compile(rf"(?:{_SECONDS}\0)*+")
_ALL_ISO = re.compile(
    r"(?:(?:19|2[01])\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?\0)*+", re.ASCII
)
_NO_TIME = re.compile(r"-(?:1|9{2,5}|12345)(?:[.,]0*)?")


def day_first(cells: Iterable[str]) -> bool | None:
    """Whether dates that end in the year start with the day, if a day past 12 proves it."""
    dates = [(int(m[1]), int(m[2])) for cell in cells if (m := _YEAR_LAST.match(cell))]
    first, second = (any(date[i] > 12 for date in dates) for i in (0, 1))
    return first if first != second else None


def _date(text: str, starts_with_day: bool | None) -> datetime.date:
    if match := re.fullmatch(r"(\d{4})[-/.:\s]+(\d\d?)[-/.:\s]+(\d\d?)|(\d{4})(\d\d)(\d\d)", text):
        return datetime.date(*(int(part) for part in match.groups() if part))
    if match := re.fullmatch(r"(\d{4})[-/.,:\s]*(\d{3})", text):
        year = int(match[1])
        date = datetime.date(year, 1, 1) + datetime.timedelta(int(match[2]) - 1)
        if date.year != year:
            raise InputError("its year has no such day")
        return date
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        if starts_with_day is None and first != second:
            raise InputError("it could be day-first or month-first")
        return datetime.date(year, *((second, first) if starts_with_day else (first, second)))
    words = sorted(re.findall(r"[a-z]{3,}|\d+", text.lower()), key=lambda w: (w.isalpha(), len(w)))
    if len(words) == 3 and len(words[1]) == 4 and words[2][:3] in _MONTHS:
        return datetime.date(int(words[1]), _MONTHS.index(words[2][:3]) + 1, int(words[0]))
    raise InputError("its date is not understood")


def _nanoseconds(found: dict[str, str | None], starts_with_day: bool | None) -> int:
    hour, minute, second, hours, minutes = (
        int(found[name] or 0) for name in ("hour", "minute", "second", "hours", "minutes")
    )
    if half := found.get("half"):
        hour = hour % 12 + 12 * (half.upper() == "PM")
    date = _date(found["date"] or "", starts_with_day)
    if not 1700 <= date.year <= 2250 or hour > 23 or minute > 59 or second > 60:
        raise InputError("it is out of range")
    offset = (3600 * hours + 60 * minutes) * (-1 if found["sign"] == "-" else 1)
    seconds = 86400 * (date - _EPOCH.date()).days + 3600 * hour + 60 * minute + second - offset
    return seconds * 10**9 + int((found["fraction"] or "").ljust(9, "0")[:9])


def parse_time(cell: str, starts_with_day: bool | None = None) -> int | None:
    """A time without an offset is UTC."""
    if is_missing(cell) or _NO_TIME.fullmatch(cell):
        return None
    if _COUNTED.fullmatch(cell):
        if cell.isdigit() and len(cell) > 10:
            return int(cell.ljust(19, "0"))
        return 1000 * round(1e6 * float(cell.replace(",", ".")))
    causes = []
    for form in _FORMS:
        if match := form.fullmatch(cell[:80]):
            try:
                return _nanoseconds(match.groupdict(), starts_with_day)
            except (ValueError, OverflowError) as error:
                causes.append(str(error))
    cause = causes[0] if causes else "it needs a date and a time of day"
    raise InputError(
        f"the time {cell!r:.60} is refused, since {cause}. Write it as 2024-01-31T12:00:00.25Z"
    )


def plain_times(chunk: str) -> list[int | None] | None:
    """Packed times, as `parse_time` gives them. None unless all are of one usual form."""
    if "," not in chunk and _ALL_SECONDS.fullmatch(chunk):
        seconds = np.array(unpack(chunk), float)
        return (1000 * np.rint(1e6 * seconds).astype(np.int64)).tolist()
    text = chunk.replace("Z" + END, END).replace("+00:00" + END, END)
    if not _ALL_ISO.fullmatch(text):
        return None
    try:
        return np.array(unpack(text), "datetime64[ns]").astype(np.int64).tolist()
    except ValueError:
        return None


def joined_time(parts: dict[str, str]) -> str:
    """One text from a row's `time` and its columns for the parts of a time, or "" for no time."""
    given = {name: cell for name, cell in parts.items() if not is_missing(cell)}
    time = given.get("time", "")
    if "time" in parts and (not time or _NO_TIME.fullmatch(time)):
        return ""
    # A spreadsheet may have given whole numbers a fraction.
    whole = {name: re.sub(r"[.,]0*$", "", cell) for name, cell in given.items()}
    date = re.sub(r"[T ]\d\d:.*", "", given.get("date", ""))
    if "year" in given and "day_of_year" in given:
        date = f"{whole['year']}-{whole['day_of_year']:0>3}"
    elif "year" in given and "month" in given:
        date = f"{whole['year']}-{whole['month']}-{whole.get('day', '')}"
    clock = ""
    if "hour_minute" in given:
        clock = re.sub(r"^(..):?", r"\1:", whole["hour_minute"].zfill(4))
    elif "minute" in given:
        clock = f"{whole.get('hour', '')}:{whole['minute']:0>2}"
    second = given.get("second", "")
    if clock and re.fullmatch(r"\d\d?(?:[.,]\d*)?", time):
        second, time = time, ""
    if time and not re.match(r"\d\d?:|\d{5,6}(?:[.,]\d*)?Z?$", time):
        date = ""  # the time has its own
    elif re.match(r"\d{5}(?:[.,]|$)", time):
        time = "0" + time
    if not time and not second:
        return ""
    time = time or clock
    if second and (short := re.fullmatch(r"((?:.*[T ])?\d\d?:\d\d)(?::00)?", time)):
        if "millisecond" in given and whole["second"].isdigit():
            second = f"{whole['second']}.{whole['millisecond']:0>3}"
        time = f"{short[1]}:{'0' if re.match(r'.([.,]|$)', second) else ''}{second}"
    return f"{date} {time}".strip()


def format_time(nanoseconds: int) -> str:
    moment = _EPOCH + datetime.timedelta(microseconds=(nanoseconds + 500) // 1000)
    return moment.strftime("%Y-%m-%dT%H:%M:%S.%fZ")
