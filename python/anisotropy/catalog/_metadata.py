"""A run's picks, events and stations, from its files and from the seismograms' own headers."""

from typing import Any

from .._errors import InputError
from ..io._account import Account, Inputs
from ..io._formats.headers import SAC_MARKERS
from ..io._tables.catalogues import read_events, read_picks
from ..io._tables.events import Event
from ..io._tables.picks import Pick
from ..io._tables.profiles import read_profile
from ..io._tables.review import Verdict, read_review
from ..io._tables.stations import read_stations
from . import _plan, _review
from ._index import Index


def _listed(names: Any) -> str:
    return f"{', '.join(sorted(names)):.200}"


def _named_marker(inputs: Inputs) -> str | None:
    """The SAC header that holds S, as in ``--column time=t5``."""
    for naming in inputs.namings_for("picks"):
        if naming.role == "time" and naming.name.lower() in SAC_MARKERS:
            inputs.served.add(naming)
            return naming.name.lower()
    return None


class Metadata:
    """`picks` are those of shear waves. `notes` say what was passed over."""

    def __init__(self, given: dict[str, Any], phases: list[str], inputs: Inputs) -> None:
        """`given` has each input by its option's name, or None."""
        picks, stations, events = (given[name] for name in ("picks", "stations", "events"))
        self._phases, self._inputs = phases, inputs
        self._has_picks, self._has_events = picks is not None, events is not None
        self.picks: list[Pick] = []
        self.events: dict[str, Event] = {}
        self.notes: list[str] = []
        if picks is not None:
            self.picks, others, self.events = read_picks(picks, inputs)
            self._pass_over(others)
        if events is not None:
            self.events |= read_events(events, inputs)
        self.stations = {} if stations is None else read_stations(stations, inputs)
        self._review = [] if given["review"] is None else read_review(given["review"], inputs)
        self.verdicts: dict[int, Verdict] = {}  # by the position of the pick
        self.profile = None
        if given["velocity_model"] is not None:
            self.profile = tuple(map(tuple, read_profile(given["velocity_model"], inputs).tolist()))
        self._marker = None if self._has_picks else _named_marker(inputs)
        inputs.require_served()

    def _pass_over(self, others: set[str]) -> None:
        if not self.picks and not self._phases:
            raise InputError(f"the picks hold no shear phase, only {_listed(others) or 'none'}")
        if odd := [phase for phase in others if not phase.upper().startswith("P")]:
            self.notes.append(f"picks of phase {_listed(odd)} were passed over")

    def complete(self, index: Index) -> None:
        """Adds what the SAC headers and the chosen phase imply."""
        if not self._has_picks:
            self.picks = _plan.header_picks(index, self._marker)
        if self._phases:
            wanted = {phase.upper() for phase in self._phases}
            self.picks = [pick for pick in self.picks if pick.phase.upper() in wanted]
            self.events = self.events or _plan.header_events(index)
            for phase in self._phases:
                self.picks += _plan.unpicked(index, phase, self.picks, self.events)
        if not self.picks:
            raise InputError(
                "there are no picks: give a table of them, name the SAC marker that holds S, as in "
                "--column time=t5, or give a phase with events that have records, so that its "
                "times can be predicted"
            )
        if not self._has_picks and (names := _plan.unused_records(index, self.picks, self.events)):
            lack = "no such phase marked and no origin time" if self._phases else "no S marked"
            self.notes.append(f"{len(names)} records are left out, with {lack}: {_listed(names)}")
        self._report_unlisted()
        self.verdicts, unused = _review.matched(self._review, self.picks)
        if unused:
            self._account("review").doubt(f"no row matches these lines: {_listed(unused)}")

    def _account(self, name: str) -> Account:
        return next(each for each in self._inputs.accounts if each.input == name)

    def _report_unlisted(self) -> None:
        events = {pick.event for pick in self.picks if pick.event not in self.events}
        if "" in events and self.events:
            count = sum(not pick.event for pick in self.picks)
            self.notes.append(f"{count} picks have no event, and so no path")
        if self._has_events and (events := events - {""}):
            self.notes.append(
                f"{len(events)} of the picks' events are not in their file: {_listed(events)}"
            )
        stations = {pick.station for pick in self.picks if pick.codes[1] not in self.stations}
        if self.stations and stations:
            self._account("stations").doubt(
                f"{len(stations)} of the picks' stations are not in their file, so that their "
                f"sensors point as their seismograms say: {_listed(stations)}"
            )
