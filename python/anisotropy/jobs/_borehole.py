"""From a processed log, a survey and image-log picks to verdicts and SHmax."""

import dataclasses
import functools
import textwrap
from typing import Any

import numpy as np
import pandas as pd

from .. import geometry, plot
from .._arguments import Array, number
from .._errors import InputError
from ..borehole import Quality, fracture_counts, verdicts
from ..borehole._sets import fracture_sets
from ..io._account import Columns, Inputs
from ..io._output.folder import claimed
from ..io._tables.planes import BED_TYPES, Planes, read_planes
from ..io._tables.table import Table
from ..io._tables.wells import WellPath, doubt_depth_units, doubt_hole_azimuth, log_table, usable
from ._options import Out, repeated, source
from ._report import Report, finished, with_last
from ._stress import stress_table, warn_of_rivals, warn_of_turning, warn_of_untested

_SET_LENGTH = 200.0  # metres of the hole to one search for sets


def _accepted(log: Table, rules: Quality, notes: list[str]) -> tuple[Array, Array]:
    """The fast azimuths that pass, and the anisotropy. A rule with no curve is not applied."""
    fast = log.numbers("fast_slowness")
    slow = log.numbers("slow_slowness")
    anisotropy = log["anisotropy"] if "anisotropy" in log else 200 * (slow - fast) / (slow + fast)
    if np.isnan(log["fast"]).all():
        anisotropy = np.where(usable(log), anisotropy, np.nan)
        notes.append(
            "the log has no fast azimuth, and so gives no verdict. Its anisotropy is in "
            f"intervals.csv, and has a median of {pd.Series(anisotropy).median():.1f}%"
        )
        return log["fast"], anisotropy
    least = log.numbers("min_cross_energy")
    most = log.numbers("max_cross_energy")
    scale = 100 if np.nanmax(np.append(most, 0)) <= 1 else 1  # shares, not percentages
    if np.isnan(anisotropy).all() or np.isnan(least + most).all():
        lacking = "slownesses" if np.isnan(anisotropy).all() else "cross energies"
        notes.append(f"the log lacks {lacking}, so not every quality rule was applied")
    failed = (anisotropy <= rules.min_anisotropy) | (scale * least >= rules.max_cross_energy)
    failed |= (most - least <= rules.min_energy_difference / 100 * most) | (
        log.numbers("accepted") == 0
    )
    fast = np.where(failed | ~usable(log), np.nan, log["fast"])
    return fast, np.where(np.isnan(fast), np.nan, anisotropy)


def _fracture_sets(planes: Array) -> pd.DataFrame:
    """A row for each set of each stretch. One with no set has a row for all, as set 0."""
    poles = geometry.pole(*planes[:, 1:].T)
    stretches = planes[:, 0] // _SET_LENGTH
    tables = []
    for stretch in np.unique(stretches):
        own = np.flatnonzero(stretches == stretch)
        sets = fracture_sets(poles[own])
        for each in np.unique(sets[sets > 0]) if sets.any() else [0]:
            rows = own[sets == each]
            found = geometry.orientations(poles[rows], planes[rows, 0], length=_SET_LENGTH)
            direction, dip = geometry.dip_direction_dip(found.mean)
            table = found.to_frame().filter(regex="top|bottom|count|eigenvalues|error")
            share = len(rows) / len(own)
            tables.append(
                table.assign(dip_direction_deg=direction, dip_deg=dip, set=each, share=share)
            )
    return pd.concat(tables, ignore_index=True)


def _sorted_picks(picks: Planes, bed_types: str, notes: list[str]) -> tuple[Array, Array, Array]:
    """The beds, the natural fractures, and those of them that are not sealed."""
    planes = picks.with_depths()
    kinds = picks.kinds(bed_types, "bed")
    whole = ~np.isnan(planes).any(axis=1)
    is_natural = np.isin(kinds, ["fracture", "sealed"])
    beds, fractures = planes[(kinds == "bed") & whole], planes[is_natural & whole]
    notes.append(
        f"the picks are {len(beds)} beds and {len(fractures)} fractures; {np.sum(~whole)} "
        "are incomplete"
    )
    types = np.array(picks.table.texts("type", "bed"))
    for words, chosen in (
        ("taken as beds", kinds == "bed"),
        ("taken as fractures", is_natural),
        ("taken as sealed, and so as no cause of splitting", kinds == "sealed"),
        ("left out, since the drilling made them", kinds == "drilled"),
        ("left out, as neither fractures nor among the --bed-types", kinds == "other"),
    ):
        if chosen.any():
            names = textwrap.shorten(", ".join(sorted(set(types[chosen]))), 600, placeholder=" …")
            notes.append(f"types {words}: {names}")
    return beds, fractures, planes[(kinds == "fracture") & whole]


