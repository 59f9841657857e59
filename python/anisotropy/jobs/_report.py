"""What a job has found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..io._account import Inputs
from ..io._output.files import write_frame
from ..io._output.folder import Folder

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False)
class Report:
    """What a job has found.

    Attributes
    ----------
    tables : dict of pandas.DataFrame
        One for each of the command's CSV files, by its name without ".csv".
    figures : dict of callable
        By the name of each figure, a function that draws it when it is called.
    texts : dict of str
        The command's other text files, such as a fitted model, by their names.
    notes : list of str
        What was passed over or assumed, and which files were kept or removed.
    summary : list of str
        The job's conclusions, in words.
    files : list of str
        The names of the files that were written to `out`.
    inputs : list of dict
        The account of each input. It says which column served which role in which unit, what was
        ignored or skipped, and which defaults stood in.
    """

    tables: dict[str, "pd.DataFrame"] = field(default_factory=dict)
    figures: dict[str, Callable[[], "Figure"]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    summary: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    inputs: list[dict[str, Any]] = field(default_factory=list)

    def __repr__(self) -> str:
        tables = ", ".join(f"{name}: {len(rows)} rows" for name, rows in self.tables.items())
        return f"Report({tables}; {len(self.notes)} notes)"


def finished(
    report: Report,
    folder: Folder | None,
    settings: Mapping[str, Any],
    figures: bool,
    inputs: Inputs,
) -> Report:
    """Writes the report, if there is a folder. A table that is staged already stays as it is."""
    report.tables = {name: rows.reset_index(drop=True) for name, rows in report.tables.items()}
    report.inputs = inputs.plain()
    if folder is None:
        return report
    for name, table in report.tables.items():
        if not (path := folder.stage / f"{name}.csv").exists():
            write_frame(path, table)
    for name, text in report.texts.items():
        (folder.stage / name).write_text(text, encoding="utf-8")
    if figures:
        folder.draw(report.figures)
    report.files, notes = folder.commit(settings, account=report.inputs)
    report.notes += notes
    return report


def with_last(table: "pd.DataFrame", names: str) -> "pd.DataFrame":
    """With these columns at the end, since scripts may read the others by their places."""
    return table[[*table.columns.drop(names.split()), *names.split()]]
