"""The units that a header may declare, as factors to SI."""

import functools
import math
import re
import unicodedata

_FOOT = 0.3048
_PSI = 6894.757293168


@functools.lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A name or a unit without its case, spaces or punctuation."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    for sign, word in ("μ", "u"), ("°", "deg"), ("%", "percent"):
        text = text.replace(sign, word)
    return re.sub(r"[\W_]+", "", text)


def _factors(*groups: tuple[str, float]) -> dict[str, float]:
    return {key(name): factor for names, factor in groups for name in names.split()}


UNITS = {
    "length": _factors(
        ("m meter meters metre metres", 1),
        ("km kilometers kilometres", 1e3),
        ("cm centimeters centimetres", 1e-2),
        ("mm millimeters millimetres", 1e-3),
        ("ft f feet foot usft ftus", _FOOT),
        ("in inch inches", _FOOT / 12),
        ("0.1in .1in", _FOOT / 120),
    ),
    "duration": _factors(
        ("s sec secs second seconds", 1),
        ("ms msec milliseconds", 1e-3),
        ("us usec microseconds", 1e-6),
        ("ns", 1e-9),
    ),
    "angle": _factors(
        ("deg degs dega degree degrees", 1), ("rad radian radians", 180 / math.pi), ("gon", 0.9)
    ),
    "velocity": _factors(
        ("m/s mps m/sec m_per_s ms-1", 1),
        ("km/s kmps km/sec km_per_s kms-1 mm/us", 1e3),
        ("ft/s fps ft/sec f/s", _FOOT),
    ),
    "slowness": _factors(
        ("s/m", 1), ("us/m usec/m us_per_m", 1e-6), ("us/ft us/f usec/ft uspf", 1e-6 / _FOOT)
    ),
    "pressure": _factors(
        ("pa", 1),
        ("kpa", 1e3),
        ("mpa", 1e6),
        ("gpa", 1e9),
        ("bar bars", 1e5),
        ("kbar kbars kb", 1e8),
        ("psi", _PSI),
        ("ksi kpsi", 1e3 * _PSI),
    ),
    "density": _factors(("kg/m3 kg_per_m3 kgm-3 k/m3", 1), ("g/cm3 g/cc g/c3 gcm-3", 1e3)),
    "frequency": _factors(("hz", 1), ("khz", 1e3)),
    "percent": _factors(("% pct", 1), ("fraction frac v/v dec", 100)),
    "number": _factors(("unitless dimensionless fraction", 1), ("% pct", 0.01)),
    "time": _factors(("utc gmt z iso iso8601", 1)),
    "text": {},
}
_MULTIPLE = re.compile(r"\s*(\d*\.?\d+(?:e[-+]?\d+)?)\s*([^\d.].*)", re.IGNORECASE)


def factor(kind: str, unit: str) -> float | None:
    """None where the unit is not one of that kind. It may carry a number, as in "0.1 deg"."""
    if multiple := _MULTIPLE.fullmatch(unit):
        return float(multiple[1]) * UNITS[kind].get(key(multiple[2]), 0) or None
    name = key(unit)
    return UNITS[kind].get(name) or UNITS[kind].get(name.removeprefix("in"))
