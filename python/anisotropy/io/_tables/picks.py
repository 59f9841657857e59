"""Shear-wave picks, from a table, ObsPy's events or SAC headers."""

import itertools
import math
import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from .._formats.seismograms import Segment
from .._formats.units import key
from .columns import TIME_PARTS
from .events import preferred_origin
from .layout import Layout
from .stations import Codes, row_codes
from .table import Table
from .times import format_time
from .titles import parted

_WIDE_PHASES = "P Pg Pn S Sg Sn Sb SKS SKKS PKS ScS"
_PHASES = {key(name): name for name in _WIDE_PHASES.split()}
_TIME_OF_PHASE = re.compile(
    r"(?:t|time|pick|arrival|picktime|arrivaltime)?({})(?:wave)?(?:arrival|arr|pick|onset)?"
    r"(?:time|sec|seconds)?(?:utc)?".format("|".join(_PHASES))
)
# Phases whose last leg is a shear wave, and those of them that the core has polarised.
_SHEAR = re.compile(r"S(G|B|N|\*|H|V|1|DIFF?)?|[PSKICM]*S(AC|DF|AB|BC)?")
_FROM_CORE = re.compile(r".*KS(AC|DF|AB|BC)?")
_LOCAL = re.compile(r"S[GBNHV1*]?")


class Pick(NamedTuple):
    """`event` is "" for none. `station` is as given, and each of `codes` is "" for any."""

    event: str
    station: str
    phase: str
    time: int | None
    codes: Codes
    polarization: float = math.nan
    back_azimuth: float = math.nan
    incidence: float = math.nan


def is_shear(phase: str) -> bool:
    return bool(_SHEAR.fullmatch(phase.upper()))


def is_from_core(phase: str) -> bool:
    return bool(_FROM_CORE.fullmatch(phase.upper()))


def is_direct(phase: str) -> bool:
    return bool(_LOCAL.fullmatch(phase.upper()))


def _phase_column(title: str, found: Collection[str]) -> tuple[dict[str, str], str] | None:
    name, unit = parted(title)
    if not (match := _TIME_OF_PHASE.fullmatch(key(name))):
        return None
    return {"phase": _PHASES[match[1]]}, f"pick_time ({unit})" if unit else "pick_time"


PICKS = Layout(
    name="picks",
    required="station phase pick_time|second",
    optional=f"event network location channel polarization back_azimuth incidence {TIME_PARTS}",
    key="event station phase",
    per_sheet=lambda names: "phase" if all(key(name) in _PHASES for name in names) else "",
    spread=_phase_column,
)


def phase_name(label: str) -> str:
    """A phase without the letter for its onset, as in iS and ESg."""
    return re.sub(r"^[IEie](?=[SP])", "", label.strip())


def table_picks(table: Table, event: str = "") -> tuple[list[Pick], set[str]]:
    """The shear picks, and the other phases. `event` is for a table that names none."""
    table.require_filled("station", "phase")
    phases = {label: phase_name(label) for label in set(table["phase"])}
    shear = {label for label, phase in phases.items() if is_shear(phase)}
    kept = list(map(shear.__contains__, table["phase"]))
    # An empty time asks for a predicted one, but not where the table has a place for every phase.
    if "phase" in table.labels or table.program:
        kept = [k and time is not None for k, time in zip(kept, table["pick_time"], strict=True)]

    def chosen(column: list[Any]) -> Iterator[Any]:
        return itertools.compress(column, kept)

    def angles(name: str) -> list[float]:
        if name not in table:
            return [math.nan] * sum(kept)
        return [math.nan if math.isnan(x) else x for x in table[name][kept].tolist()]

    events = table["event"] if "event" in table else [event] * len(table)
    rows = zip(
        ("" if name == "-1" else name for name in chosen(events)),  # an associator's "none"
        chosen(table["station"]),
        map(phases.__getitem__, chosen(table["phase"])),
        chosen(table["pick_time"]),
        chosen(row_codes(table)),
        *map(angles, ("polarization", "back_azimuth", "incidence")),
        strict=True,
    )
    return list(map(Pick._make, rows)), {
        phase for label, phase in phases.items() if label not in shear
    }


def obspy_picks(event: Any, name: str) -> Iterator[Pick]:
    """The picks of the preferred origin, with its names for their phases.

    A pick that no origin uses counts too, unless that origin, or an analyst, has a like one.
    """
    origin = preferred_origin(event)
    phases = {str(each.pick_id): each.phase for each in (origin.arrivals if origin else ())}
    elsewhere = {str(a.pick_id): a.phase for each in event.origins for a in each.arrivals}
    found = []
    for pick in event.picks:
        where = pick.waveform_id
        identifier = str(pick.resource_id)
        if pick.evaluation_status == "rejected" or where is None:
            continue
        if phases and identifier in elsewhere and identifier not in phases:
            continue
        given = where.network_code, where.station_code, where.location_code, where.channel_code
        network, station, location, channel = ((code or "").strip("? ") for code in given)
        phase = phase_name(
            phases.get(identifier) or elsewhere.get(identifier) or pick.phase_hint or ""
        )
        time = None if pick.time is None else pick.time.ns
        own = Pick(name, station, phase, time, (network, station, location, channel))
        found.append((own, (identifier in phases, pick.evaluation_mode == "manual")))

    def arrival(pick: Pick) -> tuple[str, str]:
        return pick.station, "S" if is_direct(pick.phase) else pick.phase

    best = {arrival(pick): rank for pick, rank in sorted(found, key=lambda each: each[1])}
    return (pick for pick, rank in found if rank[0] or rank == best[arrival(pick)])


def sac_event(segment: Segment) -> str:
    """The event's name in a SAC header, or else its time."""
    header = segment.header
    return header.get("event") or format_time(header.get("origin", segment.start))[:19]


def sac_picks(segment: Segment, marker: str | None) -> Iterator[Pick]:
    """Markers labelled with a shear phase. With none, a t0 without a label, where SAC puts S.

    A `marker` that the user has named is the only one, and is S unless it has a shear label.
    """
    marks = [
        (
            name,
            re.sub(r"^(S[gbnGBN]?)[UDC+\-_ ]?(?:[0-4]|(?i:pick))?$", r"\1", phase_name(label)),
            time,
        )
        for name, label, time in segment.header.get("picks", [])
        if marker in (None, name)
    ]
    found = [(label, time) for _, label, time in marks if is_shear(label)]
    found = found or [
        ("S", time) for name, label, time in marks if marker or (name == "t0" and not label)
    ]
    for phase, time in found:
        codes = segment.network, segment.station, "", ""
        yield Pick(sac_event(segment), segment.station, phase, time, codes)
