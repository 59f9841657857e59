"""Where stations are and how their sensors point: from tables, station files or SAC headers."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Inputs
from .._formats.obspy import read_metadata
from .._formats.text import is_path
from .layout import Layout
from .places import DEGREE_PARTS, Position, number, positions
from .programs import FDSN_STATIONS, QUAKEMIGRATE
from .reader import read_table
from .table import Table
from .times import parse_time

STATIONS = Layout(
    name="stations",
    required="station",
    optional=f"station_latitude station_longitude {DEGREE_PARTS} north east network location "
    "channel elevation sensor_depth sensor_azimuth sensor_dip sensor_tilt gain layer_fast "
    "layer_delay start end",
    key="station network location channel",
)
_HIGHEST_KM = 9  # of any mountain
_nan = math.nan
Codes = tuple[str, str, str, str]


class Sensor(NamedTuple):
    """One channel's metadata; or an instrument's, as "HH?"; or with no channel, a station's.

    A location of None is any.
    """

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

    @property
    def is_channel(self) -> bool:
        return self.channel[-1:] not in ("", "?")


def row_codes(table: Table) -> list[Codes]:
    """Each row's network, station, location and channel, from columns or from NET.STA.LOC.CHA."""
    names = "network", "station", "location", "channel"
    columns = [table[name] for name in names]
    # Most tables have the station alone, which is much faster to look up.
    is_alone = not any(name in table for name in names if name != "station")
    rows = columns[1] if is_alone else list(zip(*columns, strict=True))
    known = {}
    for given in set(rows):
        network, station, location, channel = ("", given, "", "") if is_alone else given
        own = [*station.split("."), "", ""] if "." in station else ["", station, "", ""]
        if len(location) > 8 or (len(location) > 2 and not location.isupper()):
            table.doubt(
                f"{table.title('location')} holds names of places, and not location codes, so "
                "that it is not used. Pass it over with --column ignore=NAME"
            )
            location = ""
        # GaMMA lists a station's components in one cell.
        channel = "" if re.search(r"[,\s]|^[ZNE123]{3}$", channel) else channel
        known[given] = network or own[0], own[1], location or own[2], channel or own[3]
    return list(map(known.__getitem__, rows))


def _pattern(channel: str) -> str:
    """An instrument's two letters, or a wildcard, stand for all of its components."""
    if channel[-1:] in ("*", "?"):
        return f"{channel[:2]}?" if len(channel.rstrip("*?")) == 2 else ""
    is_band = re.fullmatch("[BCDEFGHLMS][HLNP]", channel)
    return f"{channel}?" if is_band else channel


def _epoch(table: Table, name: str, open_end: float) -> list[float]:
    """Dates may lack a time of day, and an open end is often written as a distant year."""
    times: list[float] = []
    for row, cell in enumerate(table[name]):
        if re.match(r"2[3-9]\d\d-|[3-9]\d{3}-", cell):
            cell = ""
        try:
            time = parse_time(cell if ":" in cell or len(cell) < 7 else f"{cell} 00:00")
        except InputError as error:
            table.fail(row, f"in {table.title(name)}, {error}")
        times.append(open_end if time is None else time)
    return times


def _elevations(table: Table, inputs: Inputs) -> Array:
    """QuakeMigrate's are in the unit of its grid, and nothing in their file says which that is."""
    heights = table.numbers("elevation", 0)
    meaning = table.meaning("elevation")
    if meaning is None or meaning.unit or not heights.any():
        return heights
    may_be_km = np.abs(heights).max() < _HIGHEST_KM
    located = [each for each in inputs.accounts if each.format == QUAKEMIGRATE]
    if located and may_be_km:
        table.note("the elevations are in km, as the rest of this QuakeMigrate run is")
        return 1000 * heights
    if any(c["column"] == "Z" and c["unit"] == "km" for a in located for c in a.used.values()):
        table.doubt(
            "the elevations are in m, and QuakeMigrate's Z is taken in km. If the run's grid was "
            "in m, give --column depth_m=Z"
        )
    elif may_be_km and (np.round(10 * heights, 6) % 1).any():
        table.doubt(
            f"{table.title('elevation')} has no unit, and is taken to be in m, but its values "
            "suggest km. Put the unit in the header, as in elevation_m"
        )
    return heights


