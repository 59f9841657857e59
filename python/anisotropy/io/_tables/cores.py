"""A laboratory's table of velocities: one row a reading, or the sphere's grid."""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ...geometry import frame, line
from .table import Column, Table, read_table

if TYPE_CHECKING:
    import pandas as pd

_STEP = [
    Column("specimen sample core specimen_id sample_id specimen_name name id", "text"),
    Column("pressure confining_pressure pc p confinement", "pressure", unit="mpa"),
    Column("step stage run", "text"),
]
_ANGLES = [
    Column("latitude lat", "angle"),
    Column("longitude lon long", "angle"),
    Column("trend azimuth az declination dec angle", "angle"),
    Column("plunge inclination inc", "angle"),
]
_FRAME = [Column(name, "angle") for name in ("x_trend", "x_plunge", "z_trend", "z_plunge")]
_READING = [
    *(Column(f"{axis} n{axis} direction_{axis}") for axis in "xyz"),
    Column("velocity vp v p_velocity vel speed", "velocity"),
    Column("time travel_time t tp time_of_flight tof", "duration"),
    Column("diameter length distance path_length d", "length"),
    Column("error velocity_error vp_error delta_v sigma uncertainty", "velocity"),
    Column("weight"),
    Column("plug", "text"),
    Column("vs1 vs_fast", "velocity"),
    Column("vs2 vs_slow", "velocity"),
]
_DENSITY = Column("density rho", "density")
_EXTREMES = [Column("v_max", "velocity", required=True), Column("v_min", "velocity", required=True)]
_GRID_TITLE = re.compile(r"[-+−]?\d+(?:[.,]\d+)?\s*°?")


GRID_UNITS = {"m/s": 1.0, "km/s": 1e3}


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
    """Every reading of a file. Missing numbers are NaN; `frame` holds the columns of `_FRAME`."""

    steps: dict[Step, Array]  # the readings of each
    directions: Array
    velocities: Array
    weights: Array
    shear: Array
    density: Array
    frame: Array
    plugs: Array | None
    notes: list[str]
    source: str

    def to_frame(self, directions: dict[Step, Array]) -> "pd.DataFrame":
        """A row for each reading, with each step's directions as given."""
        import pandas as pd

        parts = (
            pd.DataFrame(
                step.columns()
                | dict(zip("xyz", directions[step].T, strict=True))
                | {"velocity_m_s": self.velocities[rows], "weight": self.weights[rows]}
                | {"vs1_m_s": self.shear[rows, 0], "vs2_m_s": self.shear[rows, 1]}
            )
            for step, rows in self.steps.items()
        )
        return pd.concat(parts, ignore_index=True)

    def geographic(self, step: Step, default: tuple[float, ...] | None) -> Array:
        """A step's directions, turned by its own frame or else by the default one."""
        rows = self.steps[step]
        given = np.unique(self.frame[rows][~np.isnan(self.frame[rows]).all(axis=1)], axis=0)
        if len(given) > 1 or np.isnan(given).any():
            raise InputError(f"{step.label} needs one x_trend, x_plunge, z_trend and z_plunge")
        angles = given[0] if len(given) else default
        if angles is None:
            return self.directions[rows]
        return self.directions[rows] @ frame(x=line(*angles[:2]), z=line(*angles[2:])).T


def _columns(header: list[str]) -> list[Column]:
    grid = [title for title in header if _GRID_TITLE.fullmatch(title)]
    is_grid = len(grid) >= 3 and any(
        column.match(title) for column in _ANGLES[:2] for title in header
    )
    if is_grid:
        return [
            *_STEP,
            *_ANGLES[:2],
            *_FRAME,
            _DENSITY,
            *(Column(f"@{t.replace(' ', '')}", title=t) for t in grid),
        ]
    return [*_STEP, *_ANGLES, *_FRAME, _DENSITY, *_READING]


def _steps(table: Table, fewest: int) -> dict[Step, Array]:
    """A pressure that comes again after others, as on unloading, is a step of its own."""
    for name in "specimen", "pressure":
        if name in table and any(cell and cell == cell for cell in table[name]):
            table.require_filled(name)
    pressures = table.numbers("pressure", -np.inf).tolist()
    keys = list(
        zip(table.texts("specimen", "specimen"), pressures, table.texts("step"), strict=True)
    )
    runs = [
        (key, list(rows)) for key, rows in itertools.groupby(range(len(keys)), keys.__getitem__)
    ]
    in_blocks = all(len(rows) >= fewest for _, rows in runs)
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for index, (key, rows) in enumerate(runs):
        groups[*key, index if in_blocks else 0] += rows
    counts: dict[str, int] = defaultdict(int)
    steps = {}
    for (specimen, pressure, *_), rows in groups.items():
        counts[specimen] += 1
        steps[Step(specimen, pressure if pressure > -np.inf else np.nan, counts[specimen])] = (
            np.array(rows)
        )
    return steps


