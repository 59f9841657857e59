"""A laboratory's table of velocities: one row a reading, or the sphere's grid."""

import functools
import itertools
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ...geometry import frame, line
from .._account import Inputs
from .._formats.units import UNITS, factor
from .layout import Layout
from .quantities import QUANTITIES
from .reader import read_table
from .table import Table
from .titles import meanings

if TYPE_CHECKING:
    import pandas as pd

_FRAME = ("x_trend", "x_plunge", "z_trend", "z_plunge")
_NUMBER = r"\d+(?:[.,]\d+)?"
_GRID_TITLE = re.compile(rf"[-+−]?{_NUMBER}\s*°?")
_PRESSURE = rf"({_NUMBER})[\s_]*({'|'.join(UNITS['pressure'])})(?![a-z])"
_AT_PRESSURE = re.compile(rf"(?:[\s_,]*(?:at|@|\w{{1,4}} ?=)[\s_]*)?{_PRESSURE}", re.IGNORECASE)
GRID_UNITS = ("m/s", "km/s")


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


@dataclass(frozen=True)
class Cores:
    """Every reading of a file. Missing numbers are NaN; `frame` holds those of `_FRAME`."""

    steps: dict[Step, Array]  # the readings of each
    directions: Array
    velocities: Array
    weights: Array
    shear: Array
    density: Array
    frame: Array | None
    plugs: Array | None
    notes: list[str]
    source: str

    def to_frame(self, directions: dict[Step, Array]) -> "pd.DataFrame":
        """A row for each reading, with each step's directions as given."""
        import pandas as pd

        rows = np.concatenate(list(self.steps.values()))
        steps = pd.DataFrame([step.columns() for step in self.steps])
        own = np.repeat(np.arange(len(steps)), [len(each) for each in self.steps.values()])
        x, y, z = np.vstack([directions[step] for step in self.steps]).T
        readings = {
            "x": x,
            "y": y,
            "z": z,
            "velocity_m_s": self.velocities[rows],
            "weight": self.weights[rows],
            "vs1_m_s": self.shear[rows, 0],
            "vs2_m_s": self.shear[rows, 1],
        }
        labels = {name: column.array.take(own) for name, column in steps.items()}
        return pd.DataFrame(labels | readings, copy=False)

    def geographic(self, step: Step, default: tuple[float, ...] | None) -> Array:
        """A step's directions, turned by its own frame or else by the default one."""
        rows = self.steps[step]
        given = self.frame[rows] if self.frame is not None else np.empty((0, 4))
        if len(given):
            given = np.unique(given[~np.isnan(given).all(axis=1)], axis=0)
        if len(given) > 1 or np.isnan(given).any():
            raise InputError(f"{step.label} needs one x_trend, x_plunge, z_trend and z_plunge")
        angles = given[0] if len(given) else default
        if angles is None:
            return self.directions[rows]
        return self.directions[rows] @ frame(x=line(*angles[:2]), z=line(*angles[2:])).T


def _wide_column(title: str, found: Collection[str], unit: str) -> Any:
    """A column of a sphere's grid, or one for a pressure, such as "Vp 5 MPa"."""
    if _GRID_TITLE.fullmatch(title):
        across = {"latitude", "longitude"} - set(found)
        is_grid = len(across) == 1 and "velocity" not in found
        return ({across.pop(): title}, f"velocity ({unit})") if is_grid else None
    if not (match := _AT_PRESSURE.search(title)):
        return None
    rest = re.sub(r"[(\[]\s*[)\]]", "", title[: match.start()] + " " + title[match.end() :])
    rest = rest.strip(" _")
    if not rest or factor("velocity", rest):
        rest = f"velocity ({rest.strip('()[]') or unit})"
    return ({"pressure": f"{match[1]} {match[2]}"}, rest) if meanings(rest) else None


def _per_sheet(names: list[str]) -> str:
    is_pressure = [re.fullmatch(_PRESSURE, name, re.IGNORECASE) for name in names]
    return "pressure" if any(is_pressure) else "specimen"


def _steps(table: Table, fewest: int) -> dict[Step, Array]:
    """A pressure that comes again after others, as on unloading, is a step of its own."""
    for name in "specimen", "pressure":
        if name in table and any(cell and cell == cell for cell in table[name]):
            table.require_filled(name)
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


