"""A table that has been read: its columns by quantity, in SI."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from ..._arguments import Array
from .._formats.units import factor
from . import doubts
from .columns import Part
from .quantities import QUANTITIES, label
from .titles import Meaning


@dataclass(frozen=True)
class Table:
    """Keys are the registry's. A column is converted, and counted as used, when it is asked for.

    It is a list of texts, a list of times in ns or None, or an array with NaN where it is empty.
    """

    source: str
    parts: list[Part]

    @functools.cached_property
    def _rows(self) -> Array:
        """Each row's part, and its place there. A wide sheet's rows stay together."""
        sheets = {id(part.sheet): index for index, part in enumerate(self.parts)}
        sheet, part, row = np.hstack(
            [
                np.broadcast_arrays(sheets[id(each.sheet)], index, np.arange(len(each)))
                for index, each in enumerate(self.parts)
            ]
        )
        order = np.lexsort((part, row, sheet))
        return np.array([part[order], row[order], order])

    @functools.cached_property
    def _columns(self) -> dict[str, Any]:
        return {}

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    def __contains__(self, name: str) -> bool:
        return any(name in part for part in self.parts)

    def __getitem__(self, name: str) -> Any:
        """An absent column is an empty one."""
        if len(self.parts) == 1:
            return self.parts[0].column(name)
        if name not in self._columns:
            each = [part.column(name) for part in self.parts]
            order = self._rows[2]
            if QUANTITIES[name].is_measured:
                self._columns[name] = np.concatenate(each)[order]
            else:
                cells = list(itertools.chain(*each))
                self._columns[name] = [cells[row] for row in order.tolist()]
        return self._columns[name]

    @property
    def program(self) -> str:
        program = self.parts[0].sheet.header.program
        return program.name if program else ""

    @property
    def labels(self) -> set[str]:
        """The quantities that come from the titles of a wide table, or from sheets' names."""
        return {name for part in self.parts for name in part.group.labels}

    def has(self, *names: str) -> bool:
        return all(name in self for name in names)

    def meaning(self, name: str) -> Meaning | None:
        """How the header spells a quantity, if a column serves it."""
        found = (part.group.served.get(name) for part in self.parts)
        return next((served.meaning for served in found if served), None)

    def spelling(self, name: str) -> str:
        """The name by which a column was found, or "" if there is none or the user has named it."""
        meaning = self.meaning(name)
        return meaning.name if meaning and not meaning.named else ""

    def is_loose(self, name: str) -> bool:
        """Whether a column was found by a name that may mean other things too."""
        meaning = self.meaning(name)
        return meaning is not None and meaning.loose and not meaning.named

    def title(self, name: str) -> str:
        return next((part for part in self.parts if name in part), self.parts[0]).title(name)

    def numbers(self, name: str, default: float = np.nan) -> Array:
        """A column, with a default for its empty cells, or for all if it is absent."""
        return np.where(np.isnan(self[name]), default, self[name])

    def unchecked(self, name: str) -> Array:
        """A column whose values may lie outside the quantity's limits."""
        for part in self.parts:
            part.unchecked.add(name)
        return self[name]

    def column_or(self, name: str, default: float) -> Array:
        """A column, with a default only if it is absent. Its empty cells stay NaN."""
        return self[name] if name in self else np.full(len(self), float(default))

    def texts(self, name: str, default: str = "") -> list[str]:
        return [cell or default for cell in self[name]] if "" in self[name] else self[name]

    def note(self, message: str) -> None:
        self.parts[0].sheet.account.note(message)

    def doubt(self, message: str) -> None:
        self.parts[0].sheet.account.doubt(message)

    def doubt_mixed_units(self) -> None:
        """Warns where a column has no unit on one sheet, and one that is not SI on another."""
        for name in {name for part in self.parts[1:] for name in part.group.served}:
            quantity = QUANTITIES[name]
            units = {
                p.group.served[name].meaning.unit for p in self.parts if name in p.group.served
            }
            sizes = {factor(quantity.kind, unit or quantity.unit or "") or 1.0 for unit in units}
            if "" in units and len(sizes) > 1:
                self.doubt(
                    f"the {label(name)} is in {max(units)} in one place, and has no unit in "
                    "another. Give the unit in each header"
                )

    def assume(self, **defaults: str) -> None:
        """Records what stands in for absent quantities, and warns of columns that could hold them.

        Call it after the other columns have been asked for, so that they count as used.
        """
        absent: dict[str, str] = {}
        for part in self.parts:
            lacking = {n: default for n, default in defaults.items() if n not in part}
            part.sheet.account.defaults |= {label(n): default for n, default in lacking.items()}
            absent |= lacking
        for title, cells in self.unused() if absent else ():
            if names := [name for name in absent if doubts.could_be(title, cells, name)]:
                roles = [label(name) for name in names]
                self.doubt(
                    f"{title} is not used, but could be the {' or '.join(roles)}, which is taken "
                    f"as {absent[names[0]]}. Say which, with --column "
                    f"{_quoted(f'{roles[0]}={title}')} or --column {_quoted(f'ignore={title}')}"
                )

    def unused(self) -> Iterator[tuple[str, list[str]]]:
        """The title and the first cells of each column that nothing has asked for so far."""
        for sheet in {id(part.sheet): part.sheet for part in self.parts}.values():
            for position, title in enumerate(sheet.header.titles):
                if position not in sheet.account.used and position not in sheet.header.ignored:
                    yield (
                        title or f"column {position + 1}",
                        sheet.cells[position].first(doubts.SAMPLE),
                    )

    def skip(self, row: int | np.integer[Any], reason: str) -> None:
        index, own, _ = self._rows[:, row]
        sheet = self.parts[index].sheet
        sheet.account.skip(int(sheet.lines[own]), "", reason)

    def fail(self, row: int | np.integer[Any], message: str) -> NoReturn:
        index, own, _ = self._rows[:, row]
        part: Part = self.parts[index]
        part.fail(own, message)

    def line(self, row: int) -> int:
        """The row's line in its file or sheet."""
        index, own, _ = self._rows[:, row]
        return int(self.parts[index].sheet.lines[own])

    def require_positive(self, name: str) -> None:
        for row in np.flatnonzero(self[name] <= 0):
            self.fail(row, f"{self.title(name)} is {self[name][row]:g}, and must be over zero")

    def require_filled(self, *names: str) -> None:
        for name in names:
            column = self[name]
            message = f"{self.title(name)} is empty"
            if isinstance(column, np.ndarray):
                for row in np.flatnonzero(np.isnan(column)):
                    self.fail(row, message)
            elif "" in column:
                self.fail(column.index(""), message)


def _quoted(option: str) -> str:
    return option if option.replace("=", "").isidentifier() else f'"{option}"'
