"""A table file as rows of text, however it was saved."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._errors import InputError
from .._formats.text import MAX_TABLE_BYTES, decode, read_bytes

Rows = Iterator[tuple[int, list[str]]]

# One cell of a spaced row: a quoted text, a date with its time, or a word with its bracketed unit.
_SPACED = re.compile(
    r'"([^"]*)"|(\d+[-/.]\d+[-/.]\d+ \d+:\S+(?: ?(?:UTC|[AP]M))?'
    r"|#?[^\W\d][^\s(\[]*\s?[(\[][^)\]]*[)\]]|[(\[][^)\]]*[)\]]|\S+)"
)


@dataclass(frozen=True)
class Reading:
    """One way to cut a file into cells. `delimiter` is "" where the cells come typed."""

    delimiter: str
    rows: Callable[[], Rows]


def cell_text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value).strip()


def _delimited(text: str, delimiter: str, path: Path) -> Reading:
    def rows() -> Rows:
        lines = (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n|$)", text))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                yield reader.line_num, [cell.strip() for cell in cells]
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}. Check its quotes") from None

    return Reading(delimiter, rows)


def _spaced(text: str, wide: bool) -> Reading:
    def rows() -> Rows:
        for number, line in enumerate(io.StringIO(text, newline=None), 1):
            line = re.sub(r"^\s*[#%]\s*", "#", line).strip()
            words = (quoted or plain for quoted, plain in _SPACED.findall(line))
            yield number, re.split(r"\s{2,}", line) if wide else list(words)

    return Reading(" ", rows)


def _sheets(data: bytes, path: Path) -> list[Reading]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_TABLE_BYTES:
                raise InputError("it unpacks to over 1 GiB")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = []
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs store a wrong size
            sheets.append([[cell_text(cell) for cell in row] for row in sheet.values])
    except Exception as error:  # openpyxl lets its parsers' own errors through
        raise InputError(f"{path} cannot be read as an xlsx workbook: {error}") from None
    return [typed(rows) for rows in sheets]


def typed(rows: list[list[str]]) -> Reading:
    return Reading("", lambda: enumerate(rows, 1))


def readings(path: Path) -> list[Reading]:
    """The ways in which the file may be a table. The right one shows the header that is wanted."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old xls workbook: save it as xlsx or CSV")
    text = decode(data, path)
    found = [_delimited(text, mark, path) for mark in ",;\t|" if mark in text[:100_000]]
    return [*found, _spaced(text, wide=False), _spaced(text, wide=True)]
