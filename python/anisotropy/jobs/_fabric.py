"""From a table of core velocities to fabrics, stiffnesses and crack densities."""

import contextlib
import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .. import cracks, geometry, plot
from .. import fabric as fabrics
from .._arguments import Array, choice, thread_count
from .._errors import InputError
from ..fabric._linear import rank
from ..fabric._tensor import fabric_columns
from ..io._account import Columns, Inputs
from ..io._output.files import safe_name
from ..io._output.folder import claimed
from ..io._tables.cores import GRID_UNITS, Cores, core_readings, read_extremes
from ..io._tables.plugs import Plugs
from ..io._tables.steps import Step
from ..medium import Medium
from ..plot._fabric import Panel, fabric_sheet, plane_sheet
from . import _fabric_notes as notes
from ._options import Host, Out, checked_host, numbers, rock, source
from ._report import Report, finished
from ._stiffness import Row, stiffness_table, transverse_table

_PLUGS_HINT = ". For plugs at angles to the bedding, give --column angle_from_axis=NAME"
_SHEET = 12
# Degrees from an axis within which a reading misses under 4% of the anisotropy.
_NEAR_AXIS = 11
_ORIENTATION = "TREND PLUNGE TREND PLUNGE"


def _plane(directions: Array) -> tuple[Array, Row]:
    """Angles within the readings' plane: azimuths if it is level, or else from its strike."""
    direction, dip = map(
        float, geometry.dip_direction_dip(np.linalg.svd(directions.T @ directions)[2][2])
    )
    direction, dip = (90.0, 0.0) if dip < 0.01 else (direction, dip)
    strike = geometry.line(direction - 90, 0)
    down = geometry.line(direction, dip)
    angles = np.degrees(np.arctan2(directions @ down, directions @ strike))
    return angles, {"dip_direction_deg": direction, "dip_deg": dip}


class _Fits:
    """The steps' rows and panels. Steps with the same directions are fitted as one batch."""

    def __init__(self, cores: Cores, directions: dict[Step, Array], workers: int) -> None:
        self.rows: dict[Step, Row] = {step: step.columns() for step in cores.steps}
        self.planes: dict[Step, Row] = {}
        self.panels: dict[Step, Panel] = {}
        self.strays: list[str] = []
        self.mixed: list[Step] = []
        self._cores = cores
        alike = defaultdict(list)
        for step, rows in cores.steps.items():
            plugs = None if cores.plugs is None else tuple(cores.plugs[rows])
            alike[directions[step].tobytes(), plugs].append(step)
        for (_, plugs), steps in alike.items():
            rows = np.array([cores.steps[step] for step in steps])
            if plugs is None:
                is_mixed = notes.two_passes(directions[steps[0]], cores.velocities[rows])
                self.mixed += itertools.compress(steps, is_mixed)
            try:
                self._fit(
                    steps,
                    directions[steps[0]],
                    cores.velocities[rows],
                    cores.weights[rows],
                    plugs,
                    workers,
                )
            except InputError as error:
                note = str(error)
                if rank(directions[steps[0]]) < 3:
                    note += _PLUGS_HINT
                for step in steps:
                    self.rows[step] |= {"status": "too_few", "note": note}

    def _fit(
        self,
        steps: list[Step],
        units: Array,
        values: Array,
        weights: Array,
        plugs: Any,
        workers: int,
    ) -> None:
        if rank(units) < 3:
            angles, plane = _plane(units)
            flat = fabrics.fit_plane(angles, values, weights=weights)
            speeds = [
                "mean",
                "amplitude2",
                "amplitude4",
                "amplitude2_error",
                "amplitude4_error",
                "residual",
            ]
            table = flat.to_frame().rename(columns={name: f"{name}_m_s" for name in speeds})
            for index, (step, row) in enumerate(zip(steps, table.to_dict("records"), strict=True)):
                self.rows[step] |= {"status": "one_plane", "note": "see plane.csv"}
                self.planes[step] = step.columns() | row | plane
                self.panels[step] = Panel(step.label, flat[index], angles, values[index])
            return
        found = fabrics.fit(units, values, weights=weights, plugs=plugs, workers=workers)
        columns = fabric_columns(found)
        if plugs is None:  # plugs have been shifted, so that their readings differ from the fit
            self.strays += notes.strays(self._cores, steps, found, units, values, weights)
        with contextlib.suppress(InputError):  # these directions cannot fix the fourth rank
            fourth = fabrics.fit_fourth_rank(units, values, weights=weights, workers=workers)
            columns |= {
                "fourth_rank_residual_m_s": fourth.residual,
                "p_second_rank": fourth.p_value,
            }
        for index, step in enumerate(steps):
            self.rows[step] |= {name: column[index] for name, column in columns.items()}
            self.panels[step] = Panel(step.label, found[index], units, values[index])


