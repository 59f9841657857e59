"""From a table of core velocities to fabrics, stiffnesses and crack densities."""

import contextlib
import functools
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import cracks, fabric, geometry, plot
from .._arguments import Array
from ..fabric._linear import rank
from ..io._cores import Cores, Step, read_cores, read_extremes
from ..io._output import safe_name
from ..medium import Medium
from ..plot._fabric import Panel, fabric_sheet, plane_sheet
from .report import Report

Row = dict[str, Any]
_SHEET = 12


def _key(step: Step) -> Row:
    return {"specimen": step.specimen, "step": step.step, "pressure_pa": step.pressure}


def _columns(found: fabric.Fabric) -> Row:
    """For a batch of fabrics."""
    ellipses, tests, errors = found.ellipses(), found.significance(), found.value_errors
    columns: Row = {"status": found.status}
    columns |= {f"v{i + 1}_m_s": found.values[:, i] for i in range(3)}
    columns |= {
        "anisotropy_percent": found.anisotropy,
        "degree": found.degree,
        "shape": found.shape,
    }
    columns |= {"residual_m_s": found.residual, "v_max_m_s": found.v_max, "v_min_m_s": found.v_min}
    columns["measured_anisotropy_percent"] = (
        200 * (found.v_max - found.v_min) / (found.v_max + found.v_min)
    )
    lines = {f"v{i + 1}": found.axes[:, i] for i in range(3)}
    for name, axis in (
        lines | {"v_max": found.max_direction, "v_min": found.min_direction}
    ).items():
        columns[f"{name}_trend_deg"], columns[f"{name}_plunge_deg"] = geometry.trend_plunge(axis)
    for i, name in enumerate(lines):
        columns[f"{name}_error_m_s"] = errors[:, i]
        columns[f"{name}_major_deg"], columns[f"{name}_minor_deg"] = (
            ellipses.major[:, i],
            ellipses.minor[:, i],
        )
    return columns | {
        "p_isotropic": tests.p,
        "p12": tests.p12,
        "p23": tests.p23,
        "sigma_m_s": found.sigma,
    }


def _plane(directions: Array) -> tuple[Array, Row]:
    """Angles within the readings' plane: azimuths if it is level, or else from its strike."""
    direction, dip = map(
        float, geometry.dip_direction_dip(np.linalg.svd(directions.T @ directions)[2][2])
    )
    direction, dip = (90.0, 0.0) if dip < 0.01 else (direction, dip)
    strike, down = geometry.line(direction - 90, 0), geometry.line(direction, dip)
    angles = np.degrees(np.arctan2(directions @ down, directions @ strike))
    return angles, {"dip_direction_deg": direction, "dip_deg": dip}


class _Fits:
    """The steps' rows and panels. Steps with the same directions are fitted as one batch."""

    def __init__(self, cores: Cores, directions: dict[Step, Array], workers: int) -> None:
        self.rows: dict[Step, Row] = {step: _key(step) for step in cores.steps}
        self.planes: dict[Step, Row] = {}
        self.panels: dict[Step, Panel] = {}
        alike = defaultdict(list)
        for step, rows in cores.steps.items():
            plugs = None if cores.plugs is None else tuple(cores.plugs[rows])
            alike[directions[step].tobytes(), plugs].append(step)
        for (_, plugs), steps in alike.items():
            rows = np.array([cores.steps[step] for step in steps])
            try:
                self._fit(
                    steps,
                    directions[steps[0]],
                    cores.velocities[rows],
                    cores.weights[rows],
                    plugs,
                    workers,
                )
            except ValueError as error:
                for step in steps:
                    self.rows[step] |= {"status": "too_few", "note": str(error)}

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
            flat = fabric.fit_plane(angles, values, weights=weights)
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
                self.planes[step] = _key(step) | row | plane
                self.panels[step] = Panel(step.label, flat[index], angles, values[index])
            return
        found = fabric.fit(units, values, weights=weights, plugs=plugs, workers=workers)
        columns = _columns(found)
        with contextlib.suppress(ValueError):  # these directions cannot fix the fourth rank
            fourth = fabric.fit_fourth_rank(units, values, weights=weights, workers=workers)
            columns |= {
                "fourth_rank_residual_m_s": fourth.residual,
                "p_second_rank": fourth.p_value,
            }
        for index, step in enumerate(steps):
            self.rows[step] |= {name: column[index] for name, column in columns.items()}
            self.panels[step] = Panel(step.label, found[index], units, values[index])


