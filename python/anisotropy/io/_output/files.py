"""Tables and figures as files."""

import csv
import math
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..._errors import InputError, MissingFile
from .._formats.text import checked_path
from .._tables.columns import FORMULA_STARTS
from .._tables.header import is_comment
from .record import read_settings

if TYPE_CHECKING:
    import pandas as pd

NAME_COLUMNS = (
    *("event", "station", "phase", "instrument", "specimen", "source", "receiver", "shot"),
    *("estimate", "method", "scale", "conflicts_with", "plug", "note"),
)


def safe_name(name: str) -> str:
    """A user's name as part of a file name. Different names can give the same result."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-")[:40] or "unnamed"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.10g}"
    if isinstance(value, str):
        return "'" + value if value.lstrip("'").startswith(FORMULA_STARTS) else value
    return "" if value is None else str(value)


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]], *, append: bool = False
) -> None:
    with path.open("a" if append else "w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([] if append else [header])
        # Without quotes, a row whose first name is "#1" would be read again as a comment.
        quoting = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for row in rows:
            cells = list(map(_cell, row))
            (quoting if is_comment(cells[0]) else writer).writerow(cells)


def write_frame(path: Path, frame: "pd.DataFrame", *, append: bool = False) -> None:
    cells = frame.astype(object).where(frame.notna(), None)
    write_table(path, list(frame.columns), cells.itertuples(index=False), append=append)


def read_results(path: "str | os.PathLike[str]") -> "pd.DataFrame":
    """Read a table that a command wrote.

    Parameters
    ----------
    path : path
        The CSV file.

    Returns
    -------
    pandas.DataFrame
        Its names are kept as text, even those such as NA, 0012 and 1E3.
    """
    import pandas as pd

    if not checked_path("path", path).is_file():
        raise MissingFile(f"{path} does not exist, or is not a file")
    read_settings(Path(path).parent)
    kinds = dict.fromkeys(NAME_COLUMNS, str)
    try:
        frame = pd.read_csv(Path(path), dtype=kinds, keep_default_na=False, na_values=[""])
    except ValueError as error:
        raise InputError(f"{path} is not a table that anisotropy wrote: {error}") from None
    for name in frame.columns.intersection(NAME_COLUMNS):
        frame[name] = frame[name].str.replace(r"^'('*[-=+@\t\r])", r"\1", regex=True)
    return frame
