"""A table as rows of text, however it was saved."""

import csv
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._errors import InputError, WrongKind
from .._formats.las import is_las, read_las
from .._formats.text import decode, is_path, read_bytes
from .._formats.workbook import cell_text, read_sheets

if TYPE_CHECKING:
    import pandas as pd

_BLOCK_LETTERS = 2**16
_BLOCK_ROWS = 2000
_LINE = re.compile(r"[^\n]*\n")
# One cell of a spaced row: a quoted text, a date with its time, or a word with its bracketed unit.
_SPACED = re.compile(
    r'"([^"]*)"|(\d+[-/.]\d+(?:[-/.]\d+)? \d+:\S+(?: ?(?:UTC|[AP]M))?'
    r"|#?[^\W\d][^\s(\[]*\s?[(\[][^)\]]*[)\]]|[(\[][^)\]]*[)\]]|\S+(?: (?:±|\+/-) \S+)?)"
)
_FORMATS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


class Row(NamedTuple):
    line: int
    cells: list[str]
    literal: bool = True  # a first cell that starts with # may be a name


class Block(NamedTuple):
    """Rows of one width that follow each other, by column, since that is many times faster."""

    line: int  # of the first
    columns: Sequence[Sequence[str]]
    quoted: Sequence[bool] | None = None  # each row's `literal`; None where all are

    def rows(self) -> Iterator[Row]:
        for index, cells in enumerate(zip(*self.columns, strict=True)):
            yield Row(self.line + index, list(cells), self.quoted is None or self.quoted[index])


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One way to cut an input into cells. `delimiter` is "" where the cells come typed."""

    format: str
    delimiter: str = ""
    sheet: str | None = None
    hidden: bool = False
    doubts: list[str] = field(default_factory=list)

    def parts(self, width: int = 0) -> Iterator[Row | Block]:
        """All the rows. Where many in a run have this width, they come as blocks."""
        raise NotImplementedError

    def rows(self) -> Iterator[Row]:
        for part in self.parts():
            yield from part.rows() if isinstance(part, Block) else [part]


@dataclass(frozen=True, kw_only=True)
class _Sheet(Reading):
    cells: list[list[str]]

    def parts(self, width: int = 0) -> Iterator[Row | Block]:
        return (Row(line, cells) for line, cells in enumerate(self.cells, 1))


@dataclass(frozen=True, kw_only=True)
class _Frame(Reading):
    frame: "pd.DataFrame"

    def parts(self, width: int = 0) -> Iterator[Row | Block]:
        yield Row(1, [cell_text(name) for name in self.frame.columns])
        columns = [column for _, column in self.frame.items()]
        arrays = [c.to_numpy(None if c.dtype == float else object) for c in columns]
        gaps = [column.isna().to_numpy() for column in columns]
        for first in range(0, len(self.frame), _BLOCK_ROWS):
            part = slice(first, first + _BLOCK_ROWS)
            yield Block(
                first + 2, [_texts(a[part], g[part]) for a, g in zip(arrays, gaps, strict=True)]
            )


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

    def parts(self, width: int = 0) -> Iterator[Row | Block]:
        start, line = 0, 1
        while start < len(self.text):
            stop = self.text.find("\n", start + _BLOCK_LETTERS) + 1 or len(self.text)
            if width and (block := self._block(self.text[start:stop], line, width)):
                yield block
                start, line = stop, line + len(block.columns[0])
                continue
            # A quoted cell may run on past the stop.
            for row, end in self._rows(start, line):
                yield row
                start, line = end, row.line + 1
                if end >= stop:
                    break

    def _block(self, text: str, line: int, width: int) -> Block | None:
        count = text.count("\n")
        if self.delimiter == " ":
            if self.wide or any(sign in text for sign in '"([#%:±'):
                return None
            cells = text.replace("\n", " \0 ").split()
        elif '"' in text:
            return self._quoted_block(text, line, width)
        else:
            mark = self.delimiter
            cells = text.replace("\n", f"{mark}\0{mark}").split(mark)[:-1]
        if len(cells) != count * (width + 1) or cells[width :: width + 1].count("\0") != count:
            return None
        if self.delimiter != " " and (not text.isascii() or self._is_padded(text)):
            cells = list(map(str.strip, cells))
        return Block(line, [cells[index :: width + 1] for index in range(width)], [False] * count)

    def _is_padded(self, text: str) -> bool:
        return any(space in text for space in " \t" if space != self.delimiter)

    def _quoted_block(self, text: str, line: int, width: int) -> Block | None:
        lines = text[:-1].split("\n")
        try:
            reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True)
            rows = list(reader)
        except csv.Error:
            return None
        if len(rows) != len(lines) or set(map(len, rows)) != {width}:
            return None
        columns = [list(map(str.strip, column)) for column in zip(*rows, strict=True)]
        return Block(line, columns, [each[0] == '"' for each in lines])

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
