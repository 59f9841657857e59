"""The columns of one sheet as values in SI, each converted when it is first asked for."""

import functools
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Account
from .._formats.units import factor
from .._formats.workbook import UNCOMPUTED
from . import angles, doubts
from .header import Group, Header
from .packed import END, Cells, pack, unpack
from .quantities import QUANTITIES, Quantity, label
from .times import day_first, joined_time, parse_time, plain_times
from .values import NotANumber, Numbers, is_missing

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
TIME_PARTS = "date year month day day_of_year hour minute hour_minute second millisecond"
_PLUS_MINUS = re.compile(r"±|\+/?[-−]")
_WITH_UNIT = re.compile(r"(.*[\d.])\s*([^\d\s.,].*)")
_OWNERS = {each.companion: name for name, each in QUANTITIES.items() if each.companion}
_USUAL_UNITS = {"length": ("m", "km", "mm", "ft")}


def _name(cell: str) -> str:
    """In one Unicode form, and without the quote that keeps a spreadsheet from running it."""
    quoted = cell[:1] == "'" and cell.lstrip("'").startswith(FORMULA_STARTS)
    return unicodedata.normalize("NFC", cell[1:] if quoted else cell.strip())


def _measure(cell: str, quantity: Quantity, numbers: Numbers, scale: float) -> float:
    try:
        return scale * numbers.parse(cell)
    except NotANumber:
        value = None
        if quantity.form == "azimuth":
            value = angles.bearing(cell, numbers)
        elif quantity.form in ("latitude", "longitude"):
            value = angles.sexagesimal(cell, quantity.form)
        if value is not None:
            return value
        # Catalogues mark a fixed depth with F, which is no unit here.
        own = _WITH_UNIT.fullmatch(re.sub("['′]$", "ft", cell))
        if own and own[2] not in "fF" and (size := factor(quantity.kind, own[2])):
            return size * numbers.parse(own[1])
        raise


def _pair(cell: str, quantity: Quantity, numbers: Numbers, scale: float) -> tuple[float, float]:
    """A cell's value, and its companion: the error after ±, or the side of a dip."""
    if quantity.form == "dip" and (sided := angles.sided_dip(cell, numbers)):
        return sided
    text, *spread = map(str.strip, _PLUS_MINUS.split(cell, maxsplit=1))
    if not spread or not text:
        return _measure(cell, quantity, numbers, scale), math.nan
    # In "12 ± 3 ms" the unit is that of both.
    unit = _WITH_UNIT.fullmatch(spread[0])
    own = factor(quantity.kind, unit[2]) if unit else None
    if unit and unit[2] == "%" and quantity.kind != "percent" and "%" not in text:
        value = _measure(text, quantity, numbers, scale)
        return value, abs(value) * numbers.parse(unit[1]) / 100
    value = _measure(text, quantity, numbers, own or scale)
    error = _measure(spread[0], quantity, numbers, scale)
    return value, math.nan if quantity.form == "dip" else error


@dataclass
class Sheet:
    """The cells of one file or sheet, by the position of their column."""

    header: Header
    account: Account
    lines: Array
    cells: list[Cells]

    @functools.cached_property
    def numbers(self) -> Numbers:
        positions = {
            each.position
            for group in self.header.groups
            for name, each in group.served.items()
            if QUANTITIES[name].is_measured
        }
        return Numbers.of((self.cells[p] for p in positions), self.header.reading.delimiter)


