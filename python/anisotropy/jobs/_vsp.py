"""From VSP sections, or from a table of ratios, to each fracture's orientations."""

import functools
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import plot, tubewave
from .._arguments import Array, positive
from .._errors import InputError
from .._warnings import collected
from ..geometry import pole
from ..geometry._poles import angle_between
from ..io._account import Inputs
from ..io._formats.hydrophones import read_recorded
from ..io._output.files import safe_name
from ..io._tables.points import rows_by_name
from ..io._tables.table import Table
from ..io._tables.vsp import read_shots
from ..medium import Medium
from ..tubewave import _amplitudes, _detection
from ..tubewave._forward import host_speeds
from ._report import Report

_NEAR_PICK = 3.0  # metres within which a televiewer pick is taken to be the same fracture
_LEVELS = 16  # to an interval velocity


class Shots:
    """The table's shot points. One may have several rows, a file to each."""

    def __init__(self, source: Any, inputs: Inputs) -> None:
        self.table, self._inputs = read_shots(source, inputs), inputs
        self.folder = source.parent if isinstance(source, Path) else Path()
        self.names = list(dict.fromkeys(self.table["shot"]))
        first = [self.table["shot"].index(name) for name in self.names]
        self.survey = tubewave.Survey(
            *(self.table.numbers(n, 0)[first] for n in ("offset", "shot_azimuth", "elevation"))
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

    def section(self, name: str, band: tuple[float, float], *options: Any) -> tubewave.Section:
        table = self.table
        if "file" not in table:
            raise InputError(
                f"{table.source} has no column file: name each shot's sections, or give --ratios"
            )
        table.require_filled("file")
        rows = [row for row, shot in enumerate(table["shot"]) if shot == name]
        first, spacing = table.numbers("first_depth"), table.numbers("spacing")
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


def from_sections(
    report: Report,
    shots: Shots,
    host: Medium,
    fluid: tubewave.Fluid,
    *,
    band: tuple[float, float],
    depths: list[float],
    method: str,
    fan_velocity: float | None,
    min_snr: float,
    well_elevation: float | None,
    monitor_channel: int | None,
) -> pd.DataFrame:
    sections = [shots.section(name, band, well_elevation, monitor_channel) for name in shots.names]
    for name, section in zip(shots.names, sections, strict=True):
        report.notes += [
            f"shot {name}: removed hum at {', '.join(f'{f:g}' for f in section.hum)} Hz"
        ] * bool(section.hum)
        report.notes += [
            f"shot {name}: left out {len(section.dropped)} dead or noisy levels"
        ] * bool(len(section.dropped))
    fields, velocity = _detection.wavefields(sections, shots.survey, host, fluid, fan_velocity)
    if depths:
        velocity = _detection.scanned_velocity(fields, velocity)
        found = _detection.corrected_depths(fields, sorted(depths), velocity)
        report.tables["sources"] = pd.DataFrame({"depth_m": found, "given_depth_m": sorted(depths)})
    else:
        sources = _detection.detect(
            fields, velocity, positive("min_snr", min_snr), _detection.MIN_STRENGTH
        )
        found, velocity = list(sources.depths), sources.tube_velocity
        report.tables["sources"] = sources.to_frame().rename(columns={"depths_m": "depth_m"})
    report.notes.append(
        f"depths where tube waves start: {len(found)}"
        + f". They travel at {velocity:.0f} m/s" * bool(found)
    )
    ratios = _amplitudes.measure(fields, np.array(found), velocity, method)
    report.tables["velocities"] = pd.concat(map(_velocities, shots.names, fields))
    for index, (name, section, field) in enumerate(zip(shots.names, sections, fields, strict=True)):
        report.figures[f"section_{index + 1}_{safe_name(name)}"] = functools.partial(
            plot.vsp_section,
            section,
            field.fan_velocity,
            ratios[:, index],
            tube_velocity=velocity,
            title=f"Shot {name}",
        )
    shot = np.tile(np.arange(len(fields)), len(found))
    return ratios.to_frame().assign(
        estimate=method, **shots.columns(shot), **_rock(host), inclination_deg=np.nan
    )


def from_table(table: Table, shots: Shots, host: Medium | None) -> pd.DataFrame:
    shot = rows_by_name(table, "shot", shots.names, "the table of shots")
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


def _all_or_none(rows: pd.DataFrame, name: str) -> Array | None:
    if rows[name].isna().any() and rows[name].notna().any():
        raise InputError(
            f"at {rows['depth_m'].iloc[0]:g} m, give {name} for every shot or for none"
        )
    return None if rows[name].isna().all() else rows[name].to_numpy()


def _invert(rows: pd.DataFrame, notes: list[str], **options: Any) -> tubewave.Inversion:
    survey = tubewave.Survey(
        *rows[["offset_m", "azimuth_deg", "elevation_m"]].to_numpy().T,
        inclination=_all_or_none(rows, "inclination_deg"),
    )
    depth, freedom = rows["depth_m"].iloc[0], rows["degrees_of_freedom"].min()
    with collected() as caught:
        found = tubewave.invert(
            rows["ratio"].to_numpy(),
            survey=survey,
            depth=depth,
            errors=_all_or_none(rows, "error"),
            host=Medium.isotropic(*rows[["vp_m_s", "vs_m_s", "density_kg_m3"]].iloc[0]),
            degrees_of_freedom=None if np.isnan(freedom) else freedom,
            **options,
        )
    notes += [note for each in caught if (note := f"at {depth:.1f} m, {each}") not in notes]
    return found


def add_solutions(
    report: Report,
    ratios: pd.DataFrame,
    couplings: list[str],
    picks: Array,
    **options: Any,
) -> None:
    """`picks` are a televiewer's depths, dip directions and dips."""
    report.tables["ratios"] = ratios.assign(
        status=np.where(ratios["ratio"].isna(), "no_ratio", "ok")
    )
    solutions = [pd.DataFrame(columns=["depth_m", "estimate", "coupling", "rank", "status"])]
    for number, (depth, at_depth) in enumerate(ratios.groupby("depth_m"), 1):
        near, panels = (
            picks[(np.abs(picks[:, 0] - depth) <= _NEAR_PICK) & ~np.isnan(picks).any(axis=1), 1:],
            {},
        )
        for estimate, rows in at_depth.groupby("estimate", sort=False):
            for coupling in couplings:
                key = {"depth_m": depth, "estimate": estimate, "coupling": coupling}
                if rows["ratio"].isna().all():
                    solutions.append(pd.DataFrame([key | {"status": "no_ratio"}]))
                    continue
                found = _invert(
                    rows.dropna(subset="ratio"), report.notes, coupling=coupling, **options
                )
                each = found.to_frame().assign(**key, rank=range(1, len(found.solutions) + 1))
                each["status"] = "ok" if found.constrained else "unconstrained"
                if len(near):
                    apart = angle_between(
                        pole(each["dip_direction_deg"], each["dip_deg"])[:, None], pole(*near.T)
                    )
                    each[["televiewer_dip_direction_deg", "televiewer_dip_deg"]] = near[
                        apart.argmin(axis=1)
                    ]
                    each["televiewer_angle_deg"] = apart.min(axis=1)
                solutions.append(each)
                panels[f"{depth:.1f} m, {estimate}, {coupling}"] = found
        if panels:
            report.figures[f"misfit_{number}_{depth:.0f}m"] = functools.partial(
                plot.tubewave_misfit, panels, picks=near
            )
    report.tables["solutions"] = pd.concat(solutions[1:] or solutions).pipe(
        lambda t: t.reindex(columns=solutions[0].columns.union(t.columns, sort=False))
    )
