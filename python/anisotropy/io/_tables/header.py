"""Finding a table's header, and which of its columns serves which quantity."""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from ..._errors import InputError
from .._account import Naming
from .._formats.units import key
from .cells import Reading, Row
from .layout import Layout
from .programs import IGNORE, Program, hypodd_titles, program_of
from .quantities import QUANTITIES, label
from .titles import Meaning, is_foreign, meanings, parted, spells, stated_unit
from .values import is_missing

SHEET = "sheet"
_HEADER_ROWS = 300  # that are searched
_ROWS_PAST = 30  # under a whole header, before it is taken that no better one follows
_WIDEST = 1000
_DEGREE_PARTS = dict.fromkeys(["min", "mins", "minutes"], "minutes")
_DEGREE_PARTS |= dict.fromkeys(["sec", "secs", "seconds"], "seconds")
_DEGREE_PARTS |= dict.fromkeys(["hem", "hemisphere", "dir"], "hemisphere")
_NUMERIC = re.compile(r"[-+−]?[.,]?\d")


class Served(NamedTuple):
    position: int
    meaning: Meaning


class Group(NamedTuple):
    """The columns of a long table. A wide one has a group for each of its labels."""

    labels: dict[str, str]
    served: dict[str, Served]
    own: tuple[int, ...] = ()  # the positions of the columns that other groups do not share


@dataclass
class Header:
    reading: Reading
    line: int  # 0 where the file has none
    titles: list[str]
    groups: list[Group]
    missing: list[list[str]]  # of each list, one quantity would do
    program: Program | None
    namings: list[Naming]  # those that it has served
    ignored: set[int]
    above: list[Row]
    has_numbers: bool = False
    speaks_of_feet: int = 0  # the line of a title or comment that does

    @property
    def served(self) -> dict[str, Served]:
        return {name: each for group in self.groups for name, each in group.served.items()}

    @property
    def count(self) -> int:
        return len({each.position for group in self.groups for each in group.served.values()})

    @property
    def score(self) -> tuple[bool, bool, int, bool]:
        return not self.missing, self.has_numbers, self.count, not is_comment(self.titles[0])


def is_comment(cell: str) -> bool:
    return cell.startswith(("#", "//", "%")) and not is_missing(cell)


def is_numeric(cell: str) -> bool:
    return bool(_NUMERIC.match(cell))


def has_role(layout: Layout, role: str) -> bool:
    spread = layout.spread and layout.spread(role, ())
    return bool(spread or role in (IGNORE, SHEET) or meanings(role).keys() & layout.order.keys())


def _named_position(titles: list[str], name: str) -> int | None:
    """NAME:2 is the second column of that name."""
    if name in titles:
        return titles.index(name)
    numbered = re.fullmatch(r"(.+):(\d+)", name)
    name, count = (numbered[1], int(numbered[2])) if numbered else (name, 1)
    found = [position for position, title in enumerate(titles) if spells(title, name)]
    return found[count - 1] if 0 < count <= len(found) else None


def _named_meanings(role: str, title: str) -> dict[str, Meaning]:
    """A role that has no unit takes the column's own."""
    found = {}
    for name, meaning in meanings(role).items():
        quantity = QUANTITIES[name]
        own = meanings(title).get(name)
        unit = meaning.unit or (own.unit if own else stated_unit(title))
        foreign = is_foreign(quantity, unit)
        words = meaning.words | (own.words - own.lesser(quantity) if own else frozenset())
        found[name] = meaning._replace(unit=unit, words=words, foreign=foreign, named=True)
    return found


def _assigned(candidates: dict[int, dict[str, Meaning]], layout: Layout) -> dict[str, Served]:
    """Each quantity gets its best column, and a column serves one quantity."""
    offers = sorted(
        (meaning.rank(QUANTITIES[name]), layout.order[name], meaning.order, position, name)
        for position, each in candidates.items()
        for name, meaning in each.items()
        if name in layout.order
    )
    while True:
        served: dict[str, Served] = {}
        taken = set()
        for *_, position, name in offers:
            if name not in served and position not in taken:
                served[name] = Served(position, candidates[position][name])
                taken.add(position)
        alone = {n for n in served if (other := QUANTITIES[n].beside) and other not in served}
        if not alone:
            return served
        offers = [offer for offer in offers if offer[-1] not in alone]


