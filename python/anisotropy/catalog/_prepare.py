"""From one instrument's files to the two components that are measured."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import splitting
from .._arguments import Array
from ..geometry import line, rotate_pair, transverse_axes
from ..io._tables.events import Event, sac_origin
from ..io._tables.picks import Pick, is_from_core
from ..io._tables.stations import Sensor
from ._instrument import Instrument, select
from ._path import CORE_PULSE, RayPath, arrival_time, ray_path
from ._record import Reader, Record, assemble
from ._settings import Settings
from ._task import Task, Unmeasurable


@dataclass
class Prepared:
    """Times are seconds after the first sample, but for `time`, the given pick's in ns."""

    record: Record
    sensor: Sensor
    path: RayPath
    time: int
    frame: str
    axes: Array  # the directions of the two components
    motion: Array
    pick: float
    polarization: float  # from the first component, and NaN where it is not known
    layer: tuple[float, float] | None
    faded: float  # seconds after the pick from which a later phase is faded out, or NaN
    doubts: list[str]  # about the metadata

    @property
    def layer_delay(self) -> float:
        return self.layer[1] if self.layer else 0


_HORIZONTAL = np.eye(3)[:2]
_FADE = 6.0  # seconds
_FAINT = 0.01
_FASTEST_SHEAR = 7500.0  # m/s, over that of the lower mantle


def _axes(path: RayPath, frame: str) -> Array:
    if frame != "ray":
        return _HORIZONTAL
    if math.isnan(path.back_azimuth + path.incidence):
        raise Unmeasurable("no_geometry", "the ray frame needs the event's and station's positions")
    return transverse_axes(line(path.back_azimuth, 90 - path.incidence))


def _in_plane(azimuth: float, axes: Array) -> float:
    """The angle from the first component of the line that has this azimuth."""
    turn = math.radians(azimuth)
    across = axes @ (-math.sin(turn), math.cos(turn), 0.0)
    return math.degrees(math.atan2(-across[0], across[1]))


def _polarization(pick: Pick, path: RayPath, axes: Array) -> float:
    azimuth = pick.polarization
    if math.isnan(azimuth) and is_from_core(pick.phase):
        azimuth = path.back_azimuth
    return math.nan if math.isnan(azimuth) else _in_plane(azimuth, axes)


def _known_layer(
    settings: Settings, sensor: Sensor, axes: Array
) -> tuple[float, float, float] | None:
    """Its azimuth and delay, and its fast direction as an angle between the two components."""
    own = sensor.layer_fast, sensor.layer_delay
    layer = settings.remove_layer if math.isnan(sum(own)) else own
    if layer is None:
        return None
    return *layer, _in_plane(layer[0], axes)


def _refined(record: Record, motion: Array, reach: float) -> float:
    reach = max(reach, 2 / record.rate)
    pick = float(
        splitting.refine_pick(motion[0], motion[1], record.rate, pick=record.pick, reach=reach)
    )
    return record.pick if math.isnan(pick) else pick


def _faded(motion: Array, rate: float, time: float) -> Array:
    """So that no method takes a later wave for the core phase. Zeros would look like a gap."""
    share = np.clip((np.arange(motion.shape[1]) / rate - time) / _FADE + 0.75, 0, 1)
    return motion * (_FAINT + (1 - _FAINT) * np.cos(np.pi / 2 * share) ** 2)


def _is_too_soon(pick: Pick, event: Event, path: RayPath) -> bool:
    if pick.time is None or event.time is None or pick.time <= event.time:
        return False
    # An origin time may be rounded to the second.
    reach = _FASTEST_SHEAR * ((pick.time - event.time) / 1e9 + 1)
    # A ray through the Earth is shorter than the distance round it.
    return path.length > reach or path.distance > 2 * reach


def _located(
    task: Task, sensor: Sensor, header: dict[str, Any], settings: Settings
) -> tuple[Event, RayPath, str]:
    """The event, its ray, and any doubt that the travel time casts on them."""
    is_given = task.event.position.known and task.event != sac_origin(header)
    event = task.event if is_given else sac_origin(header)
    route = functools.partial(
        ray_path,
        task.pick,
        station=sensor.position,
        back_azimuth=header.get("baz", math.nan),
        profile=settings.profile,
    )
    path = route(event)
    if not _is_too_soon(task.pick, event, path):
        return event, path, ""
    shallow = sac_origin(header, in_metres=True)
    if not is_given and not _is_too_soon(task.pick, shallow, route(shallow)):
        return shallow, route(shallow), "evdp is taken in metres, since S comes too soon for km"
    return event, path, "S comes too soon for the event's distance and depth: check their units"


def prepare(task: Task, instrument: Instrument, settings: Settings, reader: Reader) -> Prepared:
    channels, oriented = select(instrument, settings.frame)
    frame = "ray" if settings.frame == "ray" else "horizontal" if oriented else "sensor"
    sensor, segment = channels[0].sensor, channels[0].sources[0].segment
    event, path, doubt = _located(task, sensor, segment.header, settings)
    time = arrival_time(task.pick, event, path)
    reach = settings.reach(segment.rate, path.teleseismic)
    record = assemble(channels, oriented, reader, time, reach)
    if task.correction:
        north, east = record.motion[0], record.motion[1] * (-1 if task.correction.mirrored else 1)
        record.motion[:2] = rotate_pair(north, east, -task.correction.turn)
    rate = record.rate
    axes = _axes(path, frame)
    motion = axes @ record.motion if frame == "ray" else record.motion[:2]

    layer = _known_layer(settings, sensor, axes)
    if layer:
        if not oriented:
            raise Unmeasurable("no_orientation", "a layer cannot be removed in the sensor's frame")
        record.require_sound(record.pick, record.pick + layer[1] + 4 / rate)
        motion = np.array(
            splitting.remove(motion[0], motion[1], rate, fast=layer[2], delay=layer[1])
        )
    # Another core phase would pass for a slow wave.
    later = [time for _, time in path.neighbours if time > CORE_PULSE]
    faded = math.nan if settings.window else min(later, default=math.nan)
    if not math.isnan(faded):
        motion = _faded(motion, rate, record.pick + faded)
    pick = _refined(record, motion, settings.refine_pick) if settings.refine_pick else record.pick
    return Prepared(
        record=record,
        sensor=sensor,
        path=path,
        time=time,
        frame=frame,
        axes=axes,
        motion=motion,
        pick=pick,
        polarization=_polarization(task.pick, path, axes) if oriented else math.nan,
        layer=layer[:2] if layer else None,
        faded=faded,
        doubts=[each for each in (*(channel.doubt for channel in channels), doubt) if each],
    )