def _extremes(fitted: pd.DataFrame) -> list[Array]:
    """The extreme readings; or the fit's extremes, where no reading is near to them."""
    found = []
    for name, axis, farther in ("v_max", "v1", np.fmax), ("v_min", "v3", np.fmin):
        lines = (
            geometry.line(fitted[f"{n}_trend_deg"], fitted[f"{n}_plunge_deg"]) for n in (name, axis)
        )
        missed = np.abs(np.einsum("ni,ni->n", *lines)) < np.cos(np.radians(_NEAR_AXIS))
        reading = fitted[f"{name}_m_s"].to_numpy()
        found.append(np.where(missed, farther(reading, fitted[f"{axis}_m_s"]), reading))
    return found


def _with_branch(table: pd.DataFrame, steps: Iterable[Step]) -> pd.DataFrame:
    return table.assign(branch=[step.branch for step in steps])


def _cracks(host: Medium, steps: list[Step], v_max: Array, v_min: Array) -> pd.DataFrame:
    table = pd.DataFrame(map(Step.columns, steps)).assign(v_max_m_s=v_max, v_min_m_s=v_min)
    numerical = cracks.from_velocities(host, v_max, v_min).to_frame()
    analytic = cracks.from_velocities(host, v_max, v_min, method="analytic").to_frame()
    table = pd.concat([table, numerical, analytic.add_prefix("analytic_")], axis=1)
    return _with_branch(table, steps)


def _add_sheets(report: Report, panels: dict[Step, Panel], every: bool) -> None:
    titles = Counter(step.label for step in panels)
    legs = Counter((step.label, step.branch) for step in panels)
    for step, panel in panels.items():
        if titles[step.label] > 1:
            which = step.branch if legs[step.label, step.branch] == 1 else f"step {step.step}"
            panels[step] = panel._replace(remark=which)
    for stem, kind, draw in (
        ("stereonets", fabrics.Fabric, fabric_sheet),
        ("planes", fabrics.PlaneFit, plane_sheet),
    ):
        own = {
            s: p
            for s, p in panels.items()
            if isinstance(p.result, kind) and p.result.status == "ok"
        }
        if own:
            chosen = np.unique(np.linspace(0, len(own) - 1, _SHEET).round().astype(int))
            report.figures[stem] = functools.partial(draw, [list(own.values())[i] for i in chosen])
        if len(own) > _SHEET and not every:
            report.notes.append(
                f"the figure {stem} shows {_SHEET} of {len(own)}; --record-figures draws each"
            )
        for index, (step, panel) in enumerate(own.items() if every else (), 1):
            name = f"{stem}_{index:04}_{safe_name(step.specimen)}_{step.step}"
            report.figures[name] = functools.partial(draw, [panel])


def _add_fabrics(
    report: Report,
    cores: Cores,
    *,
    density: float | None,
    frame: tuple[float, ...] | None,
    stiffness: bool,
    velocity: str,
    record_figures: bool,
    workers: int,
) -> None:
    directions = {step: cores.geographic(step, frame) for step in cores.steps}
    fits = _Fits(cores, directions, thread_count(workers))
    fitted = pd.DataFrame(fits.rows.values())
    if (fitted["status"] == "too_few").all():
        raise InputError(
            f"{cores.source}: {fitted.iloc[0].get('note', 'too many readings are missing')}"
        )
    report.tables["fabric"] = fitted = _with_branch(fitted, cores.steps)
    notes.warn_of_strays(fits.strays)
    notes.warn_of_passes(fits.mixed)
    report.notes += cores.notes
    report.tables["readings"] = cores.to_frame(directions)
    if fits.planes:
        report.tables["plane"] = _with_branch(pd.DataFrame(fits.planes.values()), fits.planes)
    if stiffness or not np.isnan(cores.shear).all():
        report.tables["stiffness"] = _with_branch(
            stiffness_table(cores, directions, density, velocity), directions
        )
    _add_sheets(report, fits.panels, record_figures)
    if (fitted["status"] == "ok").any():
        report.figures["shape"] = functools.partial(plot.fabric_shape, fitted)
        if frame or cores.frame is not None or fitted["specimen"].nunique() > 1:
            report.figures["axes"] = functools.partial(plot.fabric_axes, fitted)
        if fitted["pressure_pa"].nunique() > 1:
            report.figures["pressure"] = functools.partial(plot.fabric_against_pressure, fitted)
        if short := int((fitted.get("p_second_rank", pd.Series()) < 0.01).sum()):
            report.notes.append(
                f"the second rank misses real signal in {short} fits (p_second_rank < 0.01)"
            )


