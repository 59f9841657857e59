"""The picks of a run, each with the files and metadata that it depends on."""

import hashlib
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from .. import __version__
from ..io._formats.seismograms import Segment
from ..io._tables.events import Event, sac_origin
from ..io._tables.picks import Pick, is_direct, sac_event, sac_picks
from ..io._tables.review import Verdict
from ..io._tables.stations import Sensor
from ._index import READER, Index
from ._row import figure_name
from ._settings import Settings
from ._task import Source, Task

# Every shear phase that is used for splitting arrives this soon after the origin.
_TRAVEL = 2700 * 10**9
_SAME = 3 * 10**9  # by which two catalogues may differ on an origin time


def header_picks(index: Index, marker: str | None) -> list[Pick]:
    """The components of a record may each carry its pick."""
    picks: dict[tuple[object, ...], Pick] = {}
    for segment in index.with_headers():
        for pick in sac_picks(segment, marker):
            second = (pick.time or 0) // 10**9
            named = segment.header["event"]
            keys = [(pick.codes, pick.phase, named, second + step) for step in (0, -1, 1)]
            if not any(key in picks for key in keys):
                picks[keys[0]] = pick
    return list(picks.values())


def unpicked(
    index: Index, phase: str, picks: list[Pick], events: dict[str, Event]
) -> Iterator[Pick]:
    """A pick with no time, for each event and station that has a record but no such pick."""
    done = {(pick.event, pick.codes[1]) for pick in picks if pick.phase.upper() == phase.upper()}
    # A QuakeML event is listed under two names, the short one first.
    names = {id(event): name for name, event in reversed(events.items())}
    for name in reversed(names.values()):
        time = events[name].time
        for station in index.stations:
            if time is not None and (name, station) not in done:
                sources = index.between(station, time, time + _TRAVEL)
                for network in sorted({source.segment.network for source in sources}):
                    yield Pick(name, station, phase, None, (network, station, "", ""))


def header_events(index: Index) -> dict[str, Event]:
    segments = (segment for segment in index.with_headers() if "origin" in segment.header)
    return {sac_event(segment): sac_origin(segment.header) for segment in segments}


def unused_records(index: Index, picks: list[Pick], events: dict[str, Event]) -> list[str]:
    """The SAC records that no pick, marked or predicted, falls in."""
    times: dict[str, list[int]] = defaultdict(list)
    predicted = {(pick.event, pick.codes[1]) for pick in picks if pick.time is None}
    for pick in picks:
        if pick.time is not None:
            times[pick.codes[1]].append(pick.time)
    origins = sorted((each.time, name) for name, each in events.items() if each.time is not None)
    for each in times.values():
        each.sort()
    names: dict[str, None] = {}
    for segment in index.with_headers():
        own = times[segment.station]
        is_picked = bisect(own, segment.start - 1) < bisect(own, segment.end)
        first = bisect(origins, (segment.start - _TRAVEL,))
        last = bisect(origins, (segment.end,))
        is_predicted = any((name, segment.station) in predicted for _, name in origins[first:last])
        if "picks" in segment.header and not is_picked and not is_predicted:
            names[f"{sac_event(segment)} at {segment.station}"] = None
    return list(names)


def _joined(sources: list[Source], time: int, core: int, slack: int) -> list[Source]:
    """The segments near the pick, and those that follow on from them. Other events' stay out."""
    kept = []
    for code in sorted({source.segment[:4] for source in sources}):
        low, high = time - core, time + core
        own = [source for source in sources if source.segment[:4] == code]
        near = [s for s in own if s.segment.end >= low and s.segment.start <= high]
        while near:
            kept += near
            own = [source for source in own if source not in near]
            low = min(low, *(source.segment.start - slack for source in near))
            high = max(high, *(source.segment.end + slack for source in near))
            near = [s for s in own if s.segment.end >= low and s.segment.start <= high]
    return kept


def _is_cut_for(segment: Segment, pick: Pick, event: Event) -> bool:
    """Whether a SAC header names this event, or has its origin time."""
    if not pick.event or "picks" not in segment.header:
        return False
    origin = segment.header.get("origin")
    is_then = origin is not None and event.time is not None and abs(origin - event.time) < _SAME
    return is_then or sac_event(segment) == pick.event


def _task(
    index: Index, settings: Settings, pick: Pick, event: Event, sensors: list[Sensor]
) -> Task:
    network, station, _, _ = pick.codes
    time = event.time if pick.time is None else pick.time
    if time is None:
        return Task(pick, event, [], [], (0, 0))
    if station not in index.stations:
        return Task(pick, event, [], [], (time, time + 1))
    rate = index.stations[station][1]
    # The distance is not known yet, and a direct S may come from far away.
    kinds = (
        (False, True)
        if event.position.known and is_direct(pick.phase)
        else (not is_direct(pick.phase),)
    )
    reach = round(1e9 * max(settings.reach(rate, far) for far in kinds))
    span = time - reach, time + reach + (_TRAVEL if pick.time is None else 0)
    sources = [
        s
        for s in index.between(station, *span)
        if not network or s.segment.network in (network, "")
    ]
    sources = [s for s in sources if _is_cut_for(s.segment, pick, event)] or sources
    if pick.time is not None and sources:
        rate = max(source.segment.rate for source in sources)
        core = settings.core(rate, kinds[0])
        slack = settings.reach(rate, kinds[0]) / 20 + 2 / index.stations[station][1]
        sources = _joined(sources, time, round(1e9 * core), round(1e9 * slack))
    current = [sensor for sensor in sensors if sensor.start <= span[1] and sensor.end >= span[0]]
    # An epoch of another time shows that the file was meant to describe this sensor.
    if not any(sensor.channel for sensor in current):
        current += [sensor for sensor in sensors if sensor.channel][:1]
    return Task(pick, event, current or sensors[:1], sources, span)


def tasks(
    index: Index,
    settings: Settings,
    picks: Iterable[Pick],
    events: dict[str, Event],
    stations: dict[str, list[Sensor]],
    verdicts: dict[int, Verdict],
) -> Iterator[tuple[str, str, Task]]:
    """Each pick's fingerprint, figure name and task. A row stands while its fingerprint does."""
    common = f"{__version__} {READER} {settings.identity()}"
    for position, pick in enumerate(picks):
        event = events.get(pick.event, Event())
        sensors = stations.get(pick.codes[1], [])
        verdict = verdicts.get(position)
        task = _task(index, settings.of(verdict), pick, event, sensors)
        if verdict:
            task = task._replace(window=verdict.window, band=verdict.band)
        files = sorted({source[1:5] for source in task.sources})
        yield _keyed(task, common, task[:3], files, task.window, task.band)


def _keyed(task: Task, *causes: object) -> tuple[str, str, Task]:
    fingerprint = hashlib.sha256(ascii(causes).encode()).hexdigest()[:32]
    return fingerprint, figure_name(task.pick, fingerprint), task


def changed(fingerprint: str, task: Task, **fields: Any) -> tuple[str, str, Task]:
    return _keyed(task._replace(**fields), fingerprint, fields)