def _stiffness(cores: Cores, step: Step, units: Array, density: float | None) -> Row:
    rows = cores.steps[step]
    own = cores.density[rows][~np.isnan(cores.density[rows])]
    density = own[0] if len(own) else density
    if density is None:
        raise ValueError("stiffness needs a density: give a density column, or --host")
    try:
        found = fabric.fit_stiffness(units, cores.velocities[rows], density, vs=cores.shear[rows])
    except ValueError as error:
        return _key(step) | {"status": "no_fit", "note": str(error)}
    row = _key(step) | {"status": "ok", "rank": found.rank, "residual_m_s": found.residual}
    for i, j in zip(*np.triu_indices(6), strict=True):
        name = f"c{i + 1}{j + 1}"
        row |= {f"{name}_pa": found.medium.stiffness[i, j], f"{name}_error_pa": found.errors[i, j]}
    unresolved = [f"C{i + 1}{j + 1}" for i, j in np.argwhere(np.triu(~found.resolved))]
    return row | {"unresolved": " ".join(unresolved)}


def _cracks(host: Medium, steps: list[Step], v_max: Array, v_min: Array) -> pd.DataFrame:
    table = pd.DataFrame(map(_key, steps)).assign(v_max_m_s=v_max, v_min_m_s=v_min)
    numerical = cracks.from_velocities(host, v_max, v_min).to_frame()
    analytic = cracks.from_velocities(host, v_max, v_min, method="analytic").to_frame()
    return pd.concat([table, numerical, analytic.add_prefix("analytic_")], axis=1)


def _add_sheets(report: Report, panels: dict[Step, Panel], every: bool) -> None:
    for stem, kind, draw in (
        ("stereonets", fabric.Fabric, fabric_sheet),
        ("planes", fabric.PlaneFit, plane_sheet),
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
                f"{stem}.png shows {_SHEET} of {len(own)}; --record-figures draws each"
            )
        for index, (step, panel) in enumerate(own.items() if every else (), 1):
            name = f"{stem}_{index:04}_{safe_name(step.specimen)}_{step.step}"
            report.figures[name] = functools.partial(draw, [panel])


def analyse(
    table: Path,
    *,
    host: Medium | None,
    extremes: Path | None,
    frame: tuple[float, ...] | None,
    grid_scale: float,
    stiffness: bool,
    record_figures: bool,
    workers: int,
) -> Report:
    if extremes and not host:
        raise ValueError("crack densities from --extremes need the uncracked rock: give --host")
    cores = read_cores(table, grid_scale)
    directions = {step: cores.geographic(step, frame) for step in cores.steps}
    fits = _Fits(cores, directions, workers)
    fabrics = pd.DataFrame(fits.rows.values())
    if (fabrics["status"] == "too_few").all():
        raise ValueError(f"{table}: {fabrics.iloc[0].get('note', 'too many readings are missing')}")
    report = Report({"fabric": fabrics}, notes=cores.notes)
    report.tables["readings"] = pd.concat(
        pd.DataFrame(directions[step], columns=list("xyz")).assign(
            velocity_m_s=cores.velocities[rows],
            weight=cores.weights[rows],
            vs1_m_s=cores.shear[rows, 0],
            vs2_m_s=cores.shear[rows, 1],
            **_key(step),
        )
        for step, rows in cores.steps.items()
    )[
        [
            "specimen",
            "step",
            "pressure_pa",
            "x",
            "y",
            "z",
            "velocity_m_s",
            "weight",
            "vs1_m_s",
            "vs2_m_s",
        ]
    ]
    if fits.planes:
        report.tables["plane"] = pd.DataFrame(fits.planes.values())
    if stiffness or not np.isnan(cores.shear).all():
        density = host.density if host else None
        report.tables["stiffness"] = pd.DataFrame(
            _stiffness(cores, s, d, density) for s, d in directions.items()
        )
    _add_sheets(report, fits.panels, record_figures)
    if "degree" in fabrics:
        report.figures["shape"] = functools.partial(plot.fabric_shape, fabrics)
        if fabrics["pressure_pa"].nunique() > 1:
            report.figures["pressure"] = functools.partial(plot.fabric_against_pressure, fabrics)
        if short := int((fabrics.get("p_second_rank", pd.Series()) < 0.01).sum()):
            report.notes.append(
                f"the second rank misses real signal in {short} fits (p_second_rank < 0.01)"
            )
    if host and (extremes or "degree" in fabrics):
        measured = (
            read_extremes(extremes)
            if extremes
            else (list(cores.steps), *fabrics[["v_max_m_s", "v_min_m_s"]].to_numpy().T)
        )
        report.tables["cracks"] = densities = _cracks(host, *measured)
        if densities["pressure_pa"].nunique() > 1:
            report.figures["cracks"] = functools.partial(plot.cracks_against_pressure, densities)
    return report
