"""Where a table could mean something else than it is taken to."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Account
from .._formats.units import UNITS, factor
from . import angles
from .header import Group, Header
from .packed import Cells, pack
from .quantities import QUANTITIES, label
from .titles import meanings, stated_unit
from .values import Numbers, is_missing

BASE_UNITS = {"length": "m", "duration": "s", "angle": "deg", "velocity": "m/s"}
BASE_UNITS |= {"density": "kg/m3", "percent": "%", "frequency": "Hz"}
# A laboratory gives lengths in mm beside depths in m, and means both.
_SMALL = 0.1
_FAR = 1e5  # metres: a table that gives its depths in km may well give coordinates in m
SAMPLE = 1000  # rows by which an unused column is judged
_FEWEST_ALIKE = 3  # readings that one specimen or pressure has


def _other_unit(header: Header, group: Group, name: str, largest: float) -> str | None:
    """A title that states another unit of this kind than the one that is assumed."""
    quantity = QUANTITIES[name]
    if quantity.kind == "number":
        return None
    assumed = factor(quantity.kind, quantity.unit or "") or 1.0
    titles = enumerate(header.titles if quantity.kind == "length" else ())
    units = {i: stated_unit(title) for i, title in titles if i not in header.ignored}
    units |= {
        position: meaning.unit
        for position, title in enumerate(header.titles)
        for other, meaning in meanings(title).items()
        if QUANTITIES[other].kind == quantity.kind and position not in header.ignored
    }
    units |= {
        served.position: served.meaning.unit
        for other, served in group.served.items()
        if QUANTITIES[other].kind == quantity.kind
    }
    for position, unit in units.items():
        size = factor(quantity.kind, unit) or assumed
        is_length = quantity.kind == "length"
        unlikely = is_length and (size < _SMALL or (size > 1 and largest * size > _FAR))
        if size != assumed and not unlikely:
            return header.titles[position]
    return None


def _column_of_units(header: Header, columns: list[Cells], name: str) -> str | None:
    quantity = QUANTITIES[name]
    assumed = factor(quantity.kind, quantity.unit or "") or 1.0
    for title, cells in zip(header.titles, columns, strict=True):
        if re.search(r"units?$|uom", title, re.IGNORECASE):
            sizes = {factor(quantity.kind, cell) for cell in cells.first(SAMPLE)}
            if sizes - {None, assumed}:
                return title
    return None


def _unusual(name: str, values: Array) -> bool:
    quantity = QUANTITIES[name]
    low, high = quantity.usual
    if (low, high) == (0, np.inf) or not (sizes := np.abs(values[~np.isnan(values)])).any():
        return False
    if sizes.max() > high:
        return True
    # Whole numbers are not km, fractions or radians, and a few small angles prove nothing.
    if sizes.max() >= low or not (sizes % 1).any():
        return False
    return quantity.kind != "angle" or (len(np.unique(sizes)) > 2 and np.ptp(sizes) > 1)


def about_column(
    header: Header, account: Account, group: Group, name: str, columns: list[Cells], values: Array
) -> None:
    """Warns of a column that is not quite its quantity, or may not be in the unit assumed."""
    quantity = QUANTITIES[name]
    position, meaning = group.served[name]
    title = header.titles[position]
    role = label(name)
    if np.isnan(values).all():
        return
    if words := meaning.lesser(quantity):
        account.doubt(
            f"{title} is marked {', '.join(sorted(words))}, but is taken as the {role}, since no "
            f"other column gives that. If this is right, say so with --column {role}=NAME"
        )
    elif "grid" in meaning.words:
        account.note(f"grid north is taken as north, in {title}")
    has_own_unit = re.search(
        r"[^\d\s.,eE±+/-]", next(itertools.filterfalse(is_missing, columns[position]))
    )
    if meaning.unit or has_own_unit:
        return
    largest = np.nanmax(np.abs(values))
    unit = likelier = quantity.unit or BASE_UNITS.get(quantity.kind, "fraction")
    if other := _other_unit(header, group, name, largest):
        cause = f"{other} is in another"
        likelier = stated_unit(other) or unit
    elif other := _column_of_units(header, columns, name):
        cause = f"the column {other} names another"
    elif quantity.kind == "length" and header.speaks_of_feet:
        cause = f"line {header.speaks_of_feet} speaks of feet"
    elif _unusual(name, values):
        cause = f"its largest value, {largest:g}, suggests another"
    else:
        return
    spelt = "percent" if likelier == "%" else likelier.replace("/", "_")
    doubt = f"{title} has no unit, and is taken to be in {unit}"
    # In a wide table, one column serves each of several others.
    if not any(doubt in each for each in account.warnings):
        account.doubt(f"{doubt}, but {cause}. Put the unit in the header, as in {role}_{spelt}")


def _values(cells: Sequence[str], name: str, scale: float) -> Array | None:
    """A column as this quantity, without its missing cells. None if it cannot be one."""
    quantity = QUANTITIES[name]
    numbers = Numbers.of([Cells([pack(cells)])], "")
    values = []
    for cell in cells:
        try:
            values.append(scale * numbers.parse(cell))
        except InputError:
            if quantity.form != "azimuth" or (azimuth := angles.bearing(cell, numbers)) is None:
                return None
            values.append(azimuth)
    found = np.array(values)
    found = found[~np.isnan(found) & ~np.isin(found, quantity.absent(scale))]
    low, high = (-360, 360) if quantity.form == "azimuth" else quantity.limits
    return found if len(found) and low <= found.min() and found.max() <= high else None


def could_be(title: str, cells: Sequence[str], name: str) -> bool:
    """Whether an unused column could hold a quantity, by its title, its unit and its cells."""
    quantity = QUANTITIES[name]
    known = meanings(title).keys()
    if known and known.isdisjoint([name, *quantity.kin.split()]):
        return False
    unit = stated_unit(title)
    filled = [cell for cell in cells if not is_missing(cell)]
    distinct = len(set(filled))
    if name in ("specimen", "pressure") and distinct * _FEWEST_ALIKE > len(filled):
        return False
    if quantity.kind == "text":
        return distinct > 1 and (bool(known) or not any(factor(kind, unit) for kind in UNITS))
    scale = factor(quantity.kind, unit or quantity.unit or "")
    if unit and not scale and not known:
        return False
    values = _values(filled, name, scale or 1.0)
    # Neither zeros nor the rows' numbers would change anything.
    counted = len(cells) > 2 and cells == [str(row + 1) for row in range(len(cells))]
    return values is not None and bool(values.any()) and not counted
