"""One station as a whole: the check of its sensors, the screening of its rows, and its layers."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from .._arguments import Array
from ..io._tables.picks import is_from_core
from ..splitting._core_phases import FEWEST_FOR_TWO, CoreFit, fit_core
from ..splitting._intensity import fit_sinusoid, intensity
from ..splitting._joint import CLAIMED, UNRESOLVED, Layers, Station
from ..splitting._misfit import LOWER_DELAY, LOWER_FAST, UPPER_DELAY, UPPER_FAST
from ..splitting._pooled import Pooled, dissenting, pool
from ._arrivals import Arrivals, Entry, core_arrivals, is_usable, other_arrivals
from ._orientation import Stay, orientation_row, stay_at, stays_of
from ._settings import Settings
from ._task import Correction, Row

_AT_EDGE = 0.97  # of the longest delay
_MANY = 0.25  # of the records
_DISPERSED = 4.0  # times the scatter that the noise explains


@dataclass(frozen=True, kw_only=True)
class Wishes:
    stack: bool
    two_layers: bool
    orient: bool


@dataclass
class Findings:
    """`changes` and `corrections` are for rows, by their positions. The rest is for figures."""

    station: str
    summary: Row = field(default_factory=dict)
    changes: dict[int, Row] = field(default_factory=dict)
    corrections: dict[int, Correction] = field(default_factory=dict)
    period: float = math.nan
    layers: list[tuple[float, float]] = field(default_factory=list)  # the best, from below
    is_ambiguous: bool = False  # other pairs of layers fit too
    intensities: Array | None = None  # rows of back-azimuth, intensity and error
    surface: tuple[Array, Array, Array] | None = None  # delays, directions and the cost's rise


def _layer_cells(name: str, fit: Layers, fast: int, delay: int) -> Row:
    return {
        f"{name}_fast_deg": fit.model[fast],
        f"{name}_delay_s": fit.model[delay],
        f"{name}_fast_error_deg": fit.errors[fast],
        f"{name}_delay_error_s": fit.errors[delay],
    }


def _stack_row(cells: Row, count: int, *, is_split: bool, at_edge: bool, remarks: list[str]) -> Row:
    if not is_split:
        nulls = "no splitting is resolved: the records are nulls, or too weak"
        note = f"no single layer is resolved: {'; '.join(remarks)}" if remarks else nulls
        return {"stack_count": count, "stack_note": note}
    notes = [*remarks]
    if 2 * cells["stack_fast_error_deg"] > UNRESOLVED:
        notes.append("other directions fit too")
    if at_edge:
        notes.append("the delay is the longest that was tried")
    more = {"stack_at_edge": at_edge, "stack_count": count, "stack_note": "; ".join(notes) or None}
    return cells | more


def _layers_row(one: Layers | None, two: Layers | None, count: int) -> Row:
    if one is None or two is None:
        note = f"two layers need {FEWEST_FOR_TWO} usable records, and there are {count}"
        return {"layers_note": note}
    note = ""
    if two.p_value >= CLAIMED:
        note = "one layer explains the records as well, so that two are not resolved"
    elif two.ambiguous:
        note = "a second layer is needed, but the two are not resolved: other pairs fit too"
    row = _layer_cells("lower", two, LOWER_FAST, LOWER_DELAY)
    row |= _layer_cells("upper", two, UPPER_FAST, UPPER_DELAY)
    return row | {
        "layers_misfit": two.misfit,
        "layers_one_layer_misfit": one.misfit,
        "layers_p_value": two.p_value,
        "layers_ambiguous": bool(note),
        "layers_count": count,
        "layers_note": note or None,
    }


def _add_core_layers(found: Findings, fit: CoreFit, wishes: Wishes) -> None:
    one = fit.one
    two = fit.two
    count = len(fit.station.misfit.counts)
    remarks = []
    if two and two.p_value < CLAIMED:
        found.layers = [(two.model[0], two.model[1]), (two.model[2], two.model[3])]
        found.is_ambiguous = two.ambiguous
        found.summary["layers_note"] = "a second layer is needed: --two-layers gives both"
        remarks.append("two layers fit better, so that one is only apparent")
    elif one.p_value < CLAIMED:
        found.layers = [(one.model[0], one.model[1])]
    if one.dispersion > _DISPERSED and not remarks:
        remarks.append("the records disagree far beyond their noise")
    if wishes.stack:
        found.summary |= _stack_row(
            _layer_cells("stack", one, LOWER_FAST, LOWER_DELAY),
            count,
            is_split=one.p_value < CLAIMED,
            at_edge=bool(one.model[LOWER_DELAY] > _AT_EDGE * fit.station.longest),
            remarks=remarks,
        )
        found.surface = fit.station.surface(one)
    if wishes.two_layers:
        found.summary |= _layers_row(one, two, count)


def _second_group(arrivals: Arrivals, pooled: Pooled) -> list[str]:
    """A remark, where many records agree with each other against the answer."""
    others = dissenting(arrivals.likelihoods, pooled)
    count = len(arrivals.likelihoods)
    if (
        len(others) < max(3, _MANY * count)
        or not (rival := pool(others, arrivals.longest)).is_split
    ):
        return []
    layer = f"{rival.fast:.0f}° and {rival.delay:.2g} s"
    return [f"{len(others)} of the {count} records rule this out, and fit {layer} best"]


def _add_other_layers(found: Findings, arrivals: Arrivals, wishes: Wishes) -> None:
    pooled = pool(arrivals.likelihoods, arrivals.longest)
    count = len(arrivals.spectra)
    turn, stretch = pooled.scatter
    found.layers = [(pooled.fast, pooled.delay)] if pooled.is_split else []
    if wishes.stack:
        cells = {
            "stack_fast_deg": pooled.fast,
            "stack_delay_s": pooled.delay,
            "stack_fast_error_deg": pooled.fast_error,
            "stack_delay_error_s": pooled.delay_error,
        }
        scatter = f"the records scatter by about {turn:g}° in direction and {stretch:.0%} in delay"
        is_scattered = pooled.is_split and count >= FEWEST_FOR_TWO and (turn or stretch)
        remarks = [scatter] if is_scattered else []
        remarks += _second_group(arrivals, pooled) if pooled.is_split else []
        nulls = sum(entry.row["grade"] == "N" for entry in arrivals.entries)
        if pooled.is_split and nulls > count / 2:
            remarks.append("most records are nulls, so that the delay is less sure than its error")
        found.summary |= _stack_row(
            cells,
            count,
            is_split=pooled.is_split,
            at_edge=pooled.at_edge,
            remarks=remarks,
        )
        found.surface = pooled.surface
    if not wishes.two_layers:
        return
    one = two = None
    if count >= FEWEST_FOR_TWO:
        station = Station(arrivals.spectra, period=arrivals.period, longest=arrivals.longest)
        one = station.one_layer()
        two = station.two_layers(one)
        # Records that agree with each other need no second layer, whatever it does for their coda.
        two = two if pooled.is_split and (turn or stretch) else replace(two, p_value=1.0)
    found.summary |= _layers_row(one, two, count)


def _screen(found: Findings, entry: Entry, note: str) -> None:
    if not entry.row.get("final") and not entry.row.get("screened"):
        found.changes[entry.position] = {"grade": "D", "note": note}


def _add_sensors(found: Findings, stays: list[Stay], entries: list[Entry], orient: bool) -> None:
    found.summary |= orientation_row(stays, oriented=orient)
    for entry in entries:
        stay, is_between = stay_at(stays, entry.row)
        if stay is None or entry.row["frame"] == "sensor":
            continue
        if is_between:
            _screen(found, entry, "the sensor changed at about this time")
        elif orient and stay.is_firm:
            found.corrections[entry.position] = stay.correction
        elif stay.is_spoiling:
            _screen(found, entry, f"the sensor is {stay.fault}: see --orient")


def _add_intensities(found: Findings, fit: CoreFit) -> None:
    kept = [each for each, stray in zip(fit.spectra, fit.strays, strict=True) if math.isnan(stray)]
    rows = [(each.polarization, *intensity(each, fit.turn(each.sensor)[0])) for each in kept]
    found.intensities = np.array(rows).reshape(-1, 3)
    sinusoid = fit_sinusoid(*found.intensities.T)
    found.summary |= {
        "intensity_fast_deg": sinusoid.fast,
        "intensity_delay_s": sinusoid.delay,
        "intensity_fast_error_deg": sinusoid.fast_error,
        "intensity_delay_error_s": sinusoid.delay_error,
    }


def _core(found: Findings, arrivals: Arrivals, entries: list[Entry], orient: bool) -> CoreFit:
    fit = fit_core(
        arrivals.spectra,
        [entry.row["instrument"] for entry in arrivals.entries],
        vouched=[bool(entry.row.get("final")) for entry in arrivals.entries],
        period=arrivals.period,
        longest=arrivals.longest,
    )
    found.period = arrivals.period
    _add_sensors(found, stays_of(fit, arrivals.entries), entries, orient)
    for entry, angle in zip(arrivals.entries, fit.strays, strict=True):
        if not math.isnan(angle):
            _screen(found, entry, f"the wave is polarised {abs(angle):.0f}° from its back-azimuth")
    _add_intensities(found, fit)
    return fit


def has_core_phase(row: Row) -> bool:
    return is_from_core(row["phase"]) and "back_azimuth_deg" in row and is_usable(row)


def fit_station(settings: Settings, wishes: Wishes, batch: tuple[str, list[Entry]]) -> Findings:
    """Core phases and others are not mixed: the layers are those of whichever are more."""
    found = Findings(batch[0])
    entries = sorted(batch[1], key=lambda entry: entry.row["time"])
    core = core_arrivals([entry for entry in entries if has_core_phase(entry.row)], settings)
    fit = _core(found, core, entries, wishes.orient) if core.spectra else None
    others = [
        entry._replace(task=entry.task._replace(correction=found.corrections.get(entry.position)))
        for entry in entries
        if is_usable(entry.row)
        and not has_core_phase(entry.row)
        and entry.position not in found.changes
    ]
    if wishes.stack:
        found.summary |= {"stack_count": 0, "stack_note": "no record is usable"}
    if wishes.two_layers:
        found.summary |= _layers_row(None, None, 0)
    if fit and len(core.spectra) >= len(others):
        if np.isnan(fit.strays).any():
            _add_core_layers(found, fit, wishes)
    elif (wishes.stack or wishes.two_layers) and (own := other_arrivals(others, settings)).spectra:
        _add_other_layers(found, own, wishes)
    return found
