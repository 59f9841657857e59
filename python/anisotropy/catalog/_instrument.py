"""Which channels of a station to use, and how they point."""

import functools
import math
import re
from collections import defaultdict
from typing import NamedTuple

from ..io._formats.seismograms import Segment
from ..io._tables.stations import Sensor, sac_sensor
from ._task import Source, Task, Unmeasurable

# Azimuth and dip that a component's letter implies. Sensors 1, 2 and R, T imply only the dip.
_BY_LETTER = {"N": (0.0, 0.0), "E": (90.0, 0.0), "Z": (0.0, -90.0), "3": (math.nan, math.nan)}
_BY_WORD = {"NORTH": "N", "NS": "N", "EAST": "E", "EW": "E", "UD": "Z", "V": "Z"}
_BY_WORD |= dict.fromkeys(["UP", "VER", "VERT", "VERTICAL"], "Z")
_BY_WORD |= {"RAD": "R", "RADIAL": "R", "TAN": "T", "TRA": "T", "TRANSVER": "T", "TANGENTI": "T"}
_PAIRS = ("NE", "12", "RT", "XY", "23")
_LEVEL = 0.5  # degrees of dip that count as horizontal


class Channel(NamedTuple):
    code: str
    sources: list[Source]
    sensor: Sensor
    doubt: str = ""


class Instrument(NamedTuple):
    name: str  # network.station.location.band
    channels: list[Channel]


@functools.cache
def _implied(letter: str) -> Sensor:
    azimuth, dip = _BY_LETTER.get(letter, (math.nan, 0.0))
    return Sensor(azimuth=azimuth, dip=dip)


@functools.cache
def _parted(code: str) -> tuple[str, str]:
    """A channel's instrument, and its component. Some files name components in words."""
    if word := re.fullmatch(r"([A-Z]+)(\d?)", code.upper().replace("-", "")):
        if word[1] in _BY_WORD and (len(word[1]) > 1 or not word[2]):
            return word[2], _BY_WORD[word[1]]
        if len(word[1]) > 3:
            return "", code
    return code[:-1], code[-1:]


def _entries(sensors: list[Sensor], segment: Segment, time: int) -> list[Sensor]:
    """The station file's entries for a channel: the closest match first, and then the latest."""
    found = [
        sensor
        for sensor in sensors
        if (not sensor.network or not segment.network or sensor.network == segment.network)
        and sensor.location in (None, segment.location.strip("-"))
        and (
            segment.channel.endswith(sensor.channel)
            if sensor.is_channel
            else segment.channel.startswith(sensor.channel[:-1])
        )
        and sensor.start <= time < sensor.end
    ]
    return sorted(found, key=lambda sensor: (_closeness(sensor), -sensor.start))


def _closeness(sensor: Sensor) -> tuple[bool, int, bool]:
    return not sensor.is_channel, -len(sensor.channel), sensor.location is None


def _doubt(sensors: list[Sensor], found: list[Sensor], segment: Segment) -> str:
    name = ".".join(segment[:4])
    alike = [each for each in found if _closeness(each) == _closeness(found[0])]
    if len({repr((each.azimuth, each.dip, each.gain)) for each in alike}) > 1:
        return f"the station file has two entries for {name} at this time, and the later is used"
    if not sensors or (found and (found[0].is_channel or not math.isnan(found[0].azimuth))):
        return ""
    if found and not any(each.is_channel or not math.isnan(each.azimuth) for each in sensors):
        return ""
    stand_in = "SAC's cmpaz" if "cmpaz" in segment.header else "its letter"
    return (
        f"the station file has no entry for {name} with that network, location and time, so that "
        f"{stand_in} gives its direction"
    )


