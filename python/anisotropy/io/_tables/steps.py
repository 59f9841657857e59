"""The specimens and pressures of a laboratory's table."""

import itertools
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ..._arguments import Array
from .table import Table


class Step(NamedTuple):
    """One specimen at one pressure. `step` counts its pressures in the file's order."""

    specimen: str
    pressure: float
    step: int

    def columns(self) -> dict[str, Any]:
        return {"specimen": self.specimen, "step": self.step, "pressure_pa": self.pressure}

    @property
    def label(self) -> str:
        return self.specimen + ("" if np.isnan(self.pressure) else f", {self.pressure / 1e6:g} MPa")


def require_names(table: Table) -> None:
    for name in "specimen", "pressure":
        if name in table and any(cell and cell == cell for cell in table[name]):
            table.require_filled(name)


def steps_of(table: Table, fewest: int) -> dict[Step, Array]:
    """A pressure that comes again after others, as on unloading, is a step of its own."""
    require_names(table)
    pressures = table.numbers("pressure", -np.inf)
    columns = [table.texts("specimen", "specimen"), table["step"]]
    changes = pressures[1:] != pressures[:-1]
    for name, cells in zip(("specimen", "step"), columns, strict=True):
        if name in table:
            names = np.array(cells, object)
            changes |= names[1:] != names[:-1]
    ends = np.concatenate([[0], np.flatnonzero(changes) + 1, [len(table)]])
    in_blocks = np.diff(ends).min() >= fewest
    groups: dict[tuple[Any, ...], list[Array]] = defaultdict(list)
    for first, end in itertools.pairwise(ends.tolist()):
        key = columns[0][first], float(pressures[first]), columns[1][first]
        groups[*key, first if in_blocks else 0].append(np.arange(first, end))
    counts: dict[str, int] = defaultdict(int)
    steps = {}
    for (specimen, pressure, *_), rows in groups.items():
        counts[specimen] += 1
        steps[Step(specimen, pressure if pressure > -np.inf else np.nan, counts[specimen])] = (
            np.concatenate(rows)
        )
    return steps
