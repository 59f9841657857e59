"""Where stations and events are, and how sensors point: from tables, XML or SAC headers."""

import io
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._errors import InputError
from .._formats.obspy import reading
from .._formats.text import is_path, read_bytes
from .table import Column, Table, read_table

EVENT_NAMES = "event event_id event_name evid earthquake ev id"
STATION_NAMES = "station sta station_code station_id station_name stn receiver"
_POSITION = [
    Column("latitude lat", "angle"),
    Column("longitude lon long lng", "angle"),
    Column("north northing", "length"),
    Column("east easting", "length"),
]
_STATIONS = [
    Column(STATION_NAMES + " code name", "text", required=True),
    *_POSITION,
    Column("network net network_code", "text"),
    Column("location loc location_code", "text"),
    Column("channel cha chan channel_code component", "text"),
    Column("elevation elev altitude height", "length"),
    Column("depth sensor_depth burial", "length"),
    Column("azimuth azi az orientation", "angle"),
    Column("dip", "angle"),
    Column("layer_fast", "angle"),
    Column("layer_delay", "duration"),
]
_EVENTS = [
    Column(EVENT_NAMES + " name", "text", required=True),
    *_POSITION,
    # Catalogues use km and this package m, so that a bare depth could be either.
    Column("depth dep", "length", unit=None),
    Column("time origin_time origin datetime", "time"),
    Column("date origin_date", "text"),
]
_nan = math.nan


class Position(NamedTuple):
    """Geographic or local coordinates, NaN where unknown. `down` is metres below the datum."""

    latitude: float = _nan
    longitude: float = _nan
    north: float = _nan
    east: float = _nan
    down: float = _nan

    @property
    def known(self) -> bool:
        return not (
            math.isnan(self.latitude + self.longitude) and math.isnan(self.north + self.east)
        )


class Event(NamedTuple):
    position: Position = Position()
    time: int | None = None


class Sensor(NamedTuple):
    """One channel's metadata, or a whole station's where `channel` is "". None is any location."""

    network: str = ""
    location: str | None = None
    channel: str = ""
    position: Position = Position()
    depth: float = _nan  # below the ground
    azimuth: float = _nan
    dip: float = _nan
    gain: float = _nan
    layer_fast: float = _nan
    layer_delay: float = _nan
    start: float = -math.inf
    end: float = math.inf


