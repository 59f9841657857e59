"""A table as rows of text, however it was saved."""

import abc
import csv
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ... import _core
from ..._errors import InputError, WrongKind
from .._formats.las import is_las, read_las
from .._formats.text import decode, is_path, read_bytes
from .._formats.workbook import cell_text, read_sheets
from .packed import END, pack

if TYPE_CHECKING:
    import pandas as pd

_BLOCK_LETTERS = 2**16
BLOCK_ROWS = 2000
_LINE = re.compile(r"[^\n]*\n")
# One cell of a spaced row: a quoted text, a date with its time, or a word with its bracketed unit.
_SPACED = re.compile(
    r'"([^"]*)"|(\d+[-/.]\d+(?:[-/.]\d+)? \d+:\S+(?: ?(?:UTC|[AP]M))?'
    r"|#?[^\W\d][^\s(\[]*\s?[(\[][^)\]]*[)\]]|[(\[][^)\]]*[)\]]|\S+(?: (?:±|\+/-) \S+)?)"
)
_DATED = re.compile(r" \d+:")
_FORMATS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


class Row(NamedTuple):
    line: int
    cells: list[str]
    literal: bool = True  # a first cell that starts with # may be a name


class Block(NamedTuple):
    """Rows of one width that follow each other, by column, since that is many times faster."""

    line: int  # of the first
    size: int
    columns: list[str]  # each one packed


# Is offered a block, and says whether it has taken it.
Taker = Callable[[Block], bool]


@dataclass(frozen=True, kw_only=True)
class Reading(abc.ABC):
    """One way to cut an input into cells. `delimiter` is "" where the cells come typed."""

    format: str
    delimiter: str = ""
    sheet: str | None = None
    hidden: bool = False
    doubts: list[str] = field(default_factory=list)

    @abc.abstractmethod
    def rows(self, width: int = 0, take: Taker | None = None) -> Iterator[Row]:
        """All the rows, but for those of this width that `take` accepts as blocks."""


@dataclass(frozen=True, kw_only=True)
class _Sheet(Reading):
    cells: list[list[str]]

    def rows(self, width: int = 0, take: Taker | None = None) -> Iterator[Row]:
        return (Row(line, cells) for line, cells in enumerate(self.cells, 1))


@dataclass(frozen=True, kw_only=True)
class _Frame(Reading):
    frame: "pd.DataFrame"

    def rows(self, width: int = 0, take: Taker | None = None) -> Iterator[Row]:
        yield Row(1, [cell_text(name) for name in self.frame.columns])
        series = [column for _, column in self.frame.items()]
        arrays = [each.to_numpy(None if each.dtype == float else object) for each in series]
        gaps = [each.isna().to_numpy() for each in series]
        for first in range(0, len(self.frame), BLOCK_ROWS) if series else ():
            part = slice(first, first + BLOCK_ROWS)
            columns = [_texts(a[part], g[part]) for a, g in zip(arrays, gaps, strict=True)]
            if not (take and take(Block(first + 2, len(columns[0]), list(map(pack, columns))))):
                for line, cells in enumerate(zip(*columns, strict=True), first + 2):
                    yield Row(line, list(cells))


def _texts(values: Any, gaps: Any) -> list[str]:
    texts = list(map(repr if values.dtype == float else cell_text, values.tolist()))
    for index in np.flatnonzero(gaps).tolist():
        texts[index] = ""
    return texts


@dataclass(frozen=True, kw_only=True)
class _Text(Reading):
    """`text` ends each line, the last one too, with a line feed alone."""

    text: str
    path: Path
    wide: bool = False  # it takes two spaces to part cells

    def rows(self, width: int = 0, take: Taker | None = None) -> Iterator[Row]:
        start, line = 0, 1
        while start < len(self.text):
            # The first block has the header, and so goes row by row.
            size = _BLOCK_LETTERS if start else _BLOCK_LETTERS // 16
            stop = self.text.find("\n", start + size) + 1 or len(self.text)
            block = self._block(self.text[start:stop], line, width) if take else None
            if take and block and take(block):
                start, line = stop, line + block.size
                continue
            # A quoted cell may run on past the stop.
            for row, end in self._rows(start, line):
                yield row
                start, line = end, row.line + 1
                if end >= stop:
                    break

    def _block(self, text: str, line: int, width: int) -> Block | None:
        # Between spaces, these signs may join two words into one cell.
        joins = self.delimiter == " " and (
            self.wide or not text.isascii() or any(sign in text for sign in ('"', "(", "[", "+/-"))
        )
        if joins or width > len(text) or (self.delimiter == " " and _DATED.search(text)):
            return None
        columns = _core.cut_columns(text, self.delimiter, width)
        return Block(line, columns[0].count(END), columns) if columns else None

    def _rows(self, start: int, line: int) -> Iterator[tuple[Row, int]]:
        """Each row from a place in the text on, with the place where it ends."""
        end = start

        def lines() -> Iterator[str]:
            nonlocal end
            for match in _LINE.finditer(self.text, start):
                end = match.end()
                yield match[0]

        if self.delimiter == " ":
            for number, text in enumerate(lines(), line):
                yield Row(number, self._words(text), text.lstrip().startswith('"')), end
            return
        reader = csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True)
        begin = start
        try:
            for cells in reader:
                stripped = [cell.strip() for cell in cells]
                yield Row(line + reader.line_num - 1, stripped, self.text[begin] == '"'), end
                begin = end
        except csv.Error as error:
            where = f"{self.path}, line {line + reader.line_num - 1}"
            raise InputError(f"{where}: {error}. Check its quotes") from None

    def _words(self, text: str) -> list[str]:
        text = re.sub(r"^\s*[#%]\s*", "#", text).strip()
        if self.wide:
            return re.split(r"\s{2,}", text)
        return [quoted or plain for quoted, plain in _SPACED.findall(text)]


def _json_frame(text: str) -> "pd.DataFrame | None":
    """Stations by name, as PhaseNet, GaMMA and EQTransformer keep them; or a list of rows."""
    import pandas as pd

    try:
        stored = json.loads(text)
        rows = stored if isinstance(stored, list) else [{"id": k} | v for k, v in stored.items()]
        for row in rows:
            row |= zip(("latitude", "longitude", "elevation"), row.pop("coords", ()), strict=False)
        return pd.DataFrame(rows, dtype=object)
    except (ValueError, TypeError, AttributeError, RecursionError):
        return None


def _file_readings(path: Path) -> list[Reading]:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return [
            _Sheet(format="xlsx", sheet=sheet.name, hidden=sheet.hidden, cells=sheet.rows)
            for sheet in read_sheets(data, path)
        ]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise WrongKind(f"{path} is an old xls workbook: save it as xlsx or CSV")
    text = decode(data, path)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text if text.endswith("\n") else text + "\n"
    if is_las(text):
        frame, doubts = read_las(path, text)
        return [_Frame(format="LAS", frame=frame, doubts=doubts)]
    if text[:100].lstrip()[:1] in ("{", "[") and (stored := _json_frame(text)) is not None:
        return [_Frame(format="JSON", frame=stored)]
    ways = [(mark, False) for mark in ",;\t|" if mark in text[:100_000]]
    return [
        _Text(format=f"text with {_FORMATS[mark]}", delimiter=mark, text=text, path=path, wide=wide)
        for mark, wide in [*ways, (" ", False), (" ", True)]
    ]


def readings(source: Any, what: str) -> list[Reading]:
    """The ways in which a file, or anything that makes a DataFrame, may be a table."""
    if is_path(source):
        return _file_readings(Path(source))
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
    return [_Frame(format="DataFrame", frame=frame)]