@dataclass
class Part:
    """A sheet, or one label's columns of a wide one."""

    sheet: Sheet
    group: Group
    unchecked: set[str] = field(default_factory=set)  # whose reader judges the values
    _values: dict[str, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.sheet.lines)

    def __contains__(self, name: str) -> bool:
        if name in self.group.served or name in self.group.labels:
            return True
        if QUANTITIES[name].kind == "time":
            return "second" in self.group.served
        if _OWNERS.get(name) in self.group.served:
            self.column(_OWNERS[name])
        return name in self._values

    def title(self, name: str) -> str:
        served = self.group.served.get(name)
        return self.sheet.header.titles[served.position] if served else label(name)

    def fail(self, row: int | np.integer[Any], message: str) -> NoReturn:
        raise InputError(f"{self.sheet.account.place}, line {self.sheet.lines[row]}: {message}")

    def column(self, name: str) -> Any:
        """A list of texts, a list of times in ns or None, or an array with NaN."""
        if name not in self._values:
            kind = QUANTITIES[name].kind
            if name not in self:
                empty = {"text": "", "time": None}
                return [empty[kind]] * len(self) if kind in empty else np.full(len(self), np.nan)
            if name not in self._values:
                convert = {"text": self._texts, "time": self._times}.get(kind, self._measures)
                self._values[name] = convert(name)
        return self._values[name]

    def _cells(self, name: str, unit: str = "") -> Cells:
        if name in self.group.labels:
            return Cells([(self.group.labels[name] + END) * len(self)])
        position = self.group.served[name].position
        labels = self.group.labels if position in self.group.own else {}
        role = [label(name), *(f"for {label(other)} {cell}" for other, cell in labels.items())]
        self.sheet.account.use(position, " ".join(role), unit)
        cells = self.sheet.cells[position]
        if self.sheet.account.sheet is not None and cells.holds(UNCOMPUTED):
            self.fail(
                next(row for row, cell in enumerate(cells) if UNCOMPUTED in cell),
                f"{self.title(name)} holds a formula with no stored value. Open the workbook in a "
                "spreadsheet, and save it",
            )
        return cells

    def _each(
        self, name: str, cells: list[str], rows: Sequence[int], parse: Callable[[str], Any]
    ) -> list[Any]:
        known = dict.fromkeys(cells)
        for cell in known:
            try:
                known[cell] = parse(cell)
            except InputError as error:
                self.fail(rows[cells.index(cell)], f"in {self.title(name)}, {error}")
        return list(map(known.__getitem__, cells))

    def _texts(self, name: str) -> list[str]:
        cells = self._cells(name)
        is_plain = all(chunk.isascii() for chunk in cells.chunks) and not cells.holds("'")
        if is_plain or QUANTITIES[name].form == "path":
            return list(cells)
        return self._each(name, list(cells), range(len(self)), _name)

    def _times(self, name: str) -> list[int | None]:
        parts = {}
        if served := self.group.served.get(name):
            if re.search(
                r"local|[a-z]{1,2}[sd]t\b|[+-]\d\d?(:\d\d)?$", served.meaning.unit.lower()
            ):
                raise InputError(
                    f"{self.sheet.account.place}: give {self.title(name)} in UTC, or each time "
                    "with its offset"
                )
            parts["time"] = self._cells(name, "UTC")
        parts |= {each: self._cells(each) for each in TIME_PARTS.split() if each in self}
        cells = parts.get("time", Cells())
        if list(parts) != ["time"]:
            rows = zip(*parts.values(), strict=True)
            cells = Cells([pack([joined_time(dict(zip(parts, row, strict=True))) for row in rows])])
        order = functools.cache(lambda: day_first(cells))
        times: list[int | None] = []
        for chunk in cells.chunks:
            own = range(len(times), len(self))
            times += plain_times(chunk) or self._each(
                name, unpack(chunk), own, lambda cell: parse_time(cell, order())
            )
        return times

    def _scale(self, name: str, cells: Cells) -> tuple[str, float]:
        """The unit that a column is taken to be in, and its factor to SI."""
        quantity, place = QUANTITIES[name], self.sheet.account.place
        served = self.group.served.get(name)
        unit = served.meaning.unit if served else ""
        if all(map(is_missing, cells)):
            return unit, 1.0
        if name in _OWNERS and unit in ("%", "percent") and not self._is_percentage(_OWNERS[name]):
            return "% of the value", 0.01
        if served and served.meaning.foreign:
            raise InputError(
                f"{place}: {unit!r:.40} is not a unit of {quantity.kind}, for {self.title(name)}. "
                f"Give its unit with --column, or pass it over with --column ignore=NAME"
            )
        if not unit and quantity.unit is None:
            usual = " or ".join(f"{label(name)}_{each}" for each in _USUAL_UNITS[quantity.kind])
            raise InputError(f"{place}: {self.title(name)} needs its unit. Name the column {usual}")
        unit = unit or quantity.unit or ""
        return unit or doubts.BASE_UNITS.get(quantity.kind, ""), factor(quantity.kind, unit) or 1.0

    def _is_percentage(self, name: str) -> bool:
        served = self.group.served.get(name)
        stated = served is not None and served.meaning.unit in ("%", "percent")
        return stated or QUANTITIES[name].kind == "percent"

    def _measures(self, name: str) -> Array:
        quantity, numbers = QUANTITIES[name], self.sheet.numbers
        unit, scale = self._scale(name, self._cells(name))
        cells = self._cells(name, unit)
        parse = functools.partial(_pair, quantity=quantity, numbers=numbers, scale=scale)
        values = np.empty(len(self))
        companions = np.full(len(self), np.nan)
        first = 0
        for chunk in cells.chunks:
            plain = numbers.plain(chunk)
            values[first : first + len(plain)] = scale * plain
            if len(odd := np.flatnonzero(np.isinf(plain))):
                texts = unpack(chunk)
                rows = first + odd
                pairs = self._each(name, [texts[i] for i in odd.tolist()], rows.tolist(), parse)
                values[rows], companions[rows] = np.transpose(pairs)
            first += len(plain)
        if (marked := np.isin(values, quantity.absent(scale))).any():
            marks = ", ".join(f"{mark / scale:g}" for mark in np.unique(values[marked]))
            self.sheet.account.note(f"{marks} in {self.title(name)} is taken as missing")
            values[marked] = np.nan
        if unit == "% of the value":
            values *= np.abs(self.column(_OWNERS[name]))
        if quantity.form in ("latitude", "longitude"):
            values = self._signed_degrees(name, values)
        if quantity.companion not in ("", *self.group.served) and not np.isnan(companions).all():
            self._values[quantity.companion] = companions
        self._require_within(name, values)
        if name in self.group.served:
            doubts.about_column(
                self.sheet.header, self.sheet.account, self.group, name, self.sheet.cells, values
            )
        return values

    def _signed_degrees(self, name: str, values: Array) -> Array:
        """With any minutes, seconds and hemisphere that stand apart."""
        axis = QUANTITIES[name].form
        minutes, seconds = (
            np.nan_to_num(self.column(f"{axis}_{p}")) for p in ("minutes", "seconds")
        )
        values = np.copysign(np.abs(values) + minutes / 60 + seconds / 3600, values)
        if f"{axis}_side" in self:
            cells = self.column(f"{axis}_side")
            signs = self._each(
                f"{axis}_side",
                cells,
                range(len(self)),
                lambda c: angles.side_sign(c, axis) if c else 1,
            )
            return np.where(np.array(signs) < 0, -np.abs(values), values)
        if self.group.served[name].meaning.words & {"s", "south", "w", "west"}:
            if (values < 0).any():
                self.sheet.account.doubt(
                    f"{self.title(name)} has negative values, which are taken to lie on that "
                    "side too"
                )
            return -np.abs(values)
        return values

    def _require_within(self, name: str, values: Array) -> None:
        quantity = QUANTITIES[name]
        low, high = (-np.inf, np.inf) if name in self.unchecked else quantity.limits
        for row in np.flatnonzero((values < low) | (values > high)):
            title = self.title(name)
            what = title if label(name) in title.lower() else f"{title}, the {label(name)},"
            cause = f"{what} is {values[row]:g}, outside {low:g} to {high:g}."
            self.fail(row, f"{cause} {quantity.remedy}".strip())
