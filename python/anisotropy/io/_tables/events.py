"""Hypocentres and origin times: from tables, ObsPy's events or SAC headers."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from .columns import TIME_PARTS
from .layout import Layout
from .places import DEGREE_PARTS, Position, number, positions
from .table import Table
from .times import format_time

EVENTS = Layout(
    name="events",
    required="event",
    optional=f"event_latitude event_longitude {DEGREE_PARTS} north east event_depth elevation "
    f"origin_time {TIME_PARTS}",
    key="event",
)
_DEEPEST_KM = 800  # of any earthquake
_RANDOM = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


class Event(NamedTuple):
    position: Position = Position()
    time: int | None = None


def table_events(table: Table) -> Iterator[tuple[str, Event]]:
    table.require_filled("event")
    by_height = "event_depth" not in table and table.spelling("elevation") in ("elevation", "elev")
    places = positions(table, "event", -table["elevation"] if by_height else table["event_depth"])
    found = list(map(Event, places, table["origin_time"]))
    if not by_height:
        table.assume(event_depth="unknown")
    events: dict[str, Event] = {}
    for row, (name, event) in enumerate(zip(table["event"], found, strict=True)):
        first = events.setdefault(name, event)
        if first is not event and repr(first) != repr(event):
            table.fail(row, f"event {name} is listed again, with other values")
    return iter(events.items())


def preferred_origin(event: Any) -> Any:
    named = [each for each in event.origins if each.resource_id == event.preferred_origin_id]
    return next(iter(named or event.origins), None)


def obspy_event(event: Any) -> Event:
    if (origin := preferred_origin(event)) is None:
        return Event()
    place = Position(number(origin.latitude), number(origin.longitude), down=number(origin.depth))
    return Event(place, None if origin.time is None else origin.time.ns)


def _short_name(event: Any, is_stored: bool) -> tuple[str, str]:
    """A name, and what tells two events of that name apart."""
    identifier = str(event.resource_id)
    if not is_stored and _RANDOM.search(identifier):
        # ObsPy makes up a new identifier each time that it reads such a file.
        times = [obspy_event(event).time, *(pick.time.ns for pick in event.picks if pick.time)]
        nordic = getattr(event, "extra", {}).get("nordic_event_id", {}).get("value")
        time = next((format_time(each) for each in times if each is not None), identifier)
        return str(nordic or time), time
    if query := re.search(r"(?:eventid|evid)=([^&]+)", identifier, re.IGNORECASE):
        return query[1], identifier
    return identifier.rstrip("/").removesuffix("/event").rpartition("/")[2], identifier


def event_names(events: list[tuple[Any, bool]]) -> list[str]:
    """What catalogues call these events: the identifier's last part, unless two share that.

    With each event comes whether its format stores an identifier.
    """
    names = [_short_name(*each) for each in events]
    owners = defaultdict(set)
    for name, whole in names:
        owners[name].add(whole)
    return [name if len(owners[name]) == 1 else whole for name, whole in names]


def sac_origin(header: dict[str, Any], *, in_metres: bool = False) -> Event:
    """SAC has used both km and m for the depth."""
    depth = header.get("evdp", math.nan)
    down = depth if in_metres or depth > _DEEPEST_KM else 1000 * depth
    position = Position(header.get("evla", math.nan), header.get("evlo", math.nan), down=down)
    return Event(position, header.get("origin"))
