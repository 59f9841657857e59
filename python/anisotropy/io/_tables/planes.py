"""Beds and fractures, as image logs and geologists give them."""

import re
from typing import Any, NamedTuple

import numpy as np

from ..._arguments import Array
from .._account import Inputs
from .._formats.units import key
from .layout import Layout
from .reader import read_table
from .table import Table
from .wells import require_one_well

BED_TYPES = "bed,foliation,lamina"
_FEATURE = re.compile("bed|foliation|lamina|frac|fault|joint|vein", re.IGNORECASE)
_DRILLED = re.compile(
    r"break ?out|induced|drilling|petal|cent(er|re) ?line|key ?seat|wash ?out|^(dit?f|bo)$"
)
_BROKEN = re.compile(r"frac(?!tured)|fault(?!ed)|joint(?!ed)|vein(?!ed)|fissure")
_SEALED = re.compile(
    r"^(?!.*\b(part|open|un(seal|fill)))"
    r".*\b(heal|seal|closed|resistive|non ?conduct|cement|minerali|filled|vein)"
)
_UNBROKEN = re.compile(
    "layer|band|schist|sediment|erosion|unconform|scour|truncat|shale|stylolit|vug|contact|boundar"
)
_SQUARE = 2.0  # degrees by which a rounded strike and dip direction may miss a right angle
_LEAST_SIDE = 10.0  # degrees from the strike, for a side to tell which way the plane dips


def _kind(name: str, bed_words: list[str]) -> str:
    """A bed-bound fracture is a fracture, unless the user's words for beds say otherwise."""
    plain = re.sub(r"[\W_]+", " ", name.lower()).strip()
    found = [word for word in bed_words if word in key(name)]
    if _DRILLED.search(plain) and not any(map(_DRILLED.search, found)):
        return "drilled"
    if found and (not _BROKEN.search(plain) or any(map(_BROKEN.search, found))):
        return "bed"
    if _UNBROKEN.search(plain) and not _BROKEN.search(plain):
        return "other"
    return "sealed" if _SEALED.search(plain) else "fracture"


class Planes(NamedTuple):
    table: Table
    dip_direction: Array
    dip: Array

    def with_depths(self) -> Array:
        """A row for each, of depth, dip direction and dip."""
        return np.column_stack([self.table["measured_depth"], self.dip_direction, self.dip])

    def kinds(self, words: str, default: str) -> Array:
        """Each is "bed", "fracture", "sealed", "drilled" or "other". `words` mark the beds."""
        each = [word for word in map(key, words.split(",")) if word]
        types = self.table.texts("type", default)
        kinds = {name: _kind(name, each) for name in set(types)}
        self.table.assume(type=default)
        for title, cells in self.table.unused() if "type" not in self.table else ():
            if 2 * sum(map(bool, map(_FEATURE.search, cells))) > len(cells):
                self.table.doubt(
                    f"{title} is not used, but could be the type, which is taken as {default}. "
                    "Say which, with --column type=NAME or --column ignore=NAME"
                )
        return np.array([kinds[name] for name in types], str)


def _off_right(strike: Array, direction: Array) -> Array:
    """Degrees from the right hand of the strike to a direction, from 0 to 180."""
    return np.abs((direction - strike + 90) % 360 - 180)


def _from_strikes(table: Table, sides: Array) -> Array:
    strike = table["strike"]
    meaning = table.meaning("strike")
    words = meaning.words if meaning else frozenset()
    is_left = bool(words & {"lhr", "lefthandrule"})
    off = _off_right(strike, sides)
    for row in np.flatnonzero(np.abs(off - 90) < _LEAST_SIDE):
        table.fail(row, "the dip's side lies along the strike, so that it tells nothing")
    unsided = np.isnan(sides) & ~np.isnan(strike) & (table["dip"] > 0) & (table["dip"] < 90)
    if unsided.any() and not is_left and not words & {"rhr", "righthandrule"}:
        table.doubt(
            f"{table.title('strike')} is taken by the right-hand rule, with the dip 90° clockwise "
            "from it. Head it strike_rhr or strike_lhr, or give the dip's side, as in 65SE"
        )
    return strike + np.where(np.where(np.isnan(sides), is_left, off > 90), -90, 90)


def _dip_directions(table: Table) -> Array:
    if "strike" not in table:
        for row in np.flatnonzero(_off_right(table["dip_side"] - 90, table["dip_direction"]) > 50):
            table.fail(
                row,
                f"the dip's side is not where {table.title('dip_direction')} points: is that "
                "a strike?",
            )
        return table["dip_direction"]
    if "dip_direction" not in table:
        return _from_strikes(table, table["dip_side"])
    given = table["dip_direction"]
    off = _off_right(table["strike"], given)
    if not (np.minimum(off, 180 - off) > _SQUARE).any():
        return given
    if not (given[~np.isnan(given)] % 22.5).any():  # points of the compass
        return _from_strikes(table, given)
    titles = f"{table.title('dip_direction')} is not at right angles to {table.title('strike')}"
    if table.is_loose("dip_direction"):
        table.doubt(f"{titles}, and may be the hole's: the strike is used in its place")
        return _from_strikes(table, table["dip_side"])
    table.doubt(f"{titles}, which is not used. Pass one of them over with --column ignore=NAME")
    return given


def read_planes(source: Any, name: str, inputs: Inputs, *, need_depth: bool = True) -> Planes:
    layout = Layout(
        name=name,
        required=f"{'measured_depth' if need_depth else ''} dip dip_direction|strike",
        optional="measured_depth dip_side type well",
        along="measured_depth",
        per_sheet=lambda names: "type" if any(map(_FEATURE.search, names)) else "",
    )
    table = read_table(source, layout, inputs)
    if need_depth:
        require_one_well(table)
    return Planes(table, _dip_directions(table) % 360, table["dip"])
