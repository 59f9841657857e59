"""Velocities of plugs that are cut at angles to a rock's symmetry axis."""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._arguments import Array
from .._formats.units import factor
from .steps import Block, Step, branch_cells, legs, numbered, require_names
from .table import Table
from .titles import parted

if TYPE_CHECKING:
    import pandas as pd

_WAVES = {"p": "vp", "sh": "vsh", "sv": "vsv"}
_AT_ANGLE = re.compile(
    r"v[\s_]?(p|sh|sv|s)[\s_(\[-]*(\d+(?:\.\d+)?)\s*(?:°|deg)?[)\]]?[\s_]*(err(?:or)?|sd|std)?(.*)",
    re.IGNORECASE,
)


class Plugs(NamedTuple):
    """One step's readings. `speeds` are by "vp", "vsh" and "vsv". An unknown error is NaN."""

    angles: Array
    speeds: dict[str, Array]
    errors: Array
    shear_errors: Array
    density: float

    def errors_by_wave(self) -> dict[str, Any] | None:
        """An error that is given for one kind of wave alone serves both."""
        of_p = np.where(np.isnan(self.errors), self.shear_errors, self.errors)
        of_s = np.where(np.isnan(self.shear_errors), self.errors, self.shear_errors)
        return None if np.isnan(of_p).all() else {"vp": of_p, "vsh": of_s, "vsv": of_s}


def angle_column(title: str, found: Collection[str]) -> Any:
    """For a table with a column for each wave and angle, such as "Vp45 (km/s)" or "Vsh(90°)"."""
    match = _AT_ANGLE.fullmatch(title.strip())
    if not match or not {"trend", "latitude", "longitude", "x"}.isdisjoint(found):
        return None
    wave = match[1].lower()
    angle = float(match[2])
    unit = parted(f"v{match[4]}")[1]
    unit = unit or match[4].strip(" _")
    # Vs1 and Vs2 are the fast and the slow wave.
    if 0 < angle < 5 or angle > 90 or (unit and not factor("velocity", unit)):
        return None
    role = "velocity_error" if match[3] else "velocity"
    return {"axis_angle": f"{angle:g}", "wave": wave}, f"{role} ({unit})" if unit else role


def _legs(table: Table, names: list[str], branches: list[str], pressures: Array) -> Array:
    """Each row's leg of its own plug's test, so that a missing row shifts no other.

    Where no plug of a specimen comes back to a pressure, the rows may be in any order.
    """
    runs = defaultdict(list)
    plugs = zip(names, branches, table["axis_angle"].tolist(), table["wave"], strict=True)
    for row, plug in enumerate(plugs):
        runs[plug].append(row)
    found = np.zeros(len(table), int)
    cycled = set()
    for (name, *_), rows in runs.items():
        own = pressures[rows].tolist()
        found[rows] = legs(own)
        if len(set(own)) < len(list(itertools.groupby(own))):
            cycled.add(name)
    # A plug that lacks the turning step meets one pressure twice in a row, once on each leg.
    known = set(zip(names, pressures.tolist(), found.tolist(), strict=True))
    for (name, *_), rows in runs.items():
        for first, second, after in zip(rows, rows[1:], [*rows[2:], None], strict=False):
            is_last = after is None or found[after] > found[second]
            is_repeat = pressures[first] == pressures[second]
            if is_repeat and is_last and (name, pressures[second], found[second] + 1) in known:
                found[second] += 1
    return np.where([name in cycled for name in names], found, 0)


def _steps(table: Table) -> dict[Step, Array]:
    """A pressure that a plug meets again after others, as on unloading, is a step of its own."""
    require_names(table)
    names = table.texts("specimen", "specimen")
    pressures = table.numbers("pressure", -np.inf)
    branches = branch_cells(table)
    turns = _legs(table, names, branches, pressures)
    groups = defaultdict(list)
    keys = zip(names, pressures.tolist(), branches, strict=True)
    for row, key in enumerate(keys):
        groups[*key, table["step"][row] or turns[row]].append(row)
    blocks = [Block(*key[:3], np.array(rows)) for key, rows in groups.items()]
    if turns.any() and not any(map(table.has, ("step", "branch", "cycle"))):
        # A step that the first plug lacks would otherwise come last.
        places = {name: place for place, name in enumerate(dict.fromkeys(names))}
        cycled = {names[row] for row in np.flatnonzero(turns)}

        def order(block: Block) -> tuple[int, int, float]:
            leg = turns[block.rows[0]]
            along = (-1) ** leg * block.pressure if block.specimen in cycled else 0
            return places[block.specimen], leg, along

        blocks.sort(key=order)
    return numbered(blocks)


def _by_wave(table: Table, velocities: Array) -> dict[str, Array]:
    named = np.array([cell.lower().removeprefix("v") or "p" for cell in table["wave"]])
    along = table["axis_angle"] % 180 == 0
    named = np.where((named == "s") & along, "sv", named)
    for row in np.flatnonzero(~np.isin(named, list(_WAVES))):
        table.fail(
            row, f"the wave {table['wave'][row]!r:.40} must be P, SH or SV, or S along the axis"
        )
    speeds = {name: np.where(named == wave, velocities, np.nan) for wave, name in _WAVES.items()}
    if "vs" in table and not np.isnan(table["vs"][~along]).all():
        table.doubt(
            f"{table.title('vs')} is used only along the axis: elsewhere name it vsh or vsv"
        )
    others = {
        "vsh": table["vsh"],
        "vsv": np.fmax(table["vsv"], np.where(along, table["vs"], np.nan)),
    }
    return speeds | {name: np.fmax(speeds[name], each) for name, each in others.items()}


def plug_readings(table: Table, velocities: Array, errors: Array) -> dict[Step, Plugs]:
    table.require_filled("axis_angle")
    speeds = _by_wave(table, velocities)
    table.require_positive("shear_error")
    found = {}
    for step, rows in _steps(table).items():
        densities = table["density"][rows]
        found[step] = Plugs(
            angles=table["axis_angle"][rows],
            speeds={name: each[rows] for name, each in speeds.items()},
            errors=errors[rows],
            shear_errors=table["shear_error"][rows],
            density=np.nan if np.isnan(densities).all() else float(np.nanmean(densities)),
        )
    return found


def plug_frame(steps: dict[Step, Plugs]) -> "pd.DataFrame":
    import pandas as pd

    tables = [
        step.columns()
        | {"angle_from_axis_deg": plugs.angles, "density_kg_m3": plugs.density}
        | {f"{name}_m_s": speeds for name, speeds in plugs.speeds.items()}
        | {"error_m_s": plugs.errors, "vs_error_m_s": plugs.shear_errors}
        for step, plugs in steps.items()
    ]
    frame = pd.concat(map(pd.DataFrame, tables), ignore_index=True)
    return frame if frame["vs_error_m_s"].notna().any() else frame.drop(columns="vs_error_m_s")