def _groups(titles: list[str], roles: dict[int, str], layout: Layout) -> list[Group]:
    candidates = {
        position: _named_meanings(roles[position], title) if position in roles else meanings(title)
        for position, title in enumerate(titles)
    }
    served = _assigned(candidates, layout)
    if layout.spread is None:
        return [Group({}, served)]
    sure = {name for name, each in served.items() if not each.meaning.foreign}
    wide: dict[tuple[tuple[str, str], ...], dict[int, dict[str, Meaning]]] = defaultdict(dict)
    for position, title in enumerate(titles):
        spread = layout.spread(roles.get(position, title), sure)
        if spread and not sure & spread[0].keys():
            wide[tuple(spread[0].items())][position] = meanings(spread[1])
            del candidates[position]
    fixed = _assigned(candidates, layout)
    groups = [
        Group(dict(labels), fixed | _assigned(own, layout), tuple(own))
        for labels, own in wide.items()
    ]
    return groups or [Group({}, served)]


def _implied_roles(titles: list[str], layout: Layout) -> dict[int, str]:
    """Roles of titles that only their neighbours explain, as in "Lat, Min, Lon, Min" or "E, N"."""
    keys = [key(parted(title)[0]) for title in titles]
    roles = {}
    if "north" in layout.order and {"e", "n"} <= set(keys):
        roles = {keys.index("e"): "east", keys.index("n"): "north"}
    axis = ""
    for position, title in enumerate(titles if "latitude_minutes" in layout.order else ()):
        part = _DEGREE_PARTS.get(keys[position])
        if axis and part:
            roles[position] = f"{axis}_{part}"
        else:
            axis = next((each for each in ("latitude", "longitude") if each in meanings(title)), "")
    return roles


def _header(reading: Reading, row: Row, layout: Layout, namings: list[Naming]) -> Header:
    titles = row.cells[:_WIDEST]
    program = program_of(titles)
    roles = _implied_roles(titles, layout)
    if program:
        roles |= {i: role for i, title in enumerate(titles) if (role := program.role(title))}
    used = []
    for naming in namings:
        if (position := _named_position(titles, naming.name)) is not None:
            roles[position] = naming.role
            used.append(naming)
    groups = _groups(titles, roles, layout)
    found = {name for group in groups for name in (*group.labels, *group.served)}
    return Header(
        reading=reading,
        line=row.line,
        titles=row.cells,
        groups=groups,
        missing=[names for names in layout.needs if found.isdisjoint(names)],
        program=program,
        namings=used,
        ignored={position for position, role in roles.items() if role == IGNORE},
        above=[],
    )


def best_header(reading: Reading, layout: Layout, namings: list[Naming]) -> Header | None:
    """The row that is most like a header. None where there is no row."""
    best = None
    rows: list[Row] = []
    for row in itertools.islice(reading.rows(), _HEADER_ROWS):
        if not any(row.cells):
            continue
        if best and not best.missing and row.line > best.line + _ROWS_PAST:
            break
        header = _header(reading, row, layout, namings)
        # A row of data may hold a word such as "earthquake".
        is_data = sum(map(is_numeric, row.cells)) > header.count
        if best is None or (header.score > best.score and not is_data):
            best = header
            best.above = list(rows)
        rows.append(row)
        if not reading.delimiter and reading.sheet is None:
            return best  # the columns of a DataFrame
    if best is None:
        return None
    if best.missing and (titles := hypodd_titles(layout.name, rows[0].cells)):
        best = _header(reading, Row(0, titles), layout, namings)
        best.program = Program("hypoDD", "")
    # A sheet that explains the columns' names is not the table.
    positions = [s.position for name, s in best.served.items() if QUANTITIES[name].kind != "text"]
    best.has_numbers = reading.sheet is not None and any(
        re.search(r"\d", cell) and len(cell) < 40
        for row in rows[len(best.above) + 1 :]
        for cell in (row.cells[p] for p in positions if p < len(row.cells))
    )
    return best


def require_distinct(header: Header, place: str) -> None:
    for group in header.groups:
        # A sign matters in the header of a grid.
        same = [title if is_numeric(title) else key(title) for title in header.titles]
        for name, (position, meaning) in group.served.items():
            others = [i for i in range(len(same)) if i != position and i not in header.ignored]
            taken = {each.position for each in group.served.values()}
            if not meaning.named and any(same[i] == same[position] for i in set(others) - taken):
                raise InputError(
                    f"{place}, line {header.line}: two columns are named {header.titles[position]}"
                    f". Remove one, or choose with --column {label(name)}=NAME:1 or NAME:2"
                )
