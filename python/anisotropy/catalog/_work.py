"""Measuring a run's picks, and then judging the rows together: reviews, repeats and stations."""

import functools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..io._tables.picks import is_from_core
from ..io._tables.review import Verdict
from . import _plan
from ._arrivals import Entry
from ._executor import Runner
from ._figures import Place, RecordFigures
from ._index import Index
from ._joint import Findings, Wishes, fit_station, has_core_phase
from ._journal import Journal
from ._record import Reader
from ._report import frame_of
from ._review import regraded
from ._row import measure_row
from ._settings import Settings
from ._task import Task
from ._votes import VOTE_COLUMNS, repeats

if TYPE_CHECKING:
    import pandas as pd

LARGEST_BATCH = 48


def measure_batch(
    settings: Settings,
    figures: Place | None,
    reader: Reader | None,
    batch: list[tuple[str, str, Task]],
) -> tuple[list[tuple[str, str, str]], list[str]]:
    """Each row's fingerprint, status and JSON, and the names of the figures that were drawn."""
    reader = reader or Reader()
    rows = []
    drawn = []
    for key, name, task in batch:
        # A figure's name holds its row's fingerprint, so one that is there is right, or a user's.
        figure = figures.of(name) if figures and not figures.of(name).exists() else None
        row = measure_row(task, settings, reader, figure)
        rows.append((key, row["status"], json.dumps(row)))
        if figure and figure.exists():
            drawn.append(figure.name)
    return rows, drawn


def batch_size(total: int, largest: int) -> int:
    """Small enough to share out evenly and to lose little in a kill."""
    return max(1, min(total // 32, largest))


@dataclass
class Work:
    """`measured` counts the rows that were not in the journal."""

    journal: Journal
    index: Index
    pool: Runner
    settings: Settings
    advance: Callable[[str, int, int], None]
    measured: int = 0
    notes: list[str] = field(default_factory=list)

    def rows(
        self,
        verdicts: dict[int, Verdict],
        wishes: Wishes,
        drawings: RecordFigures | None,
        columns: Sequence[str],
    ) -> tuple["pd.DataFrame", list[Findings]]:
        """The finished table, with at least these columns, and what the stations' fits found."""
        journal = self.journal
        names = list(dict.fromkeys([*columns, *VOTE_COLUMNS]))
        self._measure("Measuring", None)
        for position, verdict in verdicts.items():
            journal.change(position, regraded(verdict, journal.row(position)))
        table = frame_of(journal.rows(), names)
        has_repeats = self._drop_repeats(table)
        findings = self._fit_stations(table, wishes)
        for each in findings:
            for position, cells in each.changes.items():
                journal.change(position, cells)
            for position, correction in each.corrections.items():
                journal.replan(position, functools.partial(_plan.changed, correction=correction))
        # A record's figure is drawn last, so that it has the grade that the table does.
        for position, cells in journal.changes.items() if drawings else ():
            if "grade" in cells:
                journal.replan(position, functools.partial(_plan.changed, grade=cells["grade"]))
        if wishes.orient or drawings:
            self._measure("Drawing" if drawings else "Correcting", drawings)
        if wishes.orient:
            self._note_unoriented(table, findings)
        if wishes.orient or has_repeats or any(each.changes for each in findings):
            table = frame_of(journal.rows(), names)
        return table, findings

    def _measure(self, stage: str, drawings: RecordFigures | None) -> None:
        journal, figures = self.journal, drawings.place if drawings else None
        if figures:
            figures.folder.mkdir(exist_ok=True)
        total = journal.queue(figures)
        done = 0
        size = batch_size(total, 2 if figures else LARGEST_BATCH)
        batches = (
            [
                (key, name, self.index.loaded(task))
                for key, name, task in journal.queued(first, size)
            ]
            for first in range(0, total, size)
        )
        # One file's picks may fall in two batches, which can share a reader only in this thread.
        reader = Reader() if self.pool.is_serial else None
        work = functools.partial(measure_batch, self.settings, figures, reader)
        for rows, drawn in self.pool.map(work, batches):
            journal.save(rows)
            if drawings and drawn:
                drawings.add(drawn)
            self.advance(stage, done := done + len(rows), total)
        self.measured = max(self.measured, total)

    def _drop_repeats(self, table: "pd.DataFrame") -> bool:
        count = 0
        for position, first in repeats(table):
            row = self.journal.row(first)
            what = " ".join(filter(None, [row["event"], row["phase"], "at", row["time"]]))
            note = f"the same arrival as {what}, which is counted"
            # A row that is graded D has a reason of its own.
            cells = {} if table["grade"][position] == "D" else {"grade": "D", "note": note}
            self.journal.change(position, cells | {"screened": True})
            count += bool(cells)
        if count:
            self.notes.append(f"{count} rows repeat another's arrival, and are graded D")
        return count > 0

    def _fit_stations(self, table: "pd.DataFrame", wishes: Wishes) -> list[Findings]:
        """Every station if layers are wished for, and otherwise those with core phases."""
        is_wished = wishes.stack or wishes.two_layers
        phases = list(filter(is_from_core, table["phase"].unique()))
        names = table["station"][table["phase"].isin(phases) | is_wished].unique()

        def batch(name: str) -> tuple[str, list[Entry]]:
            rows = self.journal.at_station(name)
            rows = rows if is_wished or any(has_core_phase(row) for *_, row in rows) else []
            return name, [Entry(at, self.index.loaded(task), row) for at, task, row in rows]

        found = {}
        work = functools.partial(fit_station, self.settings, wishes)
        for each in self.pool.map(work, map(batch, names)):
            found[each.station] = each
            self.advance("Fitting stations", len(found), len(names))
        return [found[name] for name in names]

    def _note_unoriented(self, table: "pd.DataFrame", findings: list[Findings]) -> None:
        left = set(table["station"]) - {each.station for each in findings if each.corrections}
        if left:
            self.notes.append(
                f"{len(left)} stations have too few clear core phases to be oriented: "
                f"{', '.join(sorted(left)):.200}"
            )
