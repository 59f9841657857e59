"""The ray from an event to a sensor."""

import functools
import math
from typing import Any, NamedTuple

from ..io._tables.events import Event
from ..io._tables.picks import Pick, is_direct
from ..io._tables.places import Position
from ._task import Unmeasurable

# Beyond this, a straight ray is no guide, and TauP's is used.
_LOCAL_METRES = 1e6


class RayPath(NamedTuple):
    """NaN where unknown. `incidence` is from the vertical: over 90 for a ray from above."""

    back_azimuth: float = math.nan
    distance: float = math.nan
    incidence: float = math.nan
    length: float = math.nan
    travel_time: float = math.nan
    teleseismic: bool = False


@functools.cache
def _earth() -> Any:
    from obspy.taup import TauPyModel

    return TauPyModel("iasp91")


def _bearing(event: Position, station: Position) -> tuple[float, float]:
    from obspy.geodetics import gps2dist_azimuth, locations2degrees

    north, east = event.north - station.north, event.east - station.east
    if not math.isnan(north + east):
        return math.hypot(north, east), math.degrees(math.atan2(east, north)) % 360
    if math.isnan(sum(places := (*station[:2], *event[:2]))):
        return math.nan, math.nan
    if locations2degrees(*places) > 179:
        raise Unmeasurable("no_geometry", "the event is at the antipode, which has no back-azimuth")
    distance, azimuth, _ = gps2dist_azimuth(*places)
    return distance, azimuth % 360


def _first_arrival(phase: str, event: Position, station: Position) -> Any:
    from obspy.geodetics import locations2degrees

    degrees = locations2degrees(*station[:2], *event[:2])
    if math.isnan(degrees + event.down):
        return None
    names = ["s", "S"] if is_direct(phase) else [{"SCS": "ScS"}.get(phase.upper(), phase)]
    if phase.islower():
        names = [name.upper() if "k" in name else name for name in names]
    try:
        arrivals = _earth().get_travel_times(max(event.down, 0) / 1000, degrees, names)
    except ValueError:  # a name that TauP cannot parse
        return None
    return arrivals[0] if arrivals else None


def ray_path(pick: Pick, event: Event, station: Position, back_azimuth: float) -> RayPath:
    """`back_azimuth` serves where the positions are not known."""
    distance, azimuth = _bearing(event.position, station)
    far = not is_direct(pick.phase) or distance > _LOCAL_METRES
    path = RayPath(back_azimuth if math.isnan(azimuth) else azimuth, distance, teleseismic=far)
    if far or pick.time is None:
        arrival = _first_arrival(pick.phase, event.position, station)
        if arrival is not None:
            path = path._replace(incidence=arrival.incident_angle, travel_time=arrival.time)
    if far:
        return path
    rise = event.position.down - station.down
    return path._replace(
        incidence=math.degrees(math.atan2(distance, rise)), length=math.hypot(distance, rise)
    )


def arrival_time(pick: Pick, event: Event, path: RayPath) -> int:
    if pick.time is not None:
        return pick.time
    if event.time is None or math.isnan(path.distance + event.position.down):
        raise Unmeasurable(
            "no_pick_time",
            "give the pick a time, or the event an origin and the station a position",
        )
    if math.isnan(path.travel_time):
        raise Unmeasurable("no_arrival", f"TauP finds no {pick.phase} at this distance")
    return event.time + 1000 * round(1e6 * path.travel_time)
