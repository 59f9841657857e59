"""The rows under a header, without those that are not data."""

import operator
import re
from collections.abc import Sequence

import numpy as np

from ... import _core
from ..._arguments import Array
from ..._errors import InputError
from .._account import Account
from .cells import BLOCK_ROWS, Block, Row
from .header import Header, is_comment, is_numeric
from .layout import Layout
from .packed import END, Cells, pack, unpack
from .quantities import QUANTITIES
from .remarks import take_remark, take_units
from .values import is_missing

_CLEAR = r"(?:sub|grand )?totals?|means?|median|std\.? ?dev\.?|st\.? ?dev\.?|standard \w+"
_SHORT = r"min|max|sum|sd|std|avg|ave|se|var|n"  # in capitals, these may be stations' codes
_WORDS = rf"{_CLEAR}|{_SHORT}|average|minimum|maximum|count|variance|range|s\.d|σ|mittelwert|summe"
_OF_WHAT = r"\W+(?:of |n ?=|all|value|\().*| \S{1,3}| \S*\d\S*"  # and not "Total depth"
_STATISTIC = re.compile(
    rf"(?:{_WORDS})\.?:?|(?:\S+ )?(?:{_CLEAR}|average)(?:{_OF_WHAT})?:?", re.IGNORECASE
)
# In a packed column, after an END has been put before it.
_LIKE_STATISTIC = re.compile(rf"\0(?:[^\0 ]+ )?(?:{_WORDS})\b", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(notes?|source|nb):", re.IGNORECASE)
_NOT_NUMERIC = re.compile(r"\0(?![-+.]?\d|$)")
_ONLY_NUMBERS = str.maketrans("", "", "\0" + "0123456789+-.,:eETZ ")


def _is_full(chunk: str) -> bool:
    """Whether every packed cell starts as a number does. The first test is the faster."""
    numbers = _core.read_numbers(chunk.encode(errors="replace"), ".")
    return bool(np.isfinite(numbers).all()) or not _NOT_NUMERIC.search(END + chunk)


class Body:
    """The cells by column, and the line of each row."""

    def __init__(self, header: Header, layout: Layout, account: Account) -> None:
        self._header, self._account = header, account
        self._width = len(header.titles)
        served = [(name, s.position) for group in header.groups for name, s in group.served.items()]
        self._valued = sorted({p for name, p in served if QUANTITIES[name].kind != "text"})
        # "Mean" may well be how a ratio was estimated.
        self._worded = {p for name, p in served if name in ("estimate", "grade")}
        required = {name for names in layout.needs for name in names}
        self._needed = max((p for name, p in served if name in required), default=0)
        self._last: list[str] = []
        self._after_statistic = False
        self._count = 0
        self._lines: list[Array] = [np.empty(0, np.int64)]
        self._rows: list[Row] = []  # that are not packed yet
        self.columns = [Cells() for _ in header.titles]
        for row in header.above:
            self._remark(row, is_next=row is header.above[-1])
        for row in header.reading.rows(self._width, self._take):
            if row.line > header.line and any(row.cells) and self._is_data(row):
                self._add_row(row)
        self._pack_rows()
        self.lines = np.concatenate(self._lines)
        self._drop_closing_statistics()

    def _is_plain(self, block: Block) -> bool:
        """Whether every row is sure to be data."""
        numeric = (p for p in self._valued if _is_full(block.columns[p]))
        if (full := next(numeric, None)) is None:
            return False
        if any(sign in block.columns[0] for sign in ("#", "%", "//")):
            return False
        # A label of statistics stands before a row's first value.
        for text in block.columns[:full]:
            if text.translate(_ONLY_NUMBERS) and _LIKE_STATISTIC.search(
                END + pack([*set(unpack(text))])
            ):
                return False
        return True

    def _take(self, block: Block) -> bool:
        if not self._count or not self._is_plain(block):
            return False
        self._pack_rows()
        for cells, chunk in zip(self.columns, block.columns, strict=True):
            cells.chunks.append(chunk)
        self._lines.append(np.arange(block.line, block.line + block.size))
        self._count += block.size
        self._last = [cells.last() for cells in self.columns]
        self._after_statistic = False
        return True

    def _pack_rows(self) -> None:
        if not self._rows:
            return
        for position, cells in enumerate(self.columns):
            cells.chunks.append(pack([row.cells[position] for row in self._rows]))
        self._lines.append(np.array([row.line for row in self._rows]))
        self._rows = []

    def _add_row(self, row: Row) -> None:
        place = f"{self._account.place}, line {row.line}"
        count = len(row.cells)
        delimiter = self._header.reading.delimiter
        if any(row.cells[self._width :]):
            raise InputError(
                f"{place} has {count} cells under a header of {self._width}. "
                "Put quotes round a cell that holds the delimiter"
            )
        # With spaces between cells, nothing shows which one is missing.
        if delimiter and count < (self._width if delimiter == " " else self._needed + 1):
            raise InputError(f"{place} has {count} cells under a header of {self._width}")
        self._last = self._padded(row)
        self._rows.append(Row(row.line, self._last))
        self._count += 1
        if len(self._rows) == BLOCK_ROWS:
            self._pack_rows()

    def _padded(self, row: Row) -> list[str]:
        return row.cells + [""] * (self._width - len(row.cells))

    def _remark(self, row: Row, *, is_next: bool) -> None:
        text = " ".join(filter(None, row.cells))
        may_be_units = not self._count and (is_next or is_comment(row.cells[0]))
        if may_be_units and take_units(row, self._header):
            self._account.note(f"line {row.line} gives units")
            return
        if given := take_remark(text, self._header):
            self._account.note(f"line {row.line} puts {', '.join(given)}")
        self._account.skip(row.line, text, "title" if row.line < self._header.line else "comment")
        if re.search(r"(?<![a-z/])(?:ft|feet)\b", text, re.IGNORECASE):
            self._header.speaks_of_feet = row.line

    def _is_data(self, row: Row) -> bool:
        cells = self._padded(row)
        reason = self._not_data(row, cells)
        self._after_statistic = reason == "statistic"
        if reason in ("comment", "footnote"):
            self._remark(row, is_next=False)
        elif reason:
            self._account.skip(row.line, " ".join(filter(None, cells)), reason)
        elif not self._count and take_units(row, self._header):
            self._account.note(f"line {row.line} gives units")
            return False
        return not reason

    def _not_data(self, row: Row, cells: list[str]) -> str:
        """Why a row is not data, or ""."""
        if is_comment(cells[0]):
            values = [cells[position].lstrip("#%/ ") for position in self._valued]
            like_data = any(map(is_numeric, values)) and len(row.cells) >= self._needed + 1
            like_data = like_data and all(is_numeric(v) or is_missing(v) for v in values)
            if not (like_data and row.literal and 0 not in self._valued):
                if like_data and not any(cells[self._width :]) and not self._is_labelled(cells):
                    self._account.doubt(
                        f"rows that start with {cells[0]:.20} look like data, but are skipped as "
                        "comments. If that is a name, put it in quotes"
                    )
                return "comment"
        if row.cells == self._header.titles:
            return "repeated header"
        if is_numeric(cells[self._valued[0]] if self._valued else "") and is_numeric(cells[0]):
            return ""
        if re.fullmatch(r"[-=_+:]{3,}|```", "".join(cells)) and len(max(cells, key=len)) > 2:
            return "rule"
        filled = [cell for cell in cells if cell]
        is_spaced = self._header.reading.delimiter == " "
        is_sentence = len(filled) == 1 and len(filled[0].split()) > 4
        if (is_sentence and not is_spaced and self._width > 2) or _FOOTNOTE.match(cells[0]):
            return "footnote"
        return "statistic" if self._count and self._is_statistic(cells) else ""

    def _is_labelled(self, cells: Sequence[str]) -> bool:
        return bool(_STATISTIC.fullmatch(cells[0].lstrip("#%/ ")))

    def _is_statistic(self, cells: list[str]) -> bool:
        """Whether a label such as "Mean" stands before the row's first value."""
        emptied = any(is_missing(cells[p]) and not is_missing(self._last[p]) for p in self._valued)
        for position, cell in enumerate(cells[: self._width]):
            if position in self._valued and is_numeric(cell):
                return False
            if position in self._worded or not _STATISTIC.fullmatch(cell):
                continue
            if position in self._valued:
                # A lone N is a bearing.
                return cell != "N" or emptied or self._after_statistic
            if self._after_statistic:
                return True
            may_be_code = cell.isupper() and re.fullmatch(_SHORT, cell, re.IGNORECASE)
            if may_be_code and not self._last[position][:1].isdigit():
                continue
            if emptied or not any(cells[:position]) or is_numeric(self._last[position]):
                return True
        return False

    def _drop_closing_statistics(self) -> None:
        """The last rows may have their labels after their values."""
        while self._count > 1:
            last = [cells.last() for cells in self.columns]
            labelled = (
                operator.countOf(self.columns[position], cell) == 1
                for position, cell in enumerate(last)
                if position not in self._worded and re.fullmatch(_CLEAR, cell, re.IGNORECASE)
            )
            if not any(labelled):
                return
            self._account.skip(int(self.lines[-1]), " ".join(filter(None, last)), "statistic")
            for cells in self.columns:
                cells.drop_last()
            self._count -= 1
            self.lines = self.lines[:-1]
