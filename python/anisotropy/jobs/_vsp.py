"""From VSP sections, or from a table of ratios, to each fracture's ratios and opening."""

import functools
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import plot, tubewave
from .._arguments import Array, positive
from .._errors import InputError
from .._warnings import warn
from ..geometry import pole
from ..io._account import Inputs
from ..io._formats.hydrophones import read_recorded
from ..io._output.files import safe_name
from ..io._tables.points import rows_by_name
from ..io._tables.table import Table
from ..io._tables.vsp import read_shots
from ..medium import Medium
from ..tubewave import _amplitudes, _detection
from ..tubewave._caliper import Caliper
from ..tubewave._forward import host_speeds
from ..tubewave._hole import FRACTURE, STEP, Hole
from ..tubewave._openings import openings_of
from ..tubewave._response import Response, responses
from ..tubewave._sources import fitted_section
from ..tubewave._wavefield import Wavefield
from ._report import Report

_SAME_PLACE = 3.0  # metres
_LEAST_LOSS = 5e-4  # 1 / (π Q) that a section can show
_LEVELS = 16  # to an interval velocity


class Shots:
    """The table's shot points. One may have several rows, a file to each."""

    def __init__(self, source: Any, hole: Array | None, inputs: Inputs) -> None:
        self.table = read_shots(source, inputs)
        self._inputs = inputs
        self.folder = source.parent if isinstance(source, Path) else Path()
        self.names = list(dict.fromkeys(self.table["shot"]))
        first = [self.table["shot"].index(name) for name in self.names]
        self.survey = tubewave.Survey(
            *(self.table.numbers(n, 0)[first] for n in ("offset", "shot_azimuth", "elevation")),
            hole=hole,
        )

    def columns(self, index: Array) -> dict[str, Any]:
        place = {
            "offset_m": self.survey.offset,
            "azimuth_deg": self.survey.azimuth,
            "elevation_m": self.survey.elevation,
        }
        return {"shot": np.array(self.names)[index]} | {
            name: values[index] for name, values in place.items()
        }

    def with_rays(self, ratios: pd.DataFrame) -> pd.DataFrame:
        """In a deviated hole, the azimuth and the inclination become those of the ray's end."""
        if self.survey.hole is None:
            return ratios
        angles = np.empty((len(ratios), 4))
        for row, (depth, name) in enumerate(zip(ratios["depth_m"], ratios["shot"], strict=True)):
            tilt, azimuth, (x, y, z) = self.survey._angles(depth)
            shot = self.names.index(name)
            hole = (np.arctan2(y, x), np.arcsin(z))
            angles[row] = tilt[shot], azimuth[shot], *np.degrees(hole)
        return ratios.assign(
            inclination_deg=np.where(
                ratios["inclination_deg"].isna(), angles[:, 0], ratios["inclination_deg"]
            ),
            azimuth_deg=angles[:, 1],
            hole_trend_deg=angles[:, 2] % 360,
            hole_plunge_deg=angles[:, 3],
        )

    def section(self, name: str, band: tuple[float, float], *options: Any) -> tubewave.Section:
        table = self.table
        if "file" not in table:
            raise InputError(
                f"{table.source} has no column file: name each shot's sections, or give --ratios"
            )
        table.require_filled("file")
        rows = [row for row, shot in enumerate(table["shot"]) if shot == name]
        first = table.numbers("first_depth")
        spacing = table.numbers("spacing")
        parts = [
            read_recorded(
                self.folder / table["file"][r], first[r], spacing[r], self._inputs, *options
            )
            for r in rows
        ]
        if len({(part.rate, part.start, part.traces.shape[1]) for part in parts}) > 1:
            raise InputError(f"the files of shot {name} differ in sampling rate, delay or length")
        labels = [(i, record) for i, part in enumerate(parts) for record in part.records]
        try:
            return tubewave.prepare(
                np.vstack([part.traces for part in parts]),
                np.concatenate([part.depths for part in parts]),
                parts[0].rate,
                band=band,
                start=parts[0].start,
                records=np.unique(labels, axis=0, return_inverse=True)[1].ravel(),
                monitor=np.concatenate(
                    [np.ones(len(p.depths)) if p.monitor is None else p.monitor for p in parts]
                ),
            )
        except InputError as error:
            raise InputError(f"shot {name}: {error}") from None