def _analyse(
    log_file: Any,
    survey_file: Any,
    pick_file: Any,
    inputs: Inputs,
    *,
    bed_types: str,
    rules: Quality,
    stress_azimuth: float | None,
    fault_strike: float | None,
    length: float,
    tolerance: float,
) -> Report:
    if log_file is None and pick_file is None:
        raise InputError("give a log, image-log picks, or both")
    report = Report()
    log = None if log_file is None else log_table(log_file, inputs)
    path = None if survey_file is None else WellPath(survey_file, inputs)
    picks = None if pick_file is None else read_planes(pick_file, "picks", inputs)
    inputs.require_served()
    doubt_depth_units(log, path.table if path else None, picks.table if picks else None)

    def hole(depths: Array) -> tuple[Array, Array, Array]:
        if path:
            return path.at(depths)
        if (
            log is None
            or not log.has("hole_azimuth", "inclination")
            or np.isnan(log["inclination"]).all()
        ):
            return 0 * depths, 0 * depths, depths
        nearest = pd.Series(np.arange(len(log)), log["measured_depth"]).sort_index()
        rows = nearest.to_numpy()[np.searchsorted(nearest.index, depths).clip(max=len(log) - 1)]
        return log.numbers("hole_azimuth", 0)[rows], log["inclination"][rows], depths

    if not path:
        own = log is not None and log.has("hole_azimuth", "inclination")
        report.notes.append(
            f"no survey: the hole {'follows the log' if own else 'is taken as vertical'}, and "
            "vertical depth is measured depth"
        )
    beds = fractures = unsealed = np.empty((0, 3))
    if picks is not None:
        beds, fractures, unsealed = _sorted_picks(picks, bed_types, report.notes)
    if len(fractures):
        azimuth, inclination, _ = hole(fractures[:, 0])
        counts = fracture_counts(
            *fractures.T, hole_azimuth=azimuth, inclination=inclination, length=length
        )
        report.tables |= {
            "fracture_counts": counts.to_frame(),
            "fracture_picks": pd.DataFrame(
                fractures, columns=["depth_m", "dip_direction_deg", "dip_deg"]
            ),
            "fracture_sets": _fracture_sets(fractures),
        }
    fast = np.empty(0)
    if log is None:
        report.notes.append("no log: verdicts and SHmax are left out")
    else:
        if not len(beds):
            report.notes.append(
                "no beds: structure cannot be tested, and 'stress' only means a steady direction"
            )
        fast, anisotropy = _accepted(log, rules, report.notes)
        azimuth, inclination, _ = hole(log["measured_depth"])
        if path:
            path.doubt_inclination_of(log)
        else:
            doubt_hole_azimuth(log)
            log.assume(inclination="0", hole_azimuth="none, with an upright hole")
        if path and np.nanmax(log["measured_depth"]) > path.last + length:
            report.notes.append(
                f"the survey ends at {path.last:g} m, and the hole is taken to run straight on"
            )
        found = verdicts(
            log["measured_depth"],
            fast,
            hole_azimuth=azimuth,
            inclination=inclination,
            beds=beds,
            fractures=unsealed,
            stress_azimuth=stress_azimuth,
            length=length,
            tolerance=tolerance,
        )
        is_ambiguous, is_fractured = found.verdict == "ambiguous", found.fracture_angle <= tolerance
        if along := np.sum(is_ambiguous & is_fractured):
            report.notes.append(
                f"{along} intervals are ambiguous, since their fractures strike along the fast "
                "direction, as stress may too"
            )
        if few := np.sum(is_ambiguous & ~is_fractured & np.isnan(found.dip)):
            report.notes.append(
                f"{few} intervals are ambiguous for want of four beds: try a greater --length"
            )
        if stress_azimuth is None and is_ambiguous.any() and "stress" not in found.verdict:
            report.notes.append(
                "there is no SHmax, so that stress may lie along any fast direction. If you know "
                "it, give --stress-azimuth, and the ambiguous intervals will be judged"
            )
        places = dict(
            zip(
                ("hole_azimuth_deg", "inclination_deg", "vertical_depth_m"),
                hole(found.top + length / 2),
                strict=True,
            )
        )
        amount = pd.Series(anisotropy).groupby(log["measured_depth"] // length).median()
        table = found.to_frame().assign(
            **places, anisotropy_percent=amount.reindex(np.rint(found.top / length)).to_numpy()
        )
        table = with_last(table, "fracture_fast_deg fracture_angle_deg")
        report.tables |= {"intervals": table, "stress": stress_table(table, fault_strike)}
        warn_of_rivals(table, tolerance)
        warn_of_turning(report.tables["stress"])
        if picks is not None and len(beds):
            warn_of_untested(table, picks.table["measured_depth"])
        report.figures["verdicts"] = functools.partial(
            plot.borehole_verdicts, table, report.tables["stress"], beds=beds
        )
    if len(beds) + len(fractures) + np.isfinite(fast).sum():
        report.figures["directions"] = functools.partial(
            plot.borehole_directions,
            fast,
            beds=beds,
            fractures=fractures,
            counts=report.tables.get("fracture_counts"),
        )
    return report


def borehole(
    log: Any = None,
    *,
    out: Out = None,
    survey: Any = None,
    picks: Any = None,
    bed_types: str = BED_TYPES,
    stress_azimuth: float | None = None,
    fault_strike: float | None = None,
    length: float = 10,
    tolerance: float = 15,
    min_anisotropy: float = Quality.min_anisotropy,
    min_energy_difference: float = Quality.min_energy_difference,
    max_cross_energy: float = Quality.max_cross_energy,
    columns: Columns = None,
    figures: bool = True,
    figure_format: str = "png",
) -> Report:
    """Tell stress from structure in a well, and find SHmax, as ``anisotropy borehole`` does.

    Parameters
    ----------
    log : path or DataFrame, optional
        A LAS file or a table with a fast shear azimuth.
    survey : path or DataFrame, optional
        Depth, inclination and azimuth.
    picks : path or DataFrame, optional
        An image log's depth, dip_direction, dip and type.
    bed_types : str
        Words that mark a pick's type as a bed, with commas between them.
    stress_azimuth, length, tolerance
        As in `borehole.verdicts`.
    fault_strike : float, optional
        For SHmax's angle to a fault.
    min_anisotropy, min_energy_difference, max_cross_energy : float
        The thresholds of `borehole.Quality`, in percent.
    columns : dict or list of str, optional
        The column for a role, as ``{"depth_ft": "Teufe"}`` or ``["depth_ft=Teufe"]``.
    out : path, optional
        A folder for the results. Without it, nothing is written.
    figures : bool, default: True
        Whether the figures are written to `out` too.
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of the figures that are written.

    Returns
    -------
    Report
        With the tables "intervals" and "stress" for a log, and "fracture_counts",
        "fracture_picks" and "fracture_sets" for picks of fractures.
    """
    rules = Quality(
        min_anisotropy=min_anisotropy,
        min_energy_difference=min_energy_difference,
        max_cross_energy=max_cross_energy,
    )
    options: dict[str, Any] = {
        "bed_types": ",".join(map(str, repeated(bed_types))),
        "stress_azimuth": stress_azimuth,
        "fault_strike": None if fault_strike is None else number("fault_strike", fault_strike),
        "length": length,
        "tolerance": tolerance,
    }
    tables = {"log": source(log), "survey": source(survey), "picks": source(picks)}
    results = [] if log is None else ["intervals.csv", "stress.csv"]
    inputs = Inputs(columns)
    with claimed(out, "borehole", results, tables, figure_format) as folder:
        report = _analyse(log, survey, picks, inputs, rules=rules, **options)
        return finished(
            report, folder, tables | options | dataclasses.asdict(rules), figures, inputs
        )
