"""Picks and events from whatever holds them: a table, an event file, a Catalog or a folder."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..._errors import InputError, WrongKind
from .._account import Inputs
from .._formats.obspy import read_metadata
from .._formats.seismograms import walk
from .._formats.text import is_path
from .events import EVENTS, Event, event_names, obspy_event, table_events
from .layout import Layout
from .picks import PICKS, Pick, is_shear, obspy_picks, table_picks
from .programs import QUAKEMIGRATE
from .reader import read_table
from .table import Table

# A run of QuakeMigrate keeps other tables beside these, whose headers look alike.
_OWN_SUFFIX = {"picks": ".picks", "events": ".event"}
_WITH_IDENTIFIERS = ("QUAKEML", "SCML", "SC3ML", "ObsPy Catalog")


class _Contents:
    """Tables are handed on one at a time. ObsPy's events are kept, to be named together."""

    def __init__(self, source: Any, layout: Layout, inputs: Inputs) -> None:
        self._source, self._layout, self._inputs = source, layout, inputs
        self._events: list[tuple[Any, bool]] = []

    def tables(self) -> Iterator[Table]:
        from obspy import Catalog

        if isinstance(self._source, Catalog):
            self._add(f"the {self._layout.name}", "ObsPy Catalog", self._source)
        elif not is_path(self._source):
            yield read_table(self._source, self._layout, self._inputs)
        elif Path(self._source).is_dir():
            yield from self._folder(Path(self._source))
        else:
            yield from self._file(Path(self._source))

    def named_events(self) -> Iterator[tuple[str, Any]]:
        return zip(event_names(self._events), (event for event, _ in self._events), strict=True)

    def _add(self, source: Any, kind: str, catalog: Any) -> None:
        self._inputs.add(self._layout.name, source, kind, rows=len(catalog))
        self._events += [(event, kind in _WITH_IDENTIFIERS) for event in catalog]

    def _file(self, path: Path) -> list[Table]:
        if not (found := read_metadata("event", path)):
            try:
                return [read_table(path, self._layout, self._inputs)]
            except WrongKind:
                if not (found := read_metadata("event", path, tables_too=True)):
                    raise
        self._add(path, *found)
        return []

    def _folder(self, folder: Path) -> Iterator[Table]:
        paths = sorted(walk([folder], lambda _: False))
        paths = [path for path in paths if path.suffix == _OWN_SUFFIX[self._layout.name]] or paths
        first = len(self._inputs.accounts)
        passed = []
        for path in paths:
            try:
                tables = self._file(path)
            except WrongKind as error:
                passed.append((path.name, error))
                continue
            for table in tables:
                # A table of picks names events too, but does not place them.
                if (
                    self._layout is EVENTS
                    and "event_latitude" not in table
                    and "north" not in table
                ):
                    self._inputs.accounts.pop()
                    passed.append((path.name, WrongKind(f"{path} gives no positions")))
                else:
                    yield table
        if len(passed) == len(paths):
            cause = f": {passed[0][1]}" if passed else ""
            raise InputError(f"no file in {folder} holds {self._layout.name}{cause}")
        self._inputs.fold(first, folder)
        if passed:
            names = ", ".join(name for name, _ in passed)
            self._inputs.accounts[first].note(
                f"{len(passed)} files were passed over: {names:.2000}"
            )


def _origins(contents: _Contents) -> dict[str, Event]:
    """Each event is listed under its name, and then under its whole identifier."""
    events = {}
    for name, event in contents.named_events():
        if event.origins:
            events[name] = events[str(event.resource_id)] = obspy_event(event)
    return events


def read_picks(source: Any, inputs: Inputs) -> tuple[list[Pick], set[str], dict[str, Event]]:
    """The shear picks, the names of the other phases, and the origins that come with them."""
    contents = _Contents(source, PICKS, inputs)
    picks: list[Pick] = []
    others: set[str] = set()
    for table in contents.tables():
        # A folder of plain tables with no column for the event has a file for each.
        is_in_folder = is_path(source) and Path(source).is_dir()
        is_named = table.program == QUAKEMIGRATE or (is_in_folder and not table.program)
        own, phases = table_picks(table, Path(table.source).stem if is_named else "")
        picks += own
        others |= phases
        if is_named and "event" not in table:
            table.note("each file's name is its event's")
        else:
            table.assume(event="none")
    # A summary file may repeat the events' own.
    every = dict.fromkeys(
        pick for name, event in contents.named_events() for pick in obspy_picks(event, name)
    )
    picks += [pick for pick in every if is_shear(pick.phase)]
    others |= {pick.phase for pick in every if not is_shear(pick.phase)}
    return picks, others, _origins(contents)


def read_events(source: Any, inputs: Inputs) -> dict[str, Event]:
    contents = _Contents(source, EVENTS, inputs)
    events: dict[str, Event] = {}
    for table in contents.tables():
        for name, event in table_events(table):
            first = events.setdefault(name, event)
            if first is not event and repr(first) != repr(event):
                raise InputError(
                    f"{table.source}: another file has event {name}, with other values"
                )
    return events | _origins(contents)
