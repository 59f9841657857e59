"""The ray from an event to a sensor."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..io._tables.events import Event
from ..io._tables.picks import Pick, is_direct, is_from_core
from ..io._tables.places import Position
from ._bending import first_ray
from ._earth import first_arrival
from ._task import Unmeasurable

# Beyond this, a straight ray is no guide, and TauP's is used.
_LOCAL_METRES = 1e6
# These are polarised by the source, and are often larger than a core phase.
INTERFERING = ("S", "Sdiff", "ScS", "sS")
CORE_PULSE = 20.0  # seconds after its predicted time, within which a core phase has passed
_OTHER_CORE = ("SKS", "SKKS", "PKS")
_NEIGHBOURLY = 120.0  # seconds


class RayPath(NamedTuple):
    """NaN where unknown. `incidence` is from the vertical: over 90 for a ray from above."""

    back_azimuth: float = math.nan
    distance: float = math.nan
    incidence: float = math.nan
    length: float = math.nan
    travel_time: float = math.nan
    teleseismic: bool = False
    neighbours: tuple[
        tuple[str, float], ...
    ] = ()  # other phases, and their seconds after a core one


def _arc(event: Position, station: Position) -> float:
    """Degrees on a sphere. ObsPy's function for arrays takes ten times as long on one pair."""
    first = math.radians(station.latitude)
    second = math.radians(event.latitude)
    turn = math.radians(event.longitude - station.longitude)
    north = math.cos(first) * math.sin(second) - math.sin(first) * math.cos(second) * math.cos(turn)
    up = math.sin(first) * math.sin(second) + math.cos(first) * math.cos(second) * math.cos(turn)
    return math.degrees(math.atan2(math.hypot(north, math.cos(second) * math.sin(turn)), up))


def _bearing(event: Position, station: Position) -> tuple[float, float]:
    from obspy.geodetics import gps2dist_azimuth

    north, east = event.north - station.north, event.east - station.east
    if not math.isnan(north + east):
        return math.hypot(north, east), math.degrees(math.atan2(east, north)) % 360
    if math.isnan(sum(places := (*station[:2], *event[:2]))):
        return math.nan, math.nan
    if _arc(event, station) > 179:
        raise Unmeasurable("no_geometry", "the event is at the antipode, which has no back-azimuth")
    distance, azimuth, _ = gps2dist_azimuth(*places)
    return distance, azimuth % 360


def _taup_names(phase: str) -> list[str]:
    if is_direct(phase):
        return ["s", "S"]
    name = {"SCS": "ScS", "SDIFF": "Sdiff"}.get(phase.upper(), phase)
    return [name.upper() if name.islower() and "k" in name else name]


def _through_earth(path: RayPath, pick: Pick, event: Position, station: Position) -> RayPath:
    degrees = _arc(event, station)
    own = first_arrival(_taup_names(pick.phase), event.down, degrees)
    path = path._replace(incidence=own.incidence, travel_time=own.time)
    if not is_from_core(pick.phase) or math.isnan(own.time):
        return path
    times = {
        name: first_arrival([name], event.down, degrees).time - own.time
        for name in (*INTERFERING, *_OTHER_CORE)
        if name != pick.phase.upper()
    }
    return path._replace(
        neighbours=tuple((n, t) for n, t in times.items() if abs(t) < _NEIGHBOURLY)
    )


def _local(path: RayPath, phase: str, event: Position, station: Position, profile: Any) -> RayPath:
    rise = event.down - station.down
    if profile is None or math.isnan(rise + path.distance):
        incidence = math.degrees(math.atan2(path.distance, rise))
        return path._replace(incidence=incidence, length=math.hypot(path.distance, rise))
    crustal = phase.upper() in ("SG", "SB", "S*")
    ray = first_ray(np.array(profile), event.down, station.down, path.distance, crustal=crustal)
    return path._replace(incidence=ray.incidence, length=ray.length, travel_time=ray.time)


def ray_path(
    pick: Pick, event: Event, station: Position, back_azimuth: float, profile: Any = None
) -> RayPath:
    """`back_azimuth` serves where the positions are not known. The pick's own angles come first."""
    distance, azimuth = _bearing(event.position, station)
    far = not is_direct(pick.phase) or distance > _LOCAL_METRES
    known = (pick.back_azimuth % 360, azimuth, back_azimuth)
    azimuth = next((each for each in known if not math.isnan(each)), math.nan)
    path = RayPath(azimuth, distance, teleseismic=far)
    if far or (pick.time is None and profile is None):
        path = _through_earth(path, pick, event.position, station)
    if not far:
        path = _local(path, pick.phase, event.position, station, profile)
    return path if math.isnan(pick.incidence) else path._replace(incidence=pick.incidence)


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
