"""The sheets of an xlsx workbook, as the text that their cells show."""

import datetime
import io
import re
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from ..._errors import InputError, WrongKind
from .text import MAX_TABLE_BYTES
from .units import factor

# Stands for a formula whose value was never stored. No workbook can hold it.
UNCOMPUTED = "\x01="
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


class Sheet(NamedTuple):
    name: str
    hidden: bool
    rows: list[list[str]]


def cell_text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value).strip()


def _shown(cell: Any) -> str:
    """A number keeps the per cent sign, the unit or the leading zeros that its format gives it."""
    value = cell.value
    if type(value) in (int, float) and (style := cell.number_format or "") != "General":
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return f"{100 * value:.15g}%"
        if (unit := re.search(r'"\s*(\w+)"$', style)) and factor("length", unit[1]):
            return f"{value} {unit[1]}"
        if re.fullmatch("0{2,}", style) and value % 1 == 0:
            return f"{int(value):0{len(style)}}"
    return cell_text(value)


def _loaded(data: bytes, *, values: bool) -> Any:
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=values)
    reader.read()
    for sheet in reader.wb.worksheets:
        sheet.reset_dimensions()  # some programs store a wrong size
    return reader


def _mark_formulas(rows: list[list[str]], values: Any, formulas: Any) -> None:
    for row, stored, typed in zip(rows, values.rows, formulas.rows, strict=False):
        for index, (value, formula) in enumerate(zip(stored, typed, strict=False)):
            # A formula that gave an empty text has another type.
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                row[index] = UNCOMPUTED


def _fill_merged(rows: list[list[str]], xml: bytes) -> None:
    """A label that is merged down several rows belongs to each."""
    from openpyxl.utils import range_boundaries

    for span in _MERGED.findall(xml):
        left, top, _, bottom = range_boundaries(span.decode())
        if top <= len(rows) and left <= len(rows[top - 1]):
            for row in rows[top:bottom]:
                if any(row):
                    row += [""] * (left - len(row))
                    row[left - 1] = rows[top - 1][left - 1]


def _sheets(data: bytes) -> list[Sheet]:
    reader = _loaded(data, values=True)
    paths = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    formulas = None
    sheets = []
    for sheet in reader.wb.worksheets:
        rows = [[_shown(cell) for cell in row] for row in sheet.rows]
        # The fast reader keeps neither merged cells nor formulas.
        xml = reader.archive.read(paths[sheet.title])
        if _FORMULA.search(xml):
            formulas = formulas or _loaded(data, values=False).wb
            _mark_formulas(rows, sheet, formulas[sheet.title])
        _fill_merged(rows, xml)
        sheets.append(Sheet(sheet.title, sheet.sheet_state != "visible", rows))
    return sheets


def read_sheets(data: bytes, path: Path) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_TABLE_BYTES:
                raise InputError("it unpacks to over 1 GiB")
        return _sheets(data)
    except Exception as error:  # openpyxl lets its parsers' own errors through
        raise WrongKind(f"{path} cannot be read as an xlsx workbook: {error}") from None
