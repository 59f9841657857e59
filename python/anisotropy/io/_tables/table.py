"""The one table reader: finds the header, matches its names, and converts the cells to SI."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._formats import units as _units
from .._formats.text import is_path
from .cells import Reading, Rows, cell_text, readings, typed
from .values import Numbers, day_first, is_missing, parse_time

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_HEADER_ROWS = 300
_BRACKETED = re.compile(r"(.+?)\s*[(\[](.*)[)\]]")


@dataclass(frozen=True)
class Column:
    """A column to look for.

    `names` holds its own name, then synonyms in order of preference. `kind` is a key of `UNITS`.
    `unit` is assumed where the file names none: "" for SI, or None to insist on one.
    `title` is an exact header cell to match in place of the names.
    """

    names: str
    kind: str = "number"
    required: bool = False
    unit: str | None = ""
    title: str | None = None

    @property
    def name(self) -> str:
        return self.names.split()[0]

    def match(self, title: str) -> tuple[int, str] | None:
        """The rank of the synonym that a header cell spells, and the unit that follows it."""
        if self.title is not None:
            return (0, "") if title == self.title else None
        whole, bracketed = _units.key(title), _BRACKETED.fullmatch(title)
        for rank, name in enumerate(map(_units.key, self.names.split())):
            if bracketed and _units.key(bracketed[1]) == name:
                return rank, bracketed[2].strip()
            unit = whole.removeprefix(name)
            if whole.startswith(name) and (not unit or _units.factor(self.kind, unit)):
                return rank, unit
        return None


@dataclass(frozen=True)
class Table:
    """Columns by name: lists of text, lists of times in ns or None, or SI arrays with NaN."""

    source: str
    lines: Array
    columns: dict[str, Any]
    units: dict[str, str]  # as the file names them

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    def has(self, *names: str) -> bool:
        return all(name in self.columns for name in names)

    def numbers(self, name: str, default: float = np.nan) -> Array:
        """A column, with a default for its empty cells, or for all if it is absent."""
        values = self.columns.get(name, np.full(len(self), np.nan))
        return np.where(np.isnan(values), default, values)

    def texts(self, name: str, default: str = "") -> list[str]:
        return [cell or default for cell in self.columns.get(name, [""] * len(self))]

    def fail(self, row: int | np.integer[Any], message: str) -> NoReturn:
        raise InputError(f"{self.source}, line {self.lines[row]}: {message}")

    def require_within(self, name: str, low: float, high: float, remedy: str = "") -> None:
        values = self.numbers(name)
        for row in np.flatnonzero((values < low) | (values > high)):
            self.fail(
                row, f"{name} is {values[row]:g}, outside {low:g} to {high:g}. {remedy}".strip()
            )

    def require_filled(self, *names: str) -> None:
        for name in names:
            for row, cell in enumerate(self.columns[name]):
                if cell is None or cell == "" or cell != cell:
                    self.fail(row, f"{name} is empty")


Matches = dict[str, tuple[int, str]]
ColumnsFor = Callable[[list[str]], Sequence[Column]]


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "//", "%"))


def _match(header: list[str], columns: Sequence[Column]) -> Matches:
    """The position and unit of each column in a header. A cell serves the best-ranked column."""
    found = sorted(
        (hit[0], order, position, hit[1])
        for position, title in enumerate(header)
        for order, column in enumerate(columns)
        if 0 < len(title) < 100 and (hit := column.match(title))
    )
    matches: Matches = {}
    for _, order, position, unit in found:
        if columns[order].name not in matches and all(position != p for p, _ in matches.values()):
            matches[columns[order].name] = position, unit
    return matches


def _find_header(
    ways: list[Reading], columns_for: ColumnsFor, source: str
) -> tuple[Reading, int, list[str], Matches]:
    best: tuple[tuple[bool, int, bool], Reading, int, list[str], Matches] | None = None
    for way in ways:
        for line, cells in itertools.islice(way.rows(), _HEADER_ROWS):
            if not any(cells):
                continue
            columns = columns_for(cells)
            matches = _match(cells[:1000], columns)
            whole = all(column.name in matches for column in columns if column.required)
            score = whole, len(matches), not _is_comment(cells)
            if best is None or score > best[0]:
                best = score, way, line, cells, matches
            # Rows under a whole header are the data: no better header follows.
            if best[0][0] and len(matches) < best[0][1] and line > best[2] + 30:
                break
    if best is None:
        raise InputError(f"{source} is empty")
    (whole, count, _), way, line, cells, matches = best
    if not whole or not count:
        columns = columns_for(cells)
        missing = [c.name for c in columns if (c.required or not count) and c.name not in matches]
        raise InputError(
            f"{source} has no column {', '.join(missing)}. The line most like a header is line "
            f"{line}: {', '.join(cells)!r:.200}"
        )
    for name, (position, _) in matches.items():
        same = str if name.startswith("@") else _units.key  # a sign matters in a grid's header
        if list(map(same, cells)).count(same(cells[position])) > 1:
            raise InputError(f"{source}, line {line}: two columns are named {name}. Remove one")
    return way, line, cells, matches


def _is_units(cells: list[str], matches: Matches, columns: list[Column]) -> bool:
    """A row of units has no value in a measured column, and a unit or brackets in one."""
    padded = cells + [""] * 1000
    measured = [(c.kind, padded[matches[c.name][0]]) for c in columns if c.kind != "text"]
    return not any(re.match(r"[-+.,]?\d", cell) for _, cell in measured) and any(
        _units.factor(kind, cell) or cell[:1] in tuple("([") or "yyyy" in cell.lower()
        for kind, cell in measured
    )


def _body(way: Reading, header_line: int, header: list[str], source: str) -> Rows:
    width = len(header)
    for line, cells in way.rows():
        if line <= header_line or not any(cells) or _is_comment(cells) or cells == header:
            continue
        if re.fullmatch(r"[-=_+:]{3,}", "".join(cells)) and len(max(cells, key=len)) > 2:
            continue
        filled = [cell for cell in cells if cell]
        if way.delimiter != " " and width > 2 and len(filled) == 1 and len(filled[0].split()) > 4:
            continue  # a footnote
        if any(cells[width:]):
            raise InputError(
                f"{source}, line {line} has {len(cells)} cells under a header of {width}. "
                "Put quotes round a cell that holds the delimiter"
            )
        yield line, cells


def _text(cell: str) -> str:
    """Undoes the quote that keeps a spreadsheet from running a name as a formula."""
    return cell[1:] if cell[:1] == "'" and cell.lstrip("'").startswith(FORMULA_STARTS) else cell


def _scale(column: Column, unit: str, source: str) -> float:
    if is_missing(unit.strip("()[] ")):
        if column.unit is None:
            usual = " or ".join(f"{column.name}_{each}" for each in _units.USUAL[column.kind])
            raise InputError(f"{source}: {column.name} needs its unit. Name the column {usual}")
        unit = column.unit
    factor = _units.factor(column.kind, unit) if unit else 1.0
    if factor is None and column.kind != "number":
        raise InputError(
            f"{source}: {unit!r:.40} is not a unit of {column.kind}, for {column.name}"
        )
    return factor or 1.0


def _convert(
    table: Table, columns: list[Column], units: dict[str, str], delimiter: str
) -> dict[str, Any]:
    numeric = [column.name for column in columns if column.kind not in ("text", "time")]
    numbers = Numbers.of((cell for name in numeric for cell in table[name]), delimiter)

    def each(column: Column, parse: Callable[..., Any], *options: Any) -> list[Any]:
        values = []
        for row, cell in enumerate(table[column.name]):
            try:
                values.append(parse(cell, *options))
            except InputError as error:
                table.fail(row, f"in {column.name}, {error}")
        return values

    converted: dict[str, Any] = {}
    for column in columns:
        name = column.name
        if column.kind == "text":
            converted[name] = each(column, _text)
        elif column.kind == "time":
            if re.search(r"local|[a-z]{1,2}[sd]t\b|[+-]\d\d?(:\d\d)?$", units[name].lower()):
                raise InputError(
                    f"{table.source}: give {name} in UTC, or each time with its offset"
                )
            if "date" in table:
                pairs = zip(table["date"], table[name], strict=True)
                table[name][:] = [
                    f"{date.partition('T')[0]} {time}" if ":" in time[:3] else time
                    for date, time in pairs
                ]
            converted[name] = each(column, parse_time, day_first(table[name]))
        else:
            values = np.array(each(column, numbers.parse), float)
            if not np.isnan(values).all():
                with np.errstate(over="ignore"):
                    values *= _scale(column, units[name], table.source)
            converted[name] = values
    return converted


def _ways(source: Any, what: str) -> tuple[list[Reading], str]:
    if is_path(source):
        return readings(Path(source)), str(source)
    import pandas as pd

    try:
        rows = source if isinstance(source, list) else []
        if any(isinstance(row, list) for row in rows):
            raise TypeError  # bare rows name no columns
        if isinstance(source, np.ndarray) and source.dtype.kind != "V" and source.ndim > 1:
            raise TypeError
        frame = pd.DataFrame(source)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a file or a table, not {source!r:.60}") from None
    if levels := [name for name in frame.index.names if name is not None and name not in frame]:
        frame = frame.reset_index(levels)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [typed([[cell_text(cell) for cell in row] for row in [frame.columns, *cells]])], what


def read_table(source: Any, columns: Sequence[Column] | ColumnsFor, what: str = "table") -> Table:
    """Reads a file, or anything that makes a DataFrame. `columns` may depend on the header."""
    columns_for: ColumnsFor = columns if callable(columns) else lambda _: columns
    ways, name = _ways(source, what)
    way, header_line, header, matches = _find_header(ways, columns_for, name)
    found = [column for column in columns_for(header) if column.name in matches]
    units = {column: unit for column, (_, unit) in matches.items()}
    needed = max((matches[column.name][0] for column in found if column.required), default=0)
    lines: list[int] = []
    cells: dict[str, list[str]] = {column: [] for column in matches}
    shared: dict[str, str] = {}
    for line, row in _body(way, header_line, header, name):
        padded = row + [""] * (len(header) - len(row))
        if not lines and _is_units(row, matches, found):
            units = {c: units[c] or padded[position] for c, (position, _) in matches.items()}
            continue
        # With spaces between cells, nothing shows which one is missing.
        if way.delimiter and len(row) < (len(header) if way.delimiter == " " else needed + 1):
            raise InputError(
                f"{name}, line {line} has {len(row)} cells under a header of {len(header)}"
            )
        lines.append(line)
        for column, (position, _) in matches.items():
            cell = padded[position]
            cells[column].append(shared.setdefault(cell, cell) if len(cell) < 12 else cell)
    if not lines:
        raise InputError(f"{name} has a header, but no rows")
    raw = Table(name, np.array(lines), cells, units)
    return Table(name, raw.lines, _convert(raw, found, units, way.delimiter), units)
