"""From other commands' output folders, or from plain tables, to a joint fit's observations."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .. import fractures, geometry, tubewave
from .._errors import InputError
from ..fractures._observation import Observation
from ..io._account import Inputs
from ..io._output.record import read_settings, result_path
from ..io._tables import observations as columns
from ..io._tables.cores import Cores, core_readings
from ..io._tables.planes import BED_TYPES, read_planes
from ..io._tables.points import doubt_axes, travel_times, wave_names
from ..io._tables.reader import read_table
from ..io._tables.splittings import Splittings, read_splittings
from ..io._tables.table import Table
from ..io._tables.wells import doubt_hole_azimuth, usable
from ..medium import Medium
from ..tubewave._invert import threshold
from ._orientations import is_signed, straight_hole
from ._stiffness import levelled_speeds

# The tables of each command's folder, and the kind of each.
_FOLDERS = {
    "split": {"splitting.csv": "splitting"},
    "sonic": {"sonic.csv": "log"},
    "borehole": {"intervals.csv": "log", "fracture_picks.csv": "planes"},
    "alford": {"line.csv": "alford"},
    "rays": {"residuals.csv": "times"},
    "tubewave": {"ratios.csv": "ratios"},
    "fabric": {"readings.csv": "core"},
}


def splitting_of(rows: Splittings) -> fractures.Splitting:
    rays = geometry.line(rows.back_azimuth, 90 - rows.incidence)
    return fractures.Splitting(
        np.where(rows.used[:, None], rays, np.nan),
        rows.length,
        rows.fast,
        rows.delay,
        fast_error=rows.fast_error,
        delay_error=rows.delay_error,
        null=rows.null,
        polarization=rows.polarization,
    )


@dataclass
class Evidence:
    """Each method that bears a kind's name reads that kind of table. `stored` holds the settings
    of the command that wrote it."""

    host: Medium | None
    inputs: Inputs
    path_length: float | None
    pressure_mpa: float | None
    ratio_error: float
    by_station: bool
    rays: list[Splittings] = field(default_factory=list)  # where they are fitted by station
    observations: list[Observation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_table(self, kind: str, source: Any, stored: dict[str, Any] | None = None) -> None:
        name = str(source) if isinstance(source, Path) else f"the {kind}"
        try:
            self.observations += getattr(self, kind)(source, stored or {})
        except InputError as error:
            raise InputError(str(error) if name in str(error) else f"{name}: {error}") from None

    def add_folder(self, folder: Path) -> None:
        stored = read_settings(folder) if folder.is_dir() else None
        if stored is None or stored["command"] not in _FOLDERS:
            raise InputError(
                f"{folder} is not an output folder of {', '.join(_FOLDERS)}. Give a plain table "
                "with its option, such as --splitting"
            )
        tables = _FOLDERS[stored["command"]]
        paths = {name: result_path(folder, stored, name) for name in tables}
        # A file of that name which the run did not write is none of its results.
        written = stored.get("files", tables)
        present = [name for name, path in paths.items() if path.name in written and path.exists()]
        if not present:
            raise InputError(f"{folder} holds no measurements: it lacks {' or '.join(tables)}")
        gamma = result_path(folder, stored, "gamma.csv")
        for name in present:
            self.add_table(tables[name], paths[name], stored["settings"] | {"gamma": gamma})

    def splitting(self, source: Any, stored: dict[str, Any]) -> list[Observation]:
        table, rows = read_splittings(source, self.path_length, self.inputs)
        if unknown := int((rows.used & np.isnan(rows.length)).sum()):
            self.notes.append(
                f"{unknown} rays of {table.source} give no delay, for want of --path-length"
            )
        self._count(table, int((rows.used & ~np.isnan(rows.back_azimuth + rows.incidence)).sum()))
        if not self.by_station:
            return [splitting_of(rows)]
        if "station" not in table:
            raise InputError("--by station needs a column station")
        self.rays.append(rows)
        return []

    def log(self, source: Any, stored: dict[str, Any]) -> list[Observation]:
        table = read_table(source, columns.LOG, self.inputs)
        bedded = np.array(table.texts("verdict")) == "structure"
        trend = table.numbers("fast_trend")
        plunge = table.numbers("fast_plunge")
        used = usable(table) & ~bedded & ~np.isnan(table["fast"])
        if stored and bedded.any() and not used.any():
            self.notes.append(f"{table.source} is left out, since bedding explains all of it")
            return []
        found = fractures.Log(
            table.numbers("hole_azimuth"),
            np.where(used, table.column_or("inclination", 0), np.nan),
            np.where(np.isnan(trend), table["fast"], trend),
            table.numbers("anisotropy"),
            fast_plunge=plunge,
            fast_error=table.numbers("fast_error"),
            anisotropy_error=table.numbers("anisotropy_error"),
        )
        doubt_hole_azimuth(table)
        table.assume(inclination="0")
        self._count(table, len(found))
        return [found]

    def alford(self, source: Any, stored: dict[str, Any]) -> list[Observation]:
        if stored and stored.get("line_azimuth") is None:
            raise InputError("its fast directions have no azimuth: run alford with --line-azimuth")
        table = read_table(source, columns.ALFORD, self.inputs)
        gamma = np.array([table.numbers("gamma"), table.numbers("gamma_error")])
        if stored:
            layers = read_table(stored["gamma"], columns.GAMMA, self.inputs)
            deepest = {layers["trace"][row]: row for row in np.argsort(layers["travel_time"])}
            rows = [deepest.get(trace, -1) for trace in table.numbers("trace")]
            gamma = np.array([np.append(layers[n], np.nan)[rows] for n in ("gamma", "gamma_error")])
        fast, amount = np.where(usable(table), [table["fast"], gamma[0].clip(0)], np.nan)
        found = fractures.Alford(
            fast, amount, fast_error=table.numbers("fast_error"), gamma_error=gamma[1]
        )
        self._count(table, len(found))
        return [found]

    def times(self, source: Any, stored: dict[str, Any]) -> list[Observation]:
        table = read_table(source, columns.TIMES, self.inputs)
        ends = [
            [f"{end}_{a}" for a in ("north", "east", "depth")] for end in ("source", "receiver")
        ]
        sources, receivers = (
            np.column_stack([table.column_or(n, 0) for n in names]) for names in ends
        )
        found = fractures.TravelTimes(
            sources,
            receivers,
            travel_times(table),
            wave=wave_names(table),
            errors=table["time_error"],
        )
        for north, east, _ in ends:
            doubt_axes(table, north, east)
            table.assume(**{north: "0", east: "0"})
        self._count(table, len(found))
        return [found]

    def planes(self, source: Any, stored: dict[str, Any]) -> list[Observation]:
        planes = read_planes(source, "planes", self.inputs, need_depth=False)
        kinds = planes.kinds(BED_TYPES, "fracture")
        if others := np.sum(~np.isin(kinds, ["fracture", "sealed", "bed"])):
            planes.table.note(f"picks that are no natural fractures are left out: {others}")
        dips = np.where(np.isin(kinds, ["fracture", "sealed"]), planes.dip, np.nan)
        found = fractures.Planes(planes.dip_direction, dips)
        self._count(planes.table, len(found))
        return [found]

    def ratios(self, source: Any, stored: dict[str, Any]) -> list[Observation]:
        table = read_table(source, columns.RATIOS, self.inputs)
        table.require_filled("measured_depth", "offset", "shot_azimuth")
        estimates = np.array(table.texts("estimate"))
        measured = ~np.isnan(table["ratio"])
        groups = [
            np.flatnonzero((table["measured_depth"] == d) & measured)
            for d in np.unique(table["measured_depth"])
        ]
        groups = [rows[estimates[rows] == estimates[rows[0]]] for rows in groups if len(rows)]
        if not groups:
            raise InputError("it has no ratio")
        self._count(table, sum(map(len, groups)))
        errors = table.numbers("ratio_error")
        if np.isnan(errors[measured]).any():
            self.notes.append(f"ratios of {table.source} with no error get {self.ratio_error:.0%}")
            errors = np.where(np.isnan(errors), self.ratio_error * np.abs(table["ratio"]), errors)
        for row in np.flatnonzero(table.numbers("degrees_of_freedom") > 0):
            errors[row] *= np.sqrt(
                threshold(0.95, table["degrees_of_freedom"][row]) / threshold(0.95, None)
            )
        # Fractures with fewer shots repeat some, with no ratio.
        rows = np.array([np.resize(each, max(map(len, groups))) for each in groups])
        own = np.arange(rows.shape[1]) < np.array([len(each) for each in groups])[:, None]
        tilt = table.numbers("inclination")
        height = table.numbers("elevation", 0)
        surveys = [
            tubewave.Survey(
                table["offset"][r],
                table["shot_azimuth"][r],
                height[r],
                inclination=None if np.isnan(tilt[r]).all() else tilt[r],
                hole=straight_hole(table["hole_trend"][r[0]], table["hole_plunge"][r[0]]),
            )
            for r in rows
        ]
        rocks = np.column_stack([table.numbers(name) for name in ("vp", "vs", "density")])
        coupling = stored.get("coupling", ["physical"])[0]
        found = fractures.TubeWaves(
            np.where(own, table["ratio"][rows], np.nan),
            survey=surveys,
            depth=table["measured_depth"][rows[:, 0]],
            host=[self._rock(rock) for rock in rocks[rows[:, 0]]],
            errors=errors[rows],
            signed=all(
                is_signed(bool(stored.get("signed")), e, coupling) for e in estimates[rows[:, 0]]
            ),
            coupling=coupling,
            fluid=tubewave.Fluid(*stored.get("fluid", ())),
        )
        table.assume(elevation="0")
        return [found]

    def core(self, source: Any, stored: dict[str, Any]) -> list[Observation]:
        cores = core_readings(source, self.inputs, name="core")
        found = list[Observation]()
        if not isinstance(cores, Cores):
            raise InputError("cracks need readings by direction, and not by angle from an axis")
        if stored.get("velocity") == "group":
            self.notes.append(
                f"the group velocities of {cores.source} are taken as phase velocities"
            )
        target = np.inf if self.pressure_mpa is None else 1e6 * self.pressure_mpa
        specimens = dict.fromkeys(step.specimen for step in cores.steps)
        for specimen in specimens:
            steps = [step for step in cores.steps if step.specimen == specimen]
            step = min(steps, key=lambda each: abs(each.pressure - min(target, 1e12)))
            if len(steps) > 1:
                self.notes.append(f"core {specimen} is taken at {step.pressure / 1e6:g} MPa")
            rows = cores.steps[step]
            name = f"core {specimen}" if len(specimens) > 1 else "core"
            errors = cores.errors[rows, None]
            found.append(
                fractures.Core(
                    cores.geographic(step, None)[:, None],
                    levelled_speeds(cores, step),
                    wave=["P", "S1", "S2"],
                    errors=errors,
                    weights=np.where(np.isnan(errors), cores.weights[rows, None], 1),
                    name=name,
                    scale=name,
                    host=self._rock(stored.get("host") or [np.nan]),
                )
            )
        return found

    def _rock(self, own: Any) -> Medium:
        if not np.isnan(own).any():
            return Medium.isotropic(*own)
        if self.host is None:
            raise InputError("the rock is needed: give --host VP VS DENSITY")
        return self.host

    def _count(self, table: Table, used: int) -> None:
        if used < len(table):
            self.notes.append(f"{used} of the {len(table)} rows of {table.source} are used")
