"""The one table reader: finds the header on each sheet, and joins those that belong together."""

import re
from typing import Any

import numpy as np

from ..._errors import InputError, WrongKind
from .._account import Inputs, Naming
from .._formats.text import is_path
from .._formats.units import key
from .body import Body
from .cells import Reading, readings
from .columns import Part, Sheet
from .header import SHEET, Header, best_header, has_role, require_distinct
from .layout import Layout
from .quantities import QUANTITIES, label
from .table import Table

_VERSION = re.compile(
    r"(?<![a-z])(raw|(un)?corr(ected)?|old|new|final|draft|copy|backup|edited|orig(inal)?|revised|"
    r"v\d+)(?![a-z])|\(\d\)$",
    re.IGNORECASE,
)
_WELL = re.compile(r"(well|borehole|hole|bh|ddh)(?![a-z])", re.IGNORECASE)


def _chosen_sheets(ways: list[Reading], layout: Layout, inputs: Inputs) -> list[Reading]:
    """Those that the user names, or else those that are shown."""
    chosen = []
    for naming in inputs.namings_for(layout.name):
        named = [w for w in ways if w.sheet and key(w.sheet) == key(naming.name)]
        if naming.role == SHEET and named:
            inputs.served.add(naming)
            chosen += named
    return chosen or [way for way in ways if not way.hidden]


def _refuse(header: Header, source: str, namings: list[Naming], layout: Layout) -> WrongKind:
    missing = ", ".join(" or ".join(map(label, names)) for names in header.missing)
    unused = "".join(
        f" {naming} names none of its {'columns' if has_role(layout, naming.role) else 'roles'}."
        if naming.scope in ("", layout.name)
        else f" {naming} is not for the {layout.name}."
        for naming in namings
        if naming not in header.namings and naming.role != SHEET
    )
    sheet = "" if header.reading.sheet is None else f" of sheet {header.reading.sheet}"
    return WrongKind(
        f"{source} has no column {missing}. The line most like a header is line {header.line}"
        f"{sheet}: {', '.join(header.titles)!r:.200}.{unused} A column of another name is given "
        f"with --column {label(header.missing[0][0])}=NAME"
    )


def _headers(ways: list[Reading], layout: Layout, inputs: Inputs, source: str) -> list[Header]:
    """The best header of a text file, or those of the sheets that hold this table."""
    namings = [n for n in inputs.namings_for(layout.name) if has_role(layout, n.role)]
    inputs.understood.update(namings)
    inputs.roles |= dict.fromkeys(map(label, layout.order))
    namings = [naming for naming in namings if naming.role != SHEET]
    ways = _chosen_sheets(ways, layout, inputs)
    found = [header for way in ways if (header := best_header(way, layout, namings))]
    if layout.per_sheet:
        role = layout.per_sheet([way.sheet or "" for way in ways])
        labelled = [h for h in found if h.has_numbers and h.missing in ([], [[role]])]
        if len(labelled) > 1 and all(h.missing for h in labelled):
            return labelled
    if not found:
        raise WrongKind(f"{source} is empty")
    best = max(found, key=lambda header: header.score)
    if best.missing:
        raise _refuse(best, source, inputs.namings, layout)
    return _alike([h for h in found if not h.missing and h.has_numbers] or [best], layout)


def _alike(headers: list[Header], layout: Layout) -> list[Header]:
    """One workbook may hold several of a command's tables."""
    word = layout.name.removesuffix("s")
    headers = [
        h for h in headers if key(h.reading.sheet or "").removesuffix("s") == word
    ] or headers
    keys = set(layout.key.split())
    best = max(headers, key=lambda header: header.score)
    return [h for h in headers if h.served.keys() & keys == best.served.keys() & keys]


def _parts(header: Header, layout: Layout, inputs: Inputs, source: str) -> list[Part]:
    reading = header.reading
    account = inputs.add(
        layout.name,
        source,
        header.program.name if header.program else reading.format,
        sheet=reading.sheet,
        header_line=header.line if header.line and (reading.delimiter or reading.sheet) else None,
        titles=header.titles,
    )
    require_distinct(header, account.place)
    inputs.served.update(header.namings)
    for doubt in reading.doubts:
        account.doubt(doubt)
    body = Body(header, layout, account)
    account.rows = len(body.lines)
    sheet = Sheet(header, account, body.lines, body.columns)
    return [Part(sheet, group) for group in header.groups]


def _are_versions(first: Table, second: Table, layout: Layout) -> bool:
    """Whether two sheets hold the same things, or else are parts of one list."""
    names = [table.parts[0].sheet.account.sheet or "" for table in (first, second)]
    if any(map(_VERSION.search, names)) or (layout.along and all(map(_WELL.match, names))):
        return True
    if layout.along and first.has(layout.along):
        ends = [np.unique(t[layout.along][~np.isnan(t[layout.along])]) for t in (first, second)]
        return all(map(len, ends)) and max(e[0] for e in ends) < min(e[-1] for e in ends)
    keys = [name for name in layout.key.split() if name in first]
    keys = keys or [n for n in layout.order if first.has(n) and QUANTITIES[n].is_measured][:1]
    rows = [set(zip(*(table[name] for name in keys), strict=True)) for table in (first, second)]
    return 2 * len(rows[0] & rows[1]) >= min(map(len, rows))


def _joined(tables: list[Table], layout: Layout, inputs: Inputs, chosen: bool) -> list[Part]:
    """The parts of all the sheets. Unless they were `chosen`, a second version is left out."""
    accounts = [table.parts[0].sheet.account for table in tables]
    names = [account.sheet or "" for account in accounts]
    role = layout.per_sheet(names) if layout.per_sheet else ""
    if role and not any(t.has(role) for t in tables) and not any(map(_VERSION.search, names)):
        for table, name in zip(tables, names, strict=True):
            for part in table.parts:
                part.group.labels[role] = name
            table.note(f"the sheet's name is the {label(role)}")
        return [part for table in tables for part in table.parts]
    kept = tables[:1]
    for table, account in zip(tables[1:], accounts[1:], strict=True):
        if not chosen and any(_are_versions(each, table, layout) for each in kept):
            inputs.accounts.remove(account)
            kept[0].doubt(
                f"sheet {account.sheet} may be another version of this table, or another well's, "
                "and is not read. "
                "Choose one sheet or more with --column sheet=NAME"
            )
        else:
            kept.append(table)
    return [part for table in kept for part in table.parts]


def read_table(source: Any, layout: Layout, inputs: Inputs | None = None) -> Table:
    """Read a file, or anything that makes a DataFrame, and give `inputs` its account."""
    inputs = inputs or Inputs()
    name = str(source) if is_path(source) else f"the {layout.name}"
    ways = readings(source, layout.name)
    headers = _headers(ways, layout, inputs, name)
    tables = [Table(name, _parts(header, layout, inputs, name)) for header in headers]
    if not (tables := [table for table in tables if len(table)]):
        raise WrongKind(f"{name} has a header, but no rows")
    chosen = any(n.role == SHEET and n in inputs.served for n in inputs.namings_for(layout.name))
    table = tables[0] if len(tables) == 1 else Table(name, _joined(tables, layout, inputs, chosen))
    table.doubt_mixed_units()
    read = {part.sheet.account.sheet for part in table.parts}
    if others := [
        f"{w.sheet} (hidden)" if w.hidden else w.sheet for w in ways if w.sheet not in read
    ]:
        table.note(f"sheets passed over: {', '.join(map(str, others))}")
    for names in layout.needs:
        if not any(each in table for each in names):
            raise InputError(f"{name} has no column {label(names[0])}")
    return table
