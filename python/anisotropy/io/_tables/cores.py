"""A laboratory's table of velocities: one row a reading, or the sphere's grid."""

import functools
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ...geometry import frame, line
from .._account import Inputs
from .._formats.units import UNITS, factor
from .layout import Layout
from .plugs import Plugs, angle_column, plug_readings
from .quantities import QUANTITIES
from .reader import read_table
from .steps import Step, steps_of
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


@dataclass(frozen=True)
class Cores:
    """Every reading of a file. Missing numbers are NaN; `frame` holds those of `_FRAME`."""

    steps: dict[Step, Array]  # the readings of each
    directions: Array
    velocities: Array
    weights: Array
    errors: Array
    shear: Array
    density: Array
    frame: Array | None
    plugs: Array | None
    notes: list[str]
    source: str
    line: Callable[[int], int]  # of a reading, in the file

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
            "vs1_m_s": self.shear[:, 0][rows],
            "vs2_m_s": self.shear[:, 1][rows],
        }
        if not np.isnan(self.errors).all():
            readings["error_m_s"] = self.errors[rows]
        if self.plugs is not None:
            readings["plug"] = self.plugs[rows]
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
        directions = self.directions.take(rows, axis=0)  # several times as quick as indexing
        if angles is None:
            return directions
        return directions @ frame(x=line(*angles[:2]), z=line(*angles[2:])).T


def _wide_column(title: str, found: Collection[str], unit: str) -> Any:
    """A column of a sphere's grid, or one for a pressure, such as "Vp 5 MPa"."""
    if _GRID_TITLE.fullmatch(title):
        across = {"latitude", "longitude"} - set(found)
        is_grid = len(across) == 1 and "velocity" not in found
        return ({across.pop(): title}, f"velocity ({unit})") if is_grid else None
    if not (match := _AT_PRESSURE.search(title)):
        return angle_column(title, found)
    rest = re.sub(r"[(\[]\s*[)\]]", "", title[: match.start()] + " " + title[match.end() :])
    rest = rest.strip(" _")
    if not rest or factor("velocity", rest):
        rest = f"velocity ({rest.strip('()[]') or unit})"
    return ({"pressure": f"{match[1]} {match[2]}"}, rest) if meanings(rest) else None


def _per_sheet(names: list[str]) -> str:
    is_pressure = [re.fullmatch(_PRESSURE, name, re.IGNORECASE) for name in names]
    return "pressure" if any(is_pressure) else "specimen"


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
    for title, _ in table.unused():
        if "delay" in meanings(title):
            table.doubt(
                f"{title} is not taken off the times. Do that first or, if it has been done, say "
                "so with --column ignore=NAME"
            )
    low, high = QUANTITIES["velocity"].limits
    for row in np.flatnonzero((velocities < low) | (velocities > high)):
        table.fail(
            row,
            f"the velocity comes to {velocities[row]:g} m/s. Leave a missing reading empty, and "
            "name other units, as in time_us or diameter_mm",
        )
    return velocities


def _weights(table: Table, velocities: Array) -> tuple[Array, Array]:
    """The weights, and the errors that they stand for. Those are NaN if none are stated."""
    table.require_positive("velocity_error")
    errors = table["velocity_error"]
    weights = table.numbers("weight", 1)
    unknown = np.isnan(errors)
    if unknown.all():
        return weights, errors
    for row in np.flatnonzero(unknown & ~np.isnan(velocities)):
        table.fail(row, "error is empty, though other readings have one")
    # In readings.csv the two columns say the same.
    if not np.allclose((weights * errors**2)[~unknown & (weights > 0)], 1):
        weights = weights / table.numbers("velocity_error", 1) ** 2
    return weights, np.where(unknown | (weights <= 0), np.nan, weights) ** -0.5


def _note_pore_pressure(table: Table) -> None:
    for title, _ in table.unused() if "pressure" in table else ():
        if "pore_pressure" in meanings(title):
            table.note(f"{title} is not taken off {table.title('pressure')}")


def core_readings(
    source: Any, inputs: Inputs, unit: str = "m/s", name: str = "table"
) -> Cores | dict[Step, Plugs]:
    """Readings by direction, or else by their angle from a symmetry axis.

    `unit` is that of a grid's cells, since its header has no room for one.
    """
    layout = Layout(
        name=name,
        required="velocity|travel_time",
        optional="specimen pressure step branch cycle latitude longitude trend plunge "
        f"{' '.join(_FRAME)} x y z density diameter velocity_error shear_error weight plug vs1 vs2 "
        "axis_angle wave vsh vsv vs",
        key="specimen pressure step branch cycle axis_angle trend plunge latitude longitude x y z",
        per_sheet=_per_sheet,
        spread=functools.partial(_wide_column, unit=unit),
    )
    table = read_table(source, layout, inputs)
    velocities = _velocities(table)
    weights, errors = _weights(table, velocities)
    _note_pore_pressure(table)
    if "axis_angle" in table and not any(map(table.has, ("trend", "latitude", "x"))):
        if table.is_loose("axis_angle"):
            table.doubt(
                f"{table.title('axis_angle')} is taken from the symmetry axis, so that 0 is across "
                "the bedding. If that is right, say so with --column angle_from_axis=NAME"
            )
        plugs = plug_readings(table, np.where(weights > 0, velocities, np.nan), errors)
        table.assume(pressure="the same for all", specimen="the same for all")
        return plugs
    is_grid = bool(table.labels & {"latitude", "longitude"})
    pressure = table.meaning("pressure")
    cores = Cores(
        steps=steps_of(table, 3 * len(table.parts[0].sheet.header.groups) if is_grid else 6),
        velocities=velocities,
        weights=weights,
        errors=errors,
        shear=np.column_stack([table["vs1"], table["vs2"]]),
        density=table["density"],
        frame=np.column_stack([table[n] for n in _FRAME]) if any(map(table.has, _FRAME)) else None,
        plugs=np.array(table["plug"]) if "plug" in table else None,
        directions=_directions(table),
        notes=["pressure has no unit, and is taken as MPa"]
        if pressure and not pressure.unit
        else [],
        source=table.source,
        line=table.line,
    )
    table.assume(pressure="the same for all", specimen="the same for all")
    return cores


def read_extremes(source: Any, inputs: Inputs) -> tuple[list[Step], Array, Array]:
    layout = Layout(
        name="extremes",
        required="v_max v_min",
        optional="specimen pressure step branch cycle",
        key="specimen pressure step branch cycle",
        per_sheet=_per_sheet,
    )
    table = read_table(source, layout, inputs)
    steps = {step: rows[0] for step, rows in steps_of(table, 1).items()}
    if len(steps) < len(table):
        table.fail(
            min(set(range(len(table))) - set(steps.values())),
            "this specimen and pressure repeat the last",
        )
    rows = list(steps.values())
    return list(steps), table["v_max"][rows], table["v_min"][rows]
