"""What the commands print, and the options that they share."""

import contextlib
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ._account import brief

if TYPE_CHECKING:
    import pandas as pd

    from ..jobs import Report

Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
Workers = Annotated[int, typer.Option(help="Cores to use; -1 for all.")]
Figures = Annotated[bool, typer.Option(help="Draw the figures.")]
FigureFormat = Annotated[str, typer.Option(metavar="png|pdf|svg", help="Format of the figures.")]
RecordFigures = Annotated[bool, typer.Option("--record-figures", help="Also draw each record.")]
Host = Annotated[
    tuple[float, float, float] | None,
    typer.Option(metavar="VP VS DENSITY", help="The uncracked rock, in m/s and kg/m³."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=NAME",
        help="Which column or curve has a role, as in depth_ft=Teufe; may be repeated.",
    ),
]

_MOST_ROWS = 12


def _printable(text: str) -> str:
    """Names from files must not steer the terminal, nor stop one that lacks a letter."""
    encoding = sys.stdout.encoding or "utf-8"
    return (
        re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)
        .encode(encoding, "replace")
        .decode(encoding)
    )


def say(text: str) -> None:
    typer.echo(_printable(text))


def complain(text: str) -> None:
    typer.echo(_printable(text), err=True)


def show_inputs(report: "Report") -> None:
    """A line for each input. The whole account is in the settings file."""
    for account in report.inputs[:_MOST_ROWS]:
        say(brief(account))
    if len(report.inputs) > _MOST_ROWS:
        say(f"Read {len(report.inputs) - _MOST_ROWS} more, which settings.json lists")


def show_notes(notes: Sequence[str]) -> None:
    """The first and the last of many, since those on the folder's files come last."""
    hidden = len(notes) - _MOST_ROWS
    if hidden > 1:
        notes = [*notes[: _MOST_ROWS // 2], f"and {hidden} more", *notes[-_MOST_ROWS // 2 :]]
    for note in notes:
        say(f"Note: {note}")


def show_table(frame: "pd.DataFrame", every: bool = False, /, **formats: str) -> None:
    """The first rows, or `every` one, of the named columns that are not empty."""
    top = frame if every else frame.head(_MOST_ROWS)

    def cells(name: str) -> list[str]:
        known = top[name].notna()
        return [
            name,
            *(format(v, formats[name]) if k else "" for v, k in zip(top[name], known, strict=True)),
        ]

    columns = [cells(name) for name in formats if name in top and top[name].notna().any()]
    for row in zip(*columns, strict=True):
        say(
            "  ".join(
                cell.rjust(max(map(len, column))) for cell, column in zip(row, columns, strict=True)
            )
        )
    if len(frame) > len(top):
        say(f"... and {len(frame) - len(top)} more rows")


def tally(values: Iterable[Any]) -> str:
    return ", ".join(f"{count} {name}" for name, count in Counter(values).most_common())


def show_summary(report: "Report") -> None:
    for line in report.summary:
        say(line)


def show_written(folder: Path, report: "Report") -> None:
    say(f"Wrote to {folder}: {', '.join(report.files)}")


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each stage, on a terminal only."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    stages: dict[str, Any] = {}
    drawn = 0.0
    # No thread of its own, since workers may be forked while it shows.
    with Progress(
        *columns,
        console=console,
        auto_refresh=False,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:

        def advance(stage: str, done: int, total: int) -> None:
            nonlocal drawn
            if stage not in stages:
                stages[stage] = bar.add_task(stage, total=total)
            due = time.monotonic() - drawn > 0.1 or done == total
            bar.update(stages[stage], completed=done, refresh=due)
            drawn = time.monotonic() if due else drawn

        yield advance


def working(stage: str) -> contextlib.AbstractContextManager[Any]:
    """A spinner, on a terminal only, for work whose length is not known."""
    from rich.console import Console

    console = Console(stderr=True)
    return console.status(stage) if console.is_terminal else contextlib.nullcontext()