def _directions(table: Table) -> Array:
    for first, second in ("longitude", "latitude"), ("trend", "plunge"):
        if table.has(first, second):
            table.require_filled(first, second)
            table.require_within(second, -90, 90)
            return line(table[first], table[second])
    if table.has("x", "y", "z"):
        table.require_filled("x", "y", "z")
        vectors = np.column_stack([table[axis] for axis in "xyz"])
        for row in np.flatnonzero(~vectors.any(axis=1)):
            table.fail(row, "the direction is zero")
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    if "trend" in table:
        table.require_filled("trend")
        return line(table["trend"], 0)
    raise InputError(
        f"{table.source} gives no directions: it needs latitude and longitude, trend and plunge, "
        "x, y and z, or an azimuth alone"
    )


def _velocities(table: Table) -> Array:
    if "velocity" in table:
        return table["velocity"]
    if not table.has("time", "diameter"):
        raise InputError(f"{table.source} has no column velocity, nor both time and diameter")
    with np.errstate(divide="ignore", invalid="ignore"):
        return table["diameter"] / table["time"]


def _pressure_notes(table: Table) -> list[str]:
    table.require_within(
        "pressure", -1e6, 1e11, "That is in Pa: name the unit, as in pressure_mpa."
    )
    return ["pressure has no unit, and is taken as MPa"] * (table.units.get("pressure") == "")


def core_readings(source: Any, grid_scale: float = 1.0) -> Cores:
    """`grid_scale` turns a grid's cells into m/s, since its header has no room for a unit."""
    table = read_table(source, _columns, "the table")
    grid = [name for name in table.columns if name.startswith("@")]
    each = len(grid) or 1
    if grid:
        across = np.array(
            [float(name[1:].strip("°").replace(",", ".").replace("−", "-")) for name in grid]
        )
        name = "latitude" if "latitude" in table else "longitude"
        table.require_filled(name)
        longitude, latitude = (across, table[name][:, None])[:: 1 if name == "latitude" else -1]
        if np.abs(latitude).max() > 90:
            raise InputError(f"{table.source} has a latitude past 90: are its rows longitudes?")
        directions = line(longitude, latitude).reshape(-1, 3)
        velocities = grid_scale * np.column_stack([table[name] for name in grid]).ravel()
    else:
        directions, velocities = _directions(table), _velocities(table)
    for index in np.flatnonzero((velocities < 20) | (velocities > 3e4)):
        table.fail(
            index // each,
            f"the velocity comes to {velocities[index]:g} m/s. Leave a missing reading empty, and "
            "name other units, as in velocity_km_s, time_us or diameter_mm (for a grid, --unit "
            "km/s)",
        )
    table.require_within("error", 1e-300, np.inf)
    table.require_within("weight", 0, np.inf)
    table.require_within(
        "density", 30, 3e4, "That is in kg/m³: name another unit, as in density_g_cm3."
    )
    if "error" in table and not np.isnan(table["error"]).all():
        for row in np.flatnonzero(np.isnan(table["error"]) & ~np.isnan(velocities)):
            table.fail(row, "error is empty, though other readings have one")

    def repeated(*names: str) -> Array:
        return np.repeat(np.column_stack([table.numbers(name) for name in names]), each, axis=0)

    steps = _steps(table, 3 if grid else 6)
    return Cores(
        steps={
            step: (each * rows[:, None] + np.arange(each)).ravel() for step, rows in steps.items()
        },
        directions=directions,
        velocities=velocities,
        weights=np.repeat(table.numbers("weight", 1) / table.numbers("error", 1) ** 2, each),
        shear=repeated("vs1", "vs2"),
        density=repeated("density")[:, 0],
        frame=repeated(*(column.name for column in _FRAME)),
        plugs=np.array(table["plug"]) if "plug" in table else None,
        notes=_pressure_notes(table),
        source=table.source,
    )


def read_extremes(source: Any) -> tuple[list[Step], Array, Array]:
    table = read_table(source, [*_STEP, *_EXTREMES], "the extremes")
    _pressure_notes(table)
    steps = {step: rows[0] for step, rows in _steps(table, 1).items()}
    if len(steps) < len(table):
        table.fail(
            min(set(range(len(table))) - set(steps.values())),
            "this specimen and pressure repeat the last",
        )
    return list(steps), table["v_max"], table["v_min"]