def _table_sensors(table: Table, inputs: Inputs) -> Iterator[tuple[str, Sensor]]:
    table.require_filled("station")
    codes = row_codes(table)
    # An associator's z repeats the elevation.
    is_own_z = table.spelling("sensor_depth") == "z" and (
        "elevation" in table or "station_latitude" in table
    )
    depth = np.zeros(len(table)) if is_own_z else table.numbers("sensor_depth", 0)
    places = positions(table, "station", depth - _elevations(table, inputs))
    dip = table["sensor_dip"] if "sensor_dip" in table else table["sensor_tilt"] - 90
    is_fdsn = table.program == FDSN_STATIONS
    gain = table["gain"] if is_fdsn else np.full(len(table), np.nan)
    columns = {"depth": depth, "azimuth": table["sensor_azimuth"], "dip": dip}
    columns |= {"gain": np.where(gain == 0, np.nan, gain)}
    columns |= {name: table[name] for name in ("layer_fast", "layer_delay")}
    fields: dict[str, list[Any]] = {name: values.tolist() for name, values in columns.items()}
    # A station that is listed once is taken to have stood there always.
    if is_fdsn or max(Counter(codes).values()) > 1:
        fields |= {
            "start": _epoch(table, "start", -math.inf),
            "end": _epoch(table, "end", math.inf),
        }
    table.assume(sensor_azimuth="what the seismograms say", elevation="0")
    seen: dict[tuple[Any, ...], str] = {}
    for row, (network, name, location, channel) in enumerate(codes):
        sensor = Sensor(
            network=network,
            location=location.strip("-") if location or (is_fdsn and channel) else None,
            channel=_pattern(channel),
            position=places[row],
            **{field: values[row] for field, values in fields.items()},
        )
        if seen.setdefault((name, *sensor[:3], sensor.start), repr(sensor)) != repr(sensor):
            table.fail(row, f"station {name} is listed again, with other values")
        yield name, sensor


def _inventory_sensors(inventory: Any) -> Iterator[tuple[str, Sensor]]:
    def sensor(network: Any, station: Any, item: Any, depth: float) -> Sensor:
        # Networks differ on whether a channel's own elevation includes its burial.
        down = depth - number(station.elevation or 0)
        return Sensor(
            network.code,
            position=Position(number(item.latitude), number(item.longitude), down=down),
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
                        location=channel.location_code.strip("- "),
                        channel=channel.code,
                        azimuth=number(channel.azimuth),
                        dip=number(channel.dip),
                        gain=number(gain.value or None) if gain else _nan,
                    ),
                )
            yield station.code, sensor(network, station, station, 0.0)


def read_stations(source: Any, inputs: Inputs) -> dict[str, list[Sensor]]:
    from obspy import Inventory

    found = read_metadata("inventory", source) if is_path(source) else None
    if isinstance(source, Inventory):
        found = "ObsPy Inventory", source
    if found:
        sensors = list(_inventory_sensors(found[1]))
        name = source if is_path(source) else "the stations"
        inputs.add("stations", name, found[0], rows=sum(each.is_channel for _, each in sensors))
    else:
        sensors = list(_table_sensors(read_table(source, STATIONS, inputs), inputs))
    stations: dict[str, dict[str, Sensor]] = defaultdict(dict)
    for name, sensor in sensors:
        stations[name][repr(sensor)] = sensor
    return {name: list(each.values()) for name, each in stations.items()}


def sac_sensor(header: dict[str, Any]) -> Sensor:
    depth = header.get("stdp", 0.0)
    place = header.get("stla", _nan), header.get("stlo", _nan)
    return Sensor(
        position=Position(*place, down=depth - header.get("stel", 0.0)),
        depth=header.get("stdp", _nan),
        azimuth=header.get("cmpaz", _nan),
        dip=header.get("cmpinc", _nan) - 90,
        gain=header.get("gain", _nan),
    )