def _velocities(name: str, field: Any) -> pd.DataFrame:
    """P's speed along straight rays, over each run of levels."""
    rows = []
    for part in np.array_split(np.arange(len(field.depths)), max(len(field.depths) // _LEVELS, 1)):
        slope = np.polyfit(field.paths[part], field.p_times[part], 1)[0]
        rows.append(
            {
                "shot": name,
                "top_m": field.depths[part[0]],
                "bottom_m": field.depths[part[-1]],
                "vp_m_s": 1 / slope,
            }
        )
    return pd.DataFrame(rows)


def _rock(host: Medium) -> dict[str, float]:
    return dict(zip(("vp_m_s", "vs_m_s"), host_speeds(host), strict=True)) | {
        "density_kg_m3": host.density
    }


class Fitted(NamedTuple):
    """The fractures of the sections, in the order of their rows of sources.csv."""

    ratios: pd.DataFrame
    depths: Array
    radii: Array  # NaN where it is not known
    responses: list[Response]
    velocity: float


def _sections(report: Report, shots: Shots, *options: Any) -> list[tubewave.Section]:
    sections = [shots.section(name, *options) for name in shots.names]
    for name, section in zip(shots.names, sections, strict=True):
        if section.hum:
            frequencies = ", ".join(f"{each:g}" for each in section.hum)
            report.notes.append(f"shot {name}: removed hum at {frequencies} Hz")
        if len(section.dropped):
            report.notes.append(
                f"shot {name}: left out {len(section.dropped)} dead or noisy levels"
            )
    return sections


def _sources(
    fields: list[Wavefield],
    theory: float,
    fluid: tubewave.Fluid,
    depths: list[float],
    changes: Array,
    min_snr: float,
) -> tuple[Hole, pd.DataFrame]:
    """The table's index is that of the hole's nodes."""
    if depths:
        given = np.unique(depths)
        hole, places = _detection.given_hole(fields, given, changes, theory, search=True)
        table = pd.DataFrame(
            {"depth_m": hole.depths, "given_depth_m": pd.Series(given, places)},
            range(len(hole.nodes)),
        )
    else:
        limits = positive("min_snr", min_snr), _detection.MIN_STRENGTH
        hole, shown = _detection.detect(fields, theory, fluid, changes, *limits)
        snr, strength = np.reshape(list(shown.values()), (-1, 2)).T
        columns = {"depth_m": hole.depths[list(shown)], "strength": strength, "snr": snr}
        table = pd.DataFrame(columns, list(shown))
    return hole, table.assign(kind=[hole.nodes[index].kind for index in table.index])


def _draw_fit(field: Wavefield, hole: Hole, sources: pd.DataFrame, title: str) -> Any:
    fitted = fitted_section(field, hole)
    return plot.vsp_fit(
        field.section, fitted, sources["depth_m"], kinds=sources["kind"], title=title
    )


def from_sections(
    report: Report,
    shots: Shots,
    host: Medium,
    fluid: tubewave.Fluid,
    caliper: Caliper | None,
    *,
    band: tuple[float, float],
    depths: list[float],
    changes: list[float],
    radius: float | None,
    method: str,
    fan_velocity: float | None,
    min_snr: float,
    well_elevation: float | None,
    monitor_channel: int | None,
) -> Fitted:
    sections = _sections(report, shots, band, well_elevation, monitor_channel)
    fields, theory = _detection.wavefields(sections, shots.survey, host, fluid, fan_velocity)
    span = min(each.depths[0] for each in sections), max(each.depths[-1] for each in sections)
    steps = [] if caliper is None else caliper.steps(*span)
    steps = [step for step in steps if all(abs(step - other) > _SAME_PLACE for other in changes)]
    hole, sources = _sources(fields, theory, fluid, depths, np.array(changes + steps), min_snr)
    places = sources.index[sources["kind"] == FRACTURE].tolist()
    found = hole.depths[places]
    velocity = hole.velocity(*span)
    radii = np.full(len(found), np.nan) if caliper is None else caliper.at(found)
    stepped = sources.loc[sources["kind"] == STEP, "depth_m"]
    if radius and np.isnan(radii).any() and len(stepped):
        warn(
            f"the hole's radius changes at {stepped.iloc[0]:.0f} m, so that one --radius is wrong "
            "for the apertures and permeabilities on one side of it: give a --caliper"
        )
    radii = np.where(np.isnan(radii), radius or np.nan, radii)
    usual = np.nan_to_num(radii, nan=_detection.USUAL_RADIUS)
    each = responses(fields, hole, dict(zip(places, usual.tolist(), strict=True)), fluid)
    ratios = _amplitudes.measure(fields, hole, dict(zip(places, each, strict=True)), method)
    report.tables["sources"] = sources
    report.tables["velocities"] = pd.concat(map(_velocities, shots.names, fields))
    note = f"fractures where tube waves start: {len(found)}"
    if hole.nodes:
        note += f". The waves travel at {velocity:.0f} m/s"
        note += (
            f", with a Q of {1 / np.tan(np.pi * hole.loss):.0f}" if hole.loss > _LEAST_LOSS else ""
        )
    report.notes.append(note)
    for index, (name, field) in enumerate(zip(shots.names, fields, strict=True)):
        stem = f"{index + 1}_{safe_name(name)}"
        title = f"Shot {name}"
        report.figures[f"section_{stem}"] = functools.partial(
            plot.vsp_section,
            field.section,
            field.fan_velocity,
            ratios[:, index],
            tube_velocity=velocity,
            title=title,
        )
        report.figures[f"fit_{stem}"] = functools.partial(_draw_fit, field, hole, sources, title)
    shot = np.tile(np.arange(len(fields)), len(found))
    table = ratios.to_frame().assign(
        estimate=method, **shots.columns(shot), **_rock(host), inclination_deg=np.nan
    )
    return Fitted(table, found, radii, each, velocity)


def add_openings(
    report: Report, fitted: Fitted, shots: Shots, host: Medium, fluid: tubewave.Fluid
) -> None:
    """The permeability takes the orientation, where there is only one."""
    solutions, sources = report.tables["solutions"], report.tables["sources"]
    normals = np.full((len(fitted.depths), 3), np.nan)
    for normal, depth in zip(normals, fitted.depths, strict=True):
        own = solutions[(solutions["depth_m"] == depth) & (solutions["coupling"] == "physical")]
        if own["status"].tolist() == ["ok"]:
            normal[:] = pole(own["dip_direction_deg"].iloc[0], own["dip_deg"].iloc[0])
    radii = np.nan_to_num(fitted.radii, nan=_detection.USUAL_RADIUS)
    known = ~np.isnan(fitted.radii)
    found = openings_of(
        fitted.responses, fitted.depths, radii, normals, fitted.velocity, shots.survey, host, fluid
    )
    columns = {
        "radius_m": radii,
        "aperture_m": found.aperture,
        "aperture_error_m": found.aperture_error,
        "transmissivity_m2_s": found.transmissivity,
        "permeability_m2": found.permeability,
    }
    table = pd.DataFrame(
        {name: np.where(known, values, np.nan) for name, values in columns.items()}
    )
    table["aperture_status"] = np.where(known, found.status, "no_radius")
    table["permeability_status"] = np.select(
        [~known, np.isnan(normals[:, 0])], ["no_radius", "lower_bound"], "ok"
    )
    report.tables["sources"] = sources.join(
        table.set_axis(sources.index[sources["kind"] == FRACTURE])
    )


def from_table(table: Table, shots: Shots, host: Medium | None) -> pd.DataFrame:
    shot = rows_by_name(table, "shot", shots.names, "the table of shots")
    if shots.survey.hole is None and not np.isnan(table["hole_plunge"]).all():
        raise InputError(f"{table.source} is of a deviated hole: give its --survey too")
    rock = _rock(host) if host else dict.fromkeys(("vp_m_s", "vs_m_s", "density_kg_m3"), np.nan)
    columns = {name: table.numbers(name.partition("_")[0], value) for name, value in rock.items()}
    if np.isnan(list(columns.values())).any():
        raise InputError(
            "the rock is needed: give --host VP VS DENSITY, or the columns vp, vs and density"
        )
    columns |= {"ratio": table["ratio"], "error": table["ratio_error"]}
    columns |= {"degrees_of_freedom": table["degrees_of_freedom"]}
    given = {
        "depth_m": table["measured_depth"],
        "estimate": table.texts("estimate", "given"),
        **shots.columns(shot),
    }
    ratios = pd.DataFrame(given | columns | {"inclination_deg": table.numbers("inclination")})
    for row in np.flatnonzero(ratios.duplicated(["depth_m", "estimate", "shot"])):
        table.fail(
            row, "this depth and shot are listed again. Tell repeats apart in a column estimate"
        )
    return ratios
