"""Angles that are not bare numbers: bearings, dips with a side, and degrees with minutes."""

import math
import re

from .values import NotANumber, Numbers

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_NUMBER = r"\d+(?:[.,]\d+)?"
_QUADRANT = re.compile(rf"([NS])\s*({_NUMBER})\s*[°º]?\s*([EW])?")
_SIDED = re.compile(rf"({_NUMBER})\s*[°º]?\s*(?:TO\s+)?([NESW]{{1,3}})")
_SEXAGESIMAL = re.compile(
    rf"([-+−]?)\s*({_NUMBER})(?:[\s°º:D]+({_NUMBER})(?:[\s'′’:M]+({_NUMBER}))?)?[\s°º'′’\"″”M]*"
)
_SIDES = {"latitude": "NS", "longitude": "EW"}


def _letters(cell: str) -> str:
    text = cell.upper().replace("-", "") if cell[:1].isalpha() else cell.upper()
    for word in "NORTH", "SOUTH", "EAST", "WEST":
        text = text.replace(word, word[0])
    return text.strip()


def bearing(cell: str, numbers: Numbers) -> float | None:
    """The azimuth of "N60E", "S 20 W", "N140" or "SE"."""
    text = _letters(cell)
    if not (match := _QUADRANT.fullmatch(text)):
        return _COMPASS.get(text.replace(" ", ""))
    angle = numbers.parse(match[2])
    if not match[3]:
        return angle if match[1] == "N" else None
    # Some schools write any azimuth as N140E.
    if angle > (360 if (match[1], match[3]) == ("N", "E") else 90):
        return None
    turn = angle if (match[1] == "N") == (match[3] == "E") else -angle
    return (_COMPASS[match[1]] + turn) % 360


def sided_dip(cell: str, numbers: Numbers) -> tuple[float, float] | None:
    """The dip of "65SE", and the azimuth of its side."""
    match = _SIDED.fullmatch(_letters(cell))
    return (numbers.parse(match[1]), _COMPASS[match[2]]) if match and match[2] in _COMPASS else None


def side_sign(cell: str, axis: str) -> float:
    """1 for north or east, and -1 for south or west."""
    letter = _letters(cell)
    if len(letter) != 1 or letter not in _SIDES[axis]:
        raise NotANumber(f"{cell!r:.60} is not {' or '.join(_SIDES[axis])}")
    return 1.0 if letter == _SIDES[axis][0] else -1.0


def sexagesimal(cell: str, axis: str) -> float | None:
    """The latitude or longitude of "35°57'N", "W 120 30 15.5", "35N57.2" or "-120:30"."""
    text = re.sub(r"(?<=\d)s$", "", cell) if "m" in cell else cell  # 35d57m10s
    text = text.upper().replace("''", '"')
    letters = re.findall("[NESW]", text)
    match = _SEXAGESIMAL.fullmatch(re.sub("[NESW]", " ", text).strip())
    if not match or len(letters) > 1:
        return None
    degrees, minutes, seconds = (
        float((part or "0").replace(",", ".")) for part in match.groups()[1:]
    )
    if minutes > 60 or seconds > 60 or (minutes and degrees % 1):
        return None
    side = side_sign(letters[0], axis) if letters else 1
    negative = side < 0 or match[1] in ("-", "−")
    return math.copysign(degrees + minutes / 60 + seconds / 3600, -1 if negative else 1)