def load_xml(source: Any, kind: str) -> Any:
    """An ObsPy Inventory or Catalog, given or read from XML. None if the source is a table."""
    import obspy

    stations = kind == "StationXML"
    if isinstance(source, obspy.Inventory if stations else obspy.Catalog):
        return source
    if not is_path(source):
        return None
    data = read_bytes(Path(source))
    if not re.match(rb"\s*<", data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe").replace(b"\0", b"")):
        return None
    try:
        with reading():
            read = obspy.read_inventory if stations else obspy.read_events
            return read(io.BytesIO(data), format=kind.upper())
    except Exception as error:  # ObsPy's readers raise bare Exceptions
        raise InputError(f"{source} cannot be read as {kind}: {error}") from None


def _number(value: Any) -> float:
    return _nan if value is None else float(value)


def _positions(table: Table, down: Any) -> list[Position]:
    table.require_within("latitude", -90, 90, "Are latitude and longitude swapped?")
    table.require_within("longitude", -360, 360)
    columns = [table.numbers(column.name) for column in _POSITION]
    return [Position(*row) for row in np.column_stack([*columns, down]).tolist()]


def _table_sensors(source: Any) -> Iterator[tuple[str, Sensor]]:
    table = read_table(source, _STATIONS, "stations")
    table.require_filled("station")
    table.require_within("dip", -90, 90, "Dip is positive down from the horizontal.")
    table.require_within("layer_delay", 0, 10, "Give it in seconds.")
    depth = table.numbers("depth", 0)
    positions = _positions(table, depth - table.numbers("elevation", 0))
    names = "azimuth", "dip", "layer_fast", "layer_delay"
    numbers = np.column_stack([table.numbers(name) for name in names]).tolist()
    seen: dict[tuple[Any, ...], str] = {}
    codes = (table.texts(name) for name in ("station", "network", "location", "channel"))
    for row, (name, network, location, channel) in enumerate(zip(*codes, strict=True)):
        if "." in name:
            network, name, *_ = name.split(".")
        sensor = Sensor(
            network,
            location.strip("-") if location else None,
            channel,
            positions[row],
            float(depth[row]),
            **dict(zip(names, numbers[row], strict=True)),
        )
        if seen.setdefault((name, *sensor[:3]), repr(sensor)) != repr(sensor):
            table.fail(row, f"station {name} is listed again, with other values")
        yield name, sensor


def _inventory_sensors(inventory: Any) -> Iterator[tuple[str, Sensor]]:
    def sensor(network: Any, station: Any, item: Any, depth: float) -> Sensor:
        # Networks differ on whether a channel's own elevation includes its burial.
        down = depth - _number(station.elevation or 0)
        return Sensor(
            network.code,
            position=Position(_number(item.latitude), _number(item.longitude), down=down),
            depth=depth,
            start=item.start_date.ns if item.start_date else -math.inf,
            end=item.end_date.ns if item.end_date else math.inf,
        )

    for network in inventory:
        for station in network:
            for channel in station:
                gain = channel.response and channel.response.instrument_sensitivity
                yield (
                    station.code,
                    sensor(network, station, channel, float(channel.depth or 0))._replace(
                        location=channel.location_code,
                        channel=channel.code,
                        azimuth=_number(channel.azimuth),
                        dip=_number(channel.dip),
                        gain=_number(gain.value or None) if gain else _nan,
                    ),
                )
            yield station.code, sensor(network, station, station, 0.0)


def read_stations(source: Any) -> dict[str, list[Sensor]]:
    inventory = load_xml(source, "StationXML")
    stations = defaultdict(list)
    for name, sensor in (
        _table_sensors(source) if inventory is None else _inventory_sensors(inventory)
    ):
        stations[name].append(sensor)
    return dict(stations)


def event_name(event: Any) -> str:
    """The last part of a QuakeML event's identifier, which is what catalogues call it."""
    identifier = str(event.resource_id)
    query = re.search(r"(?:eventid|evid)=([^&]+)", identifier, re.IGNORECASE)
    return query[1] if query else identifier.rstrip("/").rpartition("/")[2]


def read_events(source: Any) -> dict[str, Event]:
    catalog = load_xml(source, "QuakeML")
    events: dict[str, Event] = {}
    if catalog is not None:
        for event in catalog:
            for origin in [
                o for o in event.origins if o.resource_id == event.preferred_origin_id
            ] or event.origins[:1]:
                place = _number(origin.latitude), _number(origin.longitude)
                time = None if origin.time is None else origin.time.ns
                found = Event(Position(*place, down=_number(origin.depth)), time)
                events[event_name(event)] = events[str(event.resource_id)] = found
        return events
    table = read_table(source, _EVENTS, "events")
    table.require_filled("event")
    table.require_within("depth", -9e3, 8e5, "That is in metres: check the column's unit.")
    positions = _positions(table, table.numbers("depth"))
    for row, name in enumerate(table["event"]):
        event = Event(positions[row], table["time"][row] if "time" in table else None)
        if repr(events.setdefault(name, event)) != repr(event):
            table.fail(row, f"event {name} is listed again, with other values")
    return events


def sac_sensor(header: dict[str, Any]) -> Sensor:
    depth = header.get("stdp", 0.0)
    place = header.get("stla", _nan), header.get("stlo", _nan)
    return Sensor(
        position=Position(*place, down=depth - header.get("stel", 0.0)),
        depth=header.get("stdp", _nan),
        azimuth=header.get("cmpaz", _nan),
        dip=header.get("cmpinc", _nan) - 90,
    )


def sac_origin(header: dict[str, Any]) -> Event:
    depth = header.get("evdp", _nan)
    # SAC has used both km and m. No earthquake is 800 km deep.
    down = depth if depth > 800 else 1000 * depth
    position = Position(header.get("evla", _nan), header.get("evlo", _nan), down=down)
    return Event(position, header.get("origin"))
