"""Shear-wave picks, from a table, QuakeML or SAC headers."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from .._formats.seismograms import Segment
from .places import EVENT_NAMES, STATION_NAMES, event_name, load_xml
from .table import Column, read_table
from .values import format_time

_COLUMNS = [
    Column(EVENT_NAMES, "text", required=True),
    Column(STATION_NAMES, "text", required=True),
    Column("phase phase_hint phase_type phase_name pha wave type", "text", required=True),
    Column("time pick_time arrival_time phase_time datetime timestamp arrival pick", "time", True),
    Column("date pick_date", "text"),
    Column("network net network_code", "text"),
    Column("location loc location_code", "text"),
    Column("channel cha chan channel_code", "text"),
    Column("polarization polarisation source_polarization", "angle"),
]
# Phases whose last leg is a shear wave, and those of them that the core has polarised.
_SHEAR = re.compile(r"S(G|B|N|\*|H|V|1|DIFF?)?|[PSKICM]*S(AC|DF|AB|BC)?")
_FROM_CORE = re.compile(r".*KS(AC|DF|AB|BC)?")
_LOCAL = re.compile(r"S[GBNHV1*]?")


class Pick(NamedTuple):
    """`station` is as given; `codes` are network, station, location and channel, "" for any."""

    event: str
    station: str
    phase: str
    time: int | None
    codes: tuple[str, str, str, str]
    polarization: float = math.nan


def is_shear(phase: str) -> bool:
    return bool(_SHEAR.fullmatch(phase.upper()))


def is_from_core(phase: str) -> bool:
    return bool(_FROM_CORE.fullmatch(phase.upper()))


def is_direct(phase: str) -> bool:
    return bool(_LOCAL.fullmatch(phase.upper()))


def _from_table(source: Any) -> Iterator[Pick]:
    table = read_table(source, _COLUMNS, "picks")
    table.require_filled("event", "station", "phase")
    extras = [table.texts(name) for name in ("network", "location", "channel")]
    polarization = table.numbers("polarization")
    known: dict[tuple[str, ...], tuple[str, str, str, str]] = {}
    for row, (station, *given) in enumerate(zip(table["station"], *extras, strict=True)):
        net, sta, loc, cha, *_ = (
            [*station.split("."), "", ""] if "." in station else ["", station, "", ""]
        )
        codes = given[0] or net, sta, given[1] or loc, given[2] or cha
        angle = math.nan if math.isnan(polarization[row]) else float(polarization[row])
        event, phase, time = (table[name][row] for name in ("event", "phase", "time"))
        yield Pick(event, station, phase, time, known.setdefault(codes, codes), angle)


def _from_catalog(catalog: Any) -> Iterator[Pick]:
    for event in catalog:
        phases = {a.pick_id: a.phase for origin in event.origins for a in origin.arrivals}
        for pick in event.picks:
            where = pick.waveform_id
            if pick.evaluation_status == "rejected" or where is None:
                continue
            codes = (
                where.network_code or "",
                where.station_code or "",
                where.location_code or "",
                where.channel_code or "",
            )
            phase = phases.get(pick.resource_id) or pick.phase_hint or ""
            time = None if pick.time is None else pick.time.ns
            yield Pick(event_name(event), codes[1], phase, time, codes)


def read_picks(source: Any) -> tuple[list[Pick], set[str]]:
    """The shear-wave picks, and the names of the other phases that were passed over."""
    catalog = load_xml(source, "QuakeML")
    picks, others = [], set()
    for pick in _from_table(source) if catalog is None else _from_catalog(catalog):
        if is_shear(pick.phase):
            picks.append(pick)
        else:
            others.add(pick.phase)
    return picks, others


def sac_event(segment: Segment) -> str:
    """The event's name in a SAC header, or else its time."""
    header = segment.header
    return header.get("event") or format_time(header.get("origin", segment.start))[:19]


def sac_picks(segment: Segment) -> Iterator[Pick]:
    """Markers labelled with a shear phase. With none, a t0 without a label, where SAC puts S."""
    marks = [
        (name, re.sub(r"^[IE]?(S)[UD+\- ]?[0-4]?$", r"\1", label), time)
        for name, label, time in segment.header.get("picks", [])
    ]
    found = [(label, time) for _, label, time in marks if is_shear(label)]
    found = found or [("S", time) for name, label, time in marks if name == "t0" and not label]
    for phase, time in found:
        codes = segment.network, segment.station, "", ""
        yield Pick(sac_event(segment), segment.station, phase, time, codes)
