"""Which channels of a station to use, and how they point."""

import functools
import math
from collections import defaultdict
from typing import NamedTuple

from ..io._tables.places import Sensor, sac_sensor
from ._task import Source, Task, Unmeasurable

# Azimuth and dip that a channel's last letter implies. Sensors 1, 2 and R, T imply only the dip.
_BY_LETTER = {"N": (0.0, 0.0), "E": (90.0, 0.0), "Z": (0.0, -90.0), "3": (math.nan, math.nan)}
_PAIRS = ("NE", "12", "RT", "XY", "23")
_LEVEL = 0.5  # degrees of dip that count as horizontal


class Channel(NamedTuple):
    code: str
    sources: list[Source]
    sensor: Sensor


class Instrument(NamedTuple):
    name: str  # network.station.location.band
    channels: list[Channel]


@functools.cache
def _implied(letter: str) -> Sensor:
    azimuth, dip = _BY_LETTER.get(letter, (math.nan, 0.0))
    return Sensor(azimuth=azimuth, dip=dip)


def _sensor(task: Task, source: Source, time: int) -> Sensor:
    """The station file's word on each thing comes first, then the SAC header's."""
    segment = source.segment
    found = [
        sensor
        for sensor in task.sensors
        if (not sensor.network or not segment.network or sensor.network == segment.network)
        and sensor.location in (None, segment.location)
        and segment.channel.endswith(sensor.channel)
        and sensor.start <= time < sensor.end
    ]
    found.sort(key=lambda sensor: (-len(sensor.channel), sensor.location is None))
    letter = segment.channel[-1:]
    if not found and not segment.header:
        return _implied(letter)
    for index, sensor in enumerate(found):
        if not sensor.channel:  # a station's azimuth is its first horizontal's
            turn = 0 if letter in ("N", "1") else 90 if letter in ("E", "2") else math.nan
            found[index] = sensor._replace(azimuth=sensor.azimuth + turn, dip=math.nan)
    found += sac_sensor(segment.header), _implied(letter)

    def first(name: str) -> float:
        return next((x for each in found if not math.isnan(x := getattr(each, name))), math.nan)

    names = "depth", "azimuth", "dip", "gain", "layer_fast", "layer_delay"
    position = next((each.position for each in found if each.position.known), found[0].position)
    merged = Sensor(position=position)._replace(**{name: first(name) for name in names})  # type: ignore[arg-type]
    return merged._replace(azimuth=0.0) if abs(merged.dip) == 90 else merged


def instruments(task: Task, time: int) -> list[Instrument]:
    """The station's instruments, in order of preference.

    That is: the one that the pick names; seismometers before accelerometers; the higher sampling
    rate; then the location and channel codes in alphabetical order.
    """
    groups: dict[tuple[str, str, str], dict[str, list[Source]]] = defaultdict(dict)
    for source in task.sources:
        s = source.segment
        groups[s.network, s.location, s.channel[:-1]].setdefault(s.channel, []).append(source)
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

    keys = [key for key in groups if not location or key[1] == location.strip("-")]
    return [
        Instrument(
            ".".join([key[0], station, key[1], key[2]]),
            [Channel(c, s, _sensor(task, s[0], time)) for c, s in sorted(groups[key].items())],
        )
        for key in sorted(keys, key=preference)
    ]


def select(instrument: Instrument, frame: str) -> tuple[list[Channel], bool]:
    """The channels that a frame needs, horizontals first; and whether they are oriented."""
    letters = {channel.code[-1:]: channel for channel in instrument.channels}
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
