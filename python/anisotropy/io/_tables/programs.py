"""Other programs' tables, known by their headers or their rows, with what those leave unsaid."""

import re
from typing import NamedTuple

from .._formats.units import key

IGNORE = "ignore"
QUAKEMIGRATE = "QuakeMigrate"
FDSN_STATIONS = "FDSN station text"
MFAST, SWSPY = "MFAST", "SWSPy"


class Program(NamedTuple):
    """`signs` are titles that its header has; `roles` gives others their plain titles."""

    name: str
    signs: str
    roles: str = ""

    def role(self, title: str) -> str | None:
        return dict(each.split("=") for each in self.roles.split()).get(key(title))


_EAST_FIRST = "x=east_km y=north_km z=depth_km"
_PROGRAMS = [
    Program("ComCat CSV", "time latitude longitude depth mag magtype net", "depth=depth_km"),
    Program("ObsPy CSV", "id time lat lon dep magtype mag", "dep=depth_km"),
    Program("FDSN event text", "eventid time latitude longitude depthkm contributor"),
    Program(FDSN_STATIONS, "network station latitude longitude elevation starttime endtime"),
    Program("PyOcto", "idx time x y z picks latitude depth", "depth=depth_km x=ignore y=ignore"),
    Program("PyOcto", "idx time x y z picks", _EAST_FIRST),
    Program("PyOcto", "eventidx pickidx station phase time"),
    Program("GaMMA", "gammascore latitude"),
    Program("GaMMA", "gammascore", "xkm=east_km ykm=north_km"),
    Program("PhaseNet", "stationid phaseindex phasetime phasescore"),
    Program("EQTransformer", "parrivaltime sarrivaltime detectionprobability"),
    # Z is in the unit of the run's grid, which is km in all of the program's present examples.
    Program(QUAKEMIGRATE, "dt x y z coa", "dt=time x=longitude y=latitude z=depth_km"),
    Program(QUAKEMIGRATE, "phase modelledtime picktime"),
    Program(
        MFAST,
        "stat baz tlag fast anginc gradeabcnr",
        "stat=station dfast=fast_error dtlag=delay_error anginc=incidence gradeabcnr=grade "
        "depthkm=event_depth_km 10distevstat=epicentral_distance_km "
        "distevstat=epicentral_distance_km",
    ),
    Program(
        SWSPY,
        "phifromn phierr dt dterr raybackazi rayinc",
        "phifromn=fast phifromq=ignore phifromu=ignore phierr=fast_error dt=delay_s "
        "dterr=delay_error_s raybackazi=back_azimuth rayinc=incidence",
    ),
    Program("hypoDD", "id lat lon depth ex ey ez yr mo dy", "depth=depth_km x=ignore y=ignore"),
]

_LOCATED = "ID LAT LON DEPTH X Y Z EX EY EZ YR MO DY HR MI SC MAG"
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)|\*+|NaN")


def program_of(titles: list[str]) -> Program | None:
    keys = set(map(key, titles))
    return next((each for each in _PROGRAMS if keys.issuperset(each.signs.split())), None)


def hypodd_titles(input: str, cells: list[str]) -> list[str] | None:
    """The header that hypoDD's manual gives to a file whose first row this is."""
    if not all(map(_NUMBER.fullmatch, cells[1:])):
        return None
    if input == "stations" and len(cells) in (3, 4) and "." in cells[1] and "." in cells[2]:
        return ["STA", "LAT", "LON", "ELV"][: len(cells)]
    if input == "events" and len(cells) in (18, 24) and re.fullmatch(r"\d{4}", cells[10]):
        counts = " NCCP NCCS NCTP NCTS RCC RCT" if len(cells) == 24 else ""
        return f"{_LOCATED}{counts} CID".split()
    return None
