"""Velocities of plugs that are cut at angles to a rock's symmetry axis."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._arguments import Array
from .._formats.units import factor
from .steps import Step, require_names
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
    """One step's readings. `speeds` are by "vp", "vsh" and "vsv"."""

    angles: Array
    speeds: dict[str, Array]
    errors: Array | None
    density: float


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


def _steps(table: Table) -> dict[Step, Array]:
    """A pressure that a plug meets again after others, as on unloading, is a step of its own."""
    require_names(table)
    names = table.texts("specimen", "specimen")
    pressures = table.numbers("pressure", -np.inf)
    plugs = zip(names, table["axis_angle"].tolist(), table["wave"], strict=True)
    last: dict[Any, float] = {}
    visits: Counter[Any] = Counter()
    groups = defaultdict(list)
    for row, (plug, pressure) in enumerate(zip(plugs, pressures.tolist(), strict=True)):
        visits[plug, pressure] += last.get(plug) != pressure
        last[plug] = pressure
        groups[plug[0], pressure, table["step"][row] or visits[plug, pressure]].append(row)
    counts: Counter[str] = Counter()
    steps = {}
    for (name, pressure, _), rows in groups.items():
        counts[name] += 1
        steps[Step(name, pressure if pressure > -np.inf else np.nan, counts[name])] = np.array(rows)
    return steps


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
    found = {}
    for step, rows in _steps(table).items():
        densities = table["density"][rows]
        found[step] = Plugs(
            angles=table["axis_angle"][rows],
            speeds={name: each[rows] for name, each in speeds.items()},
            errors=None if np.isnan(errors[rows]).all() else errors[rows],
            density=np.nan if np.isnan(densities).all() else float(np.nanmean(densities)),
        )
    return found


def plug_frame(steps: dict[Step, Plugs]) -> "pd.DataFrame":
    import pandas as pd

    tables = [
        step.columns()
        | {"angle_from_axis_deg": plugs.angles, "density_kg_m3": plugs.density}
        | {f"{name}_m_s": speeds for name, speeds in plugs.speeds.items()}
        | {"error_m_s": np.nan if plugs.errors is None else plugs.errors}
        for step, plugs in steps.items()
    ]
    return pd.concat(map(pd.DataFrame, tables), ignore_index=True)
