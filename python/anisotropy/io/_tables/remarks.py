"""Units that stand apart from the header: in a row of their own, or in a title or a comment."""

import re

from .._formats.units import UNITS, factor
from .cells import Row
from .header import Header, Served, is_comment, is_numeric
from .quantities import QUANTITIES
from .titles import meanings
from .values import is_missing


def _unit_cells(row: Row, header: Header) -> list[str] | None:
    """The cells of a row of units, which has no value in a measured column and a unit in one."""
    cells = list(row.cells)
    text = re.sub(r"^(?:[#%]+|//)?\s*(?:units?\b\W*?(?=[\w(\[°%-]|$))?", "", cells[0], flags=re.I)
    words = re.split(r"[\s,;]+", " ".join([text, *cells[1:]]).strip())
    if len(words) == len(header.titles):
        cells = words
    elif cells[0] != "%":
        cells[0] = text
    cells += [""] * len(header.titles)
    own = [
        (QUANTITIES[name].kind, cells[each.position])
        for name, each in header.served.items()
        if QUANTITIES[name].kind != "text"
    ]
    units = [bool(factor(kind, cell)) and not is_numeric(cell) for kind, cell in own]
    if any(is_numeric(cell) for _, cell in own):
        return None
    bracketed = any(cell[:1] in ("(", "[") or "yyyy" in cell.lower() for _, cell in own)
    if row.line < header.line or is_comment(row.cells[0]):
        # Prose may have a unit in the right place by chance.
        fits = all(u or is_missing(c) or k == "time" for u, (k, c) in zip(units, own, strict=True))
        alone = sum(map(bool, cells)) == 1 and row.cells[0] != ""
        return cells if fits and any(units) and not (alone and len(own) > 1) else None
    return cells if any(units) or bracketed else None


def take_units(row: Row, header: Header) -> bool:
    """Gives the columns their units from a row above or below the header, if it is one of units."""
    if (cells := _unit_cells(row, header)) is None:
        return False
    for group in header.groups:
        for name, (position, meaning) in group.served.items():
            cell = cells[position].strip("()[] ")
            if meaning.unit or is_missing(cell) or cell == header.titles[position]:
                continue
            if spelt := meanings(f"{meaning.name} ({cell})").get(name):
                words = meaning.words | spelt.words
                meaning = meaning._replace(unit=spelt.unit, foreign=spelt.foreign, words=words)
                group.served[name] = Served(position, meaning)
    return True


# Words by which a remark may speak of all the columns of one kind.
_OF_A_KIND = {"unit", "length", "distance", "coordinate", "position", "depth", "angle", "all"}
_OF_A_KIND |= {"velocitie", "time", "pressure", "value"}
_CLAUSE = re.compile(
    r"\b([^\W\d]\w*+)(?=\s*(?:\s(?:are |is )?in\s|[:=(\[])\s*"
    r"([^\s\d,;)\]][^\s,;:)\]]*+)(?![)\]]?\s*[:=]?\s*[-+]?\d))"
)


def take_remark(text: str, header: Header) -> list[str]:
    """Gives columns the units that a title or comment states, as in "depths in feet".

    A unit with a value after it is that value's. Returns what it has done, in words.
    """
    given = []
    for subject, unit in _CLAUSE.findall(text):
        unit = unit.rstrip(".")
        kinds = [kind for kind in UNITS if kind not in ("number", "time") and factor(kind, unit)]
        about = meanings(subject).keys() | meanings(subject.rstrip("sS")).keys()
        general = subject.lower().removesuffix("s") in _OF_A_KIND
        for group in header.groups:
            own = about & group.served.keys()
            for name, (position, meaning) in group.served.items():
                meant = name in own or (general and not own)
                if meant and not meaning.unit and QUANTITIES[name].kind in kinds:
                    group.served[name] = Served(position, meaning._replace(unit=unit))
                    given.append(f"{header.titles[position]} in {unit}")
    return given
