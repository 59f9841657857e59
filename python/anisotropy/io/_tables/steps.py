"""The specimens and pressures of a laboratory's table, and whether each loads or unloads."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._arguments import Array
from .table import Table

_BRANCHES = {
    "loading": re.compile(r"(re-?)?load|up|incr|ris|asc|pressuri|l\b", re.IGNORECASE),
    "unloading": re.compile(r"un-?load|down|decr|fall|desc|depressuri|u\b", re.IGNORECASE),
}


def _stated(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell)
    return next((name for name, words in _BRANCHES.items() if words.match(cell)), "")


class Step(NamedTuple):
    """One specimen at one pressure. `step` counts its pressures in the order of the test."""

    specimen: str
    pressure: float
    step: int
    branch: str  # "loading" or "unloading", or "" with no pressure

    def columns(self) -> dict[str, Any]:
        return {"specimen": self.specimen, "step": self.step, "pressure_pa": self.pressure}

    @property
    def label(self) -> str:
        return self.specimen + ("" if np.isnan(self.pressure) else f", {self.pressure / 1e6:g} MPa")


class Block(NamedTuple):
    """The rows of one step, with their `cell` from `branch_cells`. No pressure is -inf."""

    specimen: str
    pressure: float
    cell: str
    rows: Array

    @property
    def stated(self) -> str:
        """The cell may be only the number of a cycle, which names no branch."""
        return _stated(self.cell)

    @property
    def place(self) -> tuple[int, bool, float]:
        """Sorts the steps of a test by cycle, by branch, and then along the branch."""
        cycle = re.search(r"\d{1,9}", self.cell)
        is_unloading = self.stated == "unloading"
        along = -self.pressure if is_unloading else self.pressure
        return int(cycle[0]) if cycle else 0, is_unloading, along


def branch_cells(table: Table) -> list[str]:
    """Each row's branch and then its cycle. Either column may hold both."""
    cells = dict.fromkeys(table["branch"]) if "branch" in table else {}
    if odd := [cell for cell in cells if cell and not cell.isdigit() and not _stated(cell)]:
        table.note(
            f"{odd[0]!r:.40} in {table.title('branch')} is not loading or unloading, and so the "
            "rows are taken to be in the order of the test"
        )
    if not table.has("branch", "cycle"):
        return table["cycle" if "cycle" in table else "branch"]
    return [" ".join(pair).strip() for pair in zip(table["branch"], table["cycle"], strict=True)]


def legs(pressures: Sequence[float]) -> list[int]:
    """How often the pressure has turned before each one. Even legs load, and odd ones unload."""
    found = [0]
    for before, after in itertools.pairwise(pressures):
        is_unloading = found[-1] % 2 == 1
        has_turned = after > before if is_unloading else after < before
        found.append(found[-1] + has_turned)
    return found


def _branches(blocks: list[Block]) -> list[str]:
    turns = legs([block.pressure for block in blocks])
    return ["unloading" if leg % 2 else "loading" for leg in turns]


def _in_order(blocks: list[Block]) -> list[Block]:
    """One specimen's steps. Those that have been sorted in another way are put back."""
    stated = [block.stated for block in blocks]
    are_distinct = len({block.place for block in blocks}) == len(blocks)
    if not all(stated) or not are_distinct or stated == _branches(blocks):
        return blocks
    return sorted(blocks, key=lambda block: block.place)


def numbered(blocks: Iterable[Block]) -> dict[Step, Array]:
    """The rows of each step. Specimens keep their places in the table."""
    blocks = list(blocks)
    by_specimen = defaultdict(list)
    for block in blocks:
        by_specimen[block.specimen].append(block)
    waiting = {}
    for name, own in by_specimen.items():
        ordered = _in_order(own)
        waiting[name] = enumerate(zip(ordered, _branches(ordered), strict=True), 1)
    steps = {}
    for place in blocks:
        count, (block, branch) = next(waiting[place.specimen])
        if block.pressure > -np.inf:
            step = Step(block.specimen, block.pressure, count, block.stated or branch)
        else:
            step = Step(block.specimen, np.nan, count, "")
        steps[step] = block.rows
    return steps


def require_names(table: Table) -> None:
    for name in "specimen", "pressure":
        if name in table and any(cell and cell == cell for cell in table[name]):
            table.require_filled(name)


def steps_of(table: Table, fewest: int) -> dict[Step, Array]:
    """A pressure that comes again after others, as on unloading, is a step of its own."""
    require_names(table)
    pressures = table.numbers("pressure", -np.inf)
    labels = {name: table[name] for name in ("specimen", "step") if name in table}
    if "branch" in table or "cycle" in table:
        labels["branch"] = branch_cells(table)
    changes: list[Any] = [[0, len(table)], np.flatnonzero(pressures[1:] != pressures[:-1]) + 1]
    for cells in labels.values():
        changes.append(np.cumsum([len(list(run)) for _, run in itertools.groupby(cells)]))
    ends = np.unique(np.concatenate(changes))
    in_blocks = np.diff(ends).min() >= fewest
    groups: dict[tuple[Any, ...], list[Array]] = defaultdict(list)
    for first, end in itertools.pairwise(ends.tolist()):
        own = {name: cells[first] for name, cells in labels.items()}
        key = own.get("specimen") or "specimen", float(pressures[first]), own.get("branch", "")
        groups[*key, own.get("step"), first if in_blocks else 0].append(np.arange(first, end))
    return numbered(
        Block(specimen, pressure, cell, np.concatenate(rows))
        for (specimen, pressure, cell, *_), rows in groups.items()
    )