def _directions(table: Table) -> Array:
    for first, second in ("longitude", "latitude"), ("trend", "plunge"):
        if table.has(first, second):
            table.require_filled(first, second)
            # Beside a declination, the word has palaeomagnetism's meaning.
            is_bare = second == "plunge" and table.spelling("plunge").startswith("inc")
            if is_bare and table.is_loose("trend"):
                table.doubt(
                    f"{table.title('plunge')} is taken from the horizontal, as a plunge, but may "
                    "be an inclination from the core's axis. Give 90° less that, or if it is a "
                    "plunge, say so with --column plunge=NAME"
                )
            return line(table[first], table[second])
    if table.has("x", "y", "z"):
        table.require_filled("x", "y", "z")
        vectors = np.column_stack([table[axis] for axis in "xyz"])
        for row in np.flatnonzero(~vectors.any(axis=1)):
            table.fail(row, "the direction is zero")
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    if "trend" in table:
        table.require_filled("trend")
        table.assume(plunge="0")
        return line(table["trend"], 0)
    raise InputError(
        f"{table.source} gives no directions: it needs latitude and longitude, trend and plunge, "
        "x, y and z, or an azimuth alone"
    )


def _velocities(table: Table) -> Array:
    if "velocity" in table:
        return table["velocity"]
    if "diameter" not in table:
        raise InputError(f"{table.source} has no column velocity, nor both time and diameter")
    with np.errstate(divide="ignore", invalid="ignore"):
        velocities = table["diameter"] / table["travel_time"]
    for title, _ in table.unused() if table.spelling("diameter") else ():
        if "diameter" in meanings(title):
            table.doubt(
                f"{table.title('diameter')} is taken as the wave's path, and {title} is not used. "
                "Name the path with --column diameter=NAME"
            )
    low, high = QUANTITIES["velocity"].limits
    for row in np.flatnonzero((velocities < low) | (velocities > high)):
        table.fail(
            row,
            f"the velocity comes to {velocities[row]:g} m/s. Leave a missing reading empty, and "
            "name other units, as in time_us or diameter_mm",
        )
    return velocities


def _weights(table: Table, velocities: Array) -> Array:
    table.require_positive("velocity_error")
    unknown = np.isnan(table["velocity_error"])
    for row in np.flatnonzero(unknown & ~np.isnan(velocities)) if not unknown.all() else ():
        table.fail(row, "error is empty, though other readings have one")
    return table.numbers("weight", 1) / table.numbers("velocity_error", 1) ** 2


def core_readings(source: Any, inputs: Inputs, unit: str = "m/s", name: str = "table") -> Cores:
    """`unit` is that of a grid's cells, since its header has no room for one."""
    layout = Layout(
        name=name,
        required="velocity|travel_time",
        optional=f"specimen pressure step latitude longitude trend plunge {' '.join(_FRAME)} x y z "
        "density diameter velocity_error weight plug vs1 vs2",
        key="specimen pressure step trend plunge latitude longitude x y z",
        per_sheet=_per_sheet,
        spread=functools.partial(_wide_column, unit=unit),
    )
    table = read_table(source, layout, inputs)
    velocities = _velocities(table)
    is_grid = bool(table.labels & {"latitude", "longitude"})
    pressure = table.meaning("pressure")
    cores = Cores(
        steps=_steps(table, 3 * len(table.parts[0].sheet.header.groups) if is_grid else 6),
        velocities=velocities,
        weights=_weights(table, velocities),
        shear=np.column_stack([table["vs1"], table["vs2"]]),
        density=table["density"],
        frame=np.column_stack([table[n] for n in _FRAME]) if any(map(table.has, _FRAME)) else None,
        plugs=np.array(table["plug"]) if "plug" in table else None,
        directions=_directions(table),
        notes=["pressure has no unit, and is taken as MPa"]
        if pressure and not pressure.unit
        else [],
        source=table.source,
    )
    table.assume(pressure="the same for all", specimen="the same for all")
    return cores


def read_extremes(source: Any, inputs: Inputs) -> tuple[list[Step], Array, Array]:
    layout = Layout(
        name="extremes",
        required="v_max v_min",
        optional="specimen pressure step",
        key="specimen pressure step",
        per_sheet=_per_sheet,
    )
    table = read_table(source, layout, inputs)
    steps = {step: rows[0] for step, rows in _steps(table, 1).items()}
    if len(steps) < len(table):
        table.fail(
            min(set(range(len(table))) - set(steps.values())),
            "this specimen and pressure repeat the last",
        )
    return list(steps), table["v_max"], table["v_min"]