def _add_transverse(
    report: Report, plugs: dict[Step, Plugs], density: float | None, velocity: str
) -> None:
    table = _with_branch(transverse_table(plugs, density, velocity), plugs)
    report.tables["transverse"] = table
    report.notes += notes.about_plugs(table)
    notes.warn_of_passes(notes.mixed_plugs(plugs))
    if table["pressure_pa"].nunique() > 1:
        report.figures["thomsen"] = functools.partial(plot.thomsen_against_pressure, table)


def _analyse(
    table: Any, *, host: Medium | None, extremes: Any, unit: str, inputs: Inputs, **options: Any
) -> Report:
    if extremes is not None and not host:
        raise InputError("crack densities from --extremes need the uncracked rock: give --host")
    readings = None if table is None else core_readings(table, inputs, unit)
    measured = None if extremes is None else read_extremes(extremes, inputs)
    inputs.require_served()
    report = Report()
    density = host.density if host else None
    if isinstance(readings, Cores):
        _add_fabrics(report, readings, density=density, **options)
        if measured is None and "degree" in report.tables["fabric"]:
            v_max, v_min = _extremes(report.tables["fabric"])
            measured = list(readings.steps), v_max, v_min
            if host:
                scatter = report.tables["fabric"]["sigma_m_s"].to_numpy()
                report.notes += notes.about_extremes(measured[0], scatter, v_max, v_min)
    elif readings is not None:
        _add_transverse(report, readings, density, options["velocity"])
    if host and measured:
        report.tables["cracks"] = densities = _cracks(host, *measured)
        if densities["pressure_pa"].nunique() > 1:
            report.figures["cracks"] = functools.partial(plot.cracks_against_pressure, densities)
    elif host:
        report.notes.append(
            "there are no crack densities, which need a sphere's readings, or --extremes"
        )
    return report


def fabric(
    table: Any = None,
    *,
    out: Out = None,
    host: Host = None,
    extremes: Any = None,
    orientation: tuple[float, float, float, float] | None = None,
    unit: str = "m/s",
    stiffness: bool = False,
    velocity: str = "phase",
    columns: Columns = None,
    figures: bool = True,
    record_figures: bool = False,
    workers: int = 1,
    figure_format: str = "png",
) -> Report:
    """Fit the velocity fabric of cores, as ``anisotropy fabric`` does.

    Parameters
    ----------
    table : path or DataFrame, optional
        Velocities, or times and diameters, by direction or by angle from a symmetry axis. It is
        not needed with `extremes`.
    host : (vp, vs, density) or Medium, optional
        The uncracked rock. With it, crack densities are found too.
    extremes : path or DataFrame, optional
        v_max and v_min for the crack densities, in place of the readings'.
    orientation : four floats, optional
        The trend and plunge of the specimens' x axis, and of their z axis.
    unit : {"m/s", "km/s"}
        Of the cells of a latitude-longitude grid.
    stiffness : bool, default: False
        Fits the stiffness even with P velocities alone.
    velocity : {"phase", "group"}, default: "phase"
        Which the readings are, for the stiffness and for Thomsen's parameters.
    record_figures : bool, default: False
        Adds a figure for each specimen and pressure.
    columns : dict or list of str, optional
        The column for a role, as ``{"depth_ft": "Teufe"}`` or ``["depth_ft=Teufe"]``.
    out : path, optional
        A folder for the results. Without it, nothing is written.
    figures : bool, default: True
        Whether the figures are written to `out` too.
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of the figures that are written.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    Report
        With the tables "fabric" and "readings", and "plane", "stiffness" and "cracks" where they
        apply. Plugs at angles to an axis give "transverse" instead.
    """
    choice("unit", unit, GRID_UNITS)
    choice("velocity", velocity, ("phase", "group"))
    if table is None and extremes is None:
        raise InputError("give a table of readings, or --extremes")
    speeds = checked_host(host)
    frame = None if orientation is None else numbers("orientation", orientation, _ORIENTATION)
    settings = {
        "table": source(table),
        "host": speeds,
        "extremes": source(extremes),
        "orientation": frame,
        "unit": unit,
        "stiffness": stiffness,
        "velocity": velocity,
    }
    results = [] if extremes is None else ["cracks.csv"]
    inputs = Inputs(columns)
    with claimed(out, "fabric", results, settings, figure_format) as folder:
        report = _analyse(
            table,
            host=rock(speeds),
            extremes=extremes,
            frame=frame,
            unit=unit,
            inputs=inputs,
            stiffness=stiffness,
            velocity=velocity,
            record_figures=record_figures,
            workers=workers,
        )
        return finished(report, folder, settings, figures, inputs)