def _channel(task: Task, code: str, sources: list[Source], time: int) -> Channel:
    """The station file's word on each thing comes first, then the SAC header's."""
    segment = sources[0].segment
    letter = _parted(code)[1]
    is_calibrated = any("gain" in each.segment.header for each in task.sources)
    if not task.sensors and not segment.header and not is_calibrated:
        return Channel(code, sources, _implied(letter))
    found = _entries(task.sensors, segment, time)
    doubt = _doubt(task.sensors, found, segment)
    for index, sensor in enumerate(found):
        if not sensor.is_channel:  # a station's azimuth is its first horizontal's
            turn = 0 if letter in ("N", "1") else 90 if letter in ("E", "2") else math.nan
            found[index] = sensor._replace(azimuth=sensor.azimuth + turn, dip=math.nan)
    found += sac_sensor(segment.header), _implied(letter)
    if segment.header.get("rotated"):
        found = [each._replace(azimuth=math.nan, dip=math.nan) for each in found[:-1]] + found[-1:]
        doubt = ""

    def first(name: str) -> float:
        for each in found:
            if not math.isnan(value := getattr(each, name)):
                return value
        return math.nan

    names = "depth", "azimuth", "dip", "gain", "layer_fast", "layer_delay"
    position = next((each.position for each in found if each.position.known), found[0].position)
    merged = Sensor(position=position, **{name: first(name) for name in names})  # type: ignore[arg-type]
    if segment.header.get("levelled"):
        merged = merged._replace(gain=1.0)
    elif math.isnan(merged.gain) and is_calibrated:
        merged = merged._replace(gain=1.0)  # a `calib` of one is in no header
    merged = merged._replace(azimuth=0.0) if abs(merged.dip) == 90 else merged
    return Channel(code, sources, merged, doubt)


def instruments(task: Task, time: int) -> list[Instrument]:
    """The station's instruments, in order of preference.

    That is: the one that the pick names; seismometers before accelerometers; the higher sampling
    rate; then the location and channel codes in alphabetical order.
    """
    groups: dict[tuple[str, str, str], dict[str, list[Source]]] = defaultdict(dict)
    for source in task.sources:
        s = source.segment
        groups[s.network, s.location, _parted(s.channel)[0]].setdefault(s.channel, []).append(
            source
        )
    if len(networks := sorted({network for network, _, _ in groups})) > 1:
        raise Unmeasurable(
            "ambiguous_station",
            f"networks {', '.join(networks)} each have this station: give the pick a network",
        )
    _, station, location, channel = task.pick.codes

    def preference(key: tuple[str, str, str]) -> tuple[object, ...]:
        rate = max(s.segment.rate for sources in groups[key].values() for s in sources)
        named = bool(channel) and key[2] in (channel[:-1], channel)
        return not named, key[2][1:2] in ("N", "G"), -rate, key

    keys = [key for key in groups if not location or key[1].strip("-") == location.strip("-")]
    return [
        Instrument(
            ".".join([key[0], station, key[1], key[2]]),
            [_channel(task, c, s, time) for c, s in sorted(groups[key].items())],
        )
        for key in sorted(keys, key=preference)
    ]


def select(instrument: Instrument, frame: str) -> tuple[list[Channel], bool]:
    """The channels that a frame needs, horizontals first; and whether they are oriented."""
    letters = {_parted(channel.code)[1]: channel for channel in instrument.channels}
    level = {k: c for k, c in letters.items() if abs(c.sensor.dip) <= _LEVEL}
    pairs = [[level[letter] for letter in pair] for pair in _PAIRS if set(pair) <= set(level)]
    pairs = pairs or ([list(level.values())] if len(level) == 2 else [])
    pairs.sort(key=lambda pair: math.isnan(pair[0].sensor.azimuth + pair[1].sensor.azimuth))
    tilted = [channel for letter, channel in letters.items() if letter not in level]
    if pairs:
        chosen = pairs[0] + (tilted[:1] if frame == "ray" else [])
    else:
        chosen = [*level.values(), *tilted][:3]
    # Two sensors a little off level still give the horizontal motion.
    nearly = len(chosen) == 2 and all(abs(channel.sensor.dip) < 2.8 for channel in chosen)
    if len(chosen) < (2 if nearly and frame != "ray" else 3):
        wanted = "three components" if frame == "ray" else "two horizontals"
        have = ", ".join(channel.code for channel in instrument.channels)
        raise Unmeasurable("missing_component", f"{wanted} are needed, and there is only {have}")
    unknown = [c.code for c in chosen if math.isnan(c.sensor.azimuth + c.sensor.dip)]
    if unknown and not (frame == "sensor" and pairs):
        raise Unmeasurable(
            "no_orientation",
            f"{', '.join(unknown)} have no azimuth: give a station file, or use the sensor frame",
        )
    return chosen, not unknown
