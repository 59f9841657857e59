"""From other commands' output folders, or from plain tables, to a joint fit's observations."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .. import fractures, geometry, tubewave
from .._arguments import Array
from ..fractures._observation import Observation
from ..io import _observations as columns
from ..io._cores import read_cores
from ..io._output import read_settings
from ..io._points import wave_names
from ..io._table import Table, read_table
from ..io._vsp import BED_TYPES, are_beds, read_planes
from ..medium import Medium
from ..tubewave._invert import threshold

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
_FLAGS = dict.fromkeys(["true", "1", "yes", "y", "t"], True)
_FLAGS |= dict.fromkeys(["false", "0", "no", "n", "f", ""], False)


def _usable(table: Table) -> Array:
    return np.array(table.texts("status", "ok")) == "ok"


@dataclass
class Evidence:
    """Each method that bears a kind's name reads that kind of table. `stored` holds the settings
    of the command that wrote it."""

    host: Medium | None
    length: float | None
    pressure: float | None
    ratio_error: float
    observations: list[Observation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_table(self, kind: str, path: Path, stored: dict[str, Any] | None = None) -> None:
        try:
            self.observations += getattr(self, kind)(path, stored or {})
        except ValueError as error:
            raise ValueError(
                str(error) if str(path) in str(error) else f"{path}: {error}"
            ) from None

    def add_folder(self, folder: Path) -> None:
        stored = read_settings(folder) if folder.is_dir() else None
        if stored is None or stored["command"] not in _FOLDERS:
            raise ValueError(
                f"{folder} is not an output folder of {', '.join(_FOLDERS)}. Give a plain table "
                "with its option, such as --splitting"
            )
        tables = _FOLDERS[stored["command"]]
        present = [name for name in tables if (folder / name).exists()]
        if not present:
            raise ValueError(f"{folder} holds no measurements: it lacks {' or '.join(tables)}")
        for name in present:
            self.add_table(tables[name], folder / name, stored["settings"])

    def splitting(self, path: Path, stored: dict[str, Any]) -> list[Observation]:
        table = read_table(path, columns.SPLITTING)
        if np.isnan(table["back_azimuth"] + table["incidence"]).all():
            raise ValueError(
                "no ray has a back_azimuth and an incidence: run split with --stations and --events"
            )
        table.require_within("incidence", 0, 180)
        flags = [cell.lower() for cell in table.texts("null")]
        for row in (row for row, cell in enumerate(flags) if cell not in _FLAGS):
            table.fail(row, f"null must be true or false, not {flags[row]!r:.40}")
        grades = np.char.upper(table.texts("grade", "A"))
        used = _usable(table) & np.isin(grades, ["A", "B", "N"])
        null = (grades == "N") | np.array([_FLAGS[cell] for cell in flags])
        length = table.numbers("path_length", np.nan if self.length is None else self.length)
        if unknown := int((used & np.isnan(length)).sum()):
            self.notes.append(f"{unknown} rays of {path} give no delay, for want of --path-length")
        unseen = np.where(
            np.isnan(table.numbers("period")),
            table.numbers("delay_error"),
            table.numbers("period") / 10,
        )
        rays = geometry.line(table["back_azimuth"], 90 - table["incidence"])
        found = fractures.Splitting(
            np.where(used[:, None], rays, np.nan),
            length,
            table["fast"],
            table["delay"],
            fast_error=table.numbers("fast_error"),
            delay_error=np.where(null, unseen, table.numbers("delay_error")),
            null=null,
            polarization=table.numbers("polarization"),
        )
        self._count(path, len(found), len(table))
        return [found]

    def log(self, path: Path, stored: dict[str, Any]) -> list[Observation]:
        table = read_table(path, columns.LOG)
        bedded = np.array(table.texts("verdict")) == "structure"
        trend, plunge = table.numbers("fast_trend"), table.numbers("fast_plunge")
        used = _usable(table) & ~bedded & ~np.isnan(table["fast"])
        if stored and bedded.any() and not used.any():
            self.notes.append(f"{path} is left out, since bedding explains all of it")
            return []
        found = fractures.Log(
            table.numbers("hole_azimuth"),
            np.where(used, table.columns.get("inclination", 0), np.nan),
            np.where(np.isnan(trend), table["fast"], trend),
            table.numbers("anisotropy"),
            fast_plunge=plunge,
            fast_error=table.numbers("fast_error"),
            anisotropy_error=table.numbers("anisotropy_error"),
        )
        self._count(path, len(found), len(table))
        return [found]

    def alford(self, path: Path, stored: dict[str, Any]) -> list[Observation]:
        if stored and stored.get("line_azimuth") is None:
            raise ValueError("its fast directions have no azimuth: run alford with --line-azimuth")
        table = read_table(path, columns.ALFORD)
        gamma = np.array([table.numbers("gamma"), table.numbers("gamma_error")])
        if stored:
            layers = read_table(path.with_name("gamma.csv"), columns.GAMMA)
            deepest = {layers["trace"][row]: row for row in np.argsort(layers["time"])}
            rows = [deepest.get(trace, -1) for trace in table.numbers("trace")]
            gamma = np.array([np.append(layers[n], np.nan)[rows] for n in ("gamma", "gamma_error")])
        fast, amount = np.where(_usable(table), [table["fast"], gamma[0].clip(0)], np.nan)
        found = fractures.Alford(
            fast, amount, fast_error=table.numbers("fast_error"), gamma_error=gamma[1]
        )
        self._count(path, len(found), len(table))
        return [found]

    def times(self, path: Path, stored: dict[str, Any]) -> list[Observation]:
        table = read_table(path, columns.TIMES)
        sources, receivers = (
            np.column_stack(
                [
                    table.columns.get(f"{end}_{axis}", np.zeros(len(table)))
                    for axis in ("north", "east", "depth")
                ]
            )
            for end in ("source", "receiver")
        )
        found = fractures.TravelTimes(
            sources, receivers, table["time"], wave=wave_names(table), errors=table.numbers("error")
        )
        self._count(path, len(found), len(table))
        return [found]

    def planes(self, path: Path, stored: dict[str, Any]) -> list[Observation]:
        table = read_planes(path, need_depth=False)
        bed = are_beds(table, BED_TYPES, "fracture")
        found = fractures.Planes(table["dip_direction"], np.where(bed, np.nan, table["dip"]))
        self._count(path, len(found), len(table))
        return [found]

    def ratios(self, path: Path, stored: dict[str, Any]) -> list[Observation]:
        table = read_table(path, columns.RATIOS)
        table.require_filled("depth", "offset", "azimuth")
        estimates, measured = np.array(table.texts("estimate")), ~np.isnan(table["ratio"])
        groups = [
            np.flatnonzero((table["depth"] == d) & measured) for d in np.unique(table["depth"])
        ]
        groups = [rows[estimates[rows] == estimates[rows[0]]] for rows in groups if len(rows)]
        if not groups:
            raise ValueError("it has no ratio")
        self._count(path, sum(map(len, groups)), len(table))
        errors = table.numbers("error")
        if np.isnan(errors[measured]).any():
            self.notes.append(f"ratios of {path} with no error get {self.ratio_error:.0%}")
            errors = np.where(np.isnan(errors), self.ratio_error * np.abs(table["ratio"]), errors)
        for row in np.flatnonzero(table.numbers("degrees_of_freedom") > 0):
            errors[row] *= np.sqrt(
                threshold(0.95, table["degrees_of_freedom"][row]) / threshold(0.95, None)
            )
        # Fractures with fewer shots repeat some, with no ratio.
        rows = np.array([np.resize(each, max(map(len, groups))) for each in groups])
        own = np.arange(rows.shape[1]) < np.array([len(each) for each in groups])[:, None]
        tilt, height = table.numbers("inclination"), table.numbers("elevation", 0)
        surveys = [
            tubewave.Survey(
                table["offset"][r],
                table["azimuth"][r],
                height[r],
                inclination=None if np.isnan(tilt[r]).all() else tilt[r],
            )
            for r in rows
        ]
        rocks = np.column_stack([table.numbers(name) for name in ("vp", "vs", "density")])
        found = fractures.TubeWaves(
            np.where(own, table["ratio"][rows], np.nan),
            survey=surveys,
            depth=table["depth"][rows[:, 0]],
            host=[self._rock(rock) for rock in rocks[rows[:, 0]]],
            errors=errors[rows],
            signed=bool(stored.get("signed")),
            coupling=stored.get("coupling", ["physical"])[0],
            fluid=tubewave.Fluid(*stored.get("fluid", ())),
        )
        return [found]

    def core(self, path: Path, stored: dict[str, Any]) -> list[Observation]:
        cores, found = read_cores(path, 1.0), list[Observation]()
        target = np.inf if self.pressure is None else 1e6 * self.pressure
        specimens = dict.fromkeys(step.specimen for step in cores.steps)
        for specimen in specimens:
            steps = [step for step in cores.steps if step.specimen == specimen]
            step = min(steps, key=lambda each: abs(each.pressure - min(target, 1e12)))
            if len(steps) > 1:
                self.notes.append(f"core {specimen} is taken at {step.pressure / 1e6:g} MPa")
            rows, name = cores.steps[step], f"core {specimen}" if len(specimens) > 1 else "core"
            values = np.column_stack([cores.velocities[rows], cores.shear[rows]])
            found.append(
                fractures.Core(
                    cores.geographic(step, None)[:, None],
                    np.where(cores.weights[rows, None] > 0, values, np.nan),
                    wave=["P", "S1", "S2"],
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
            raise ValueError("the rock is needed: give --host VP VS DENSITY")
        return self.host

    def _count(self, path: Path, used: int, rows: int) -> None:
        if used < rows:
            self.notes.append(f"{used} of the {rows} rows of {path} are used")
