"""pyGIMLi's files of travel times: a list of points, and then picks that name two of them."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .text import decode, read_bytes
from .units import factor


class Block(NamedTuple):
    """Columns by their names, in SI, and each row's line in the file."""

    columns: dict[str, Array]
    lines: Array


def _lines(text: str) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each line's number, its cells, and the words of its comment."""
    for number, line in enumerate(text.splitlines(), start=1):
        cells, _, comment = line.partition("#")
        if cells.strip() or comment.strip():
            yield number, cells.split(), comment.lower().split()


def _block(
    lines: Iterator[tuple[int, list[str], list[str]]], path: Path, what: str, usual: str
) -> Block:
    """A count, a comment that names the columns, and that many rows."""
    number, cells, _ = next((line for line in lines if line[1]), (0, [], []))
    if (
        len(cells) != 1
        or not cells[0].isdecimal()
        or not 0 < len(cells[0]) < 10
        or not int(cells[0])
    ):
        place = f"line {number}" if number else "its end"
        raise InputError(f"{path}, at {place}: an .sgt file needs the number of {what} here")
    count = int(cells[0])
    names = usual.split()
    rows = []
    for number, cells, comment in lines:
        if cells:
            rows.append((number, cells))
        elif not rows and {word.partition("/")[0] for word in comment} & set(usual.split()):
            names = comment
        if len(rows) == count:
            break
    else:
        raise InputError(f"{path} promises {count} {what}, but has {len(rows)}")
    if names == usual.split():
        names = names[: len(rows[0][1])]
    values = np.empty((count, len(names)))
    for index, (number, cells) in enumerate(rows):
        try:
            values[index] = np.reshape([float(cell) for cell in cells[: len(names)]], len(names))
        except ValueError:
            raise InputError(
                f"{path}, line {number}: the {what} need numbers for {' '.join(names)}, not "
                f"{' '.join(cells)!r:.60}"
            ) from None
    columns = {}
    for title, column in zip(names, values.T, strict=True):
        name, _, unit = title.partition("/")
        kind = "length" if name in ("x", "y", "z") else "duration"
        if not (scale := factor(kind, unit) if unit else 1.0):
            raise InputError(f"{path}: the unit of the column {title} is not known")
        columns[name] = scale * column
    return Block(columns, np.array([number for number, _ in rows]))


def read_sgt(path: Path) -> tuple[Block, Block]:
    """The points and the picks. The columns s and g count points from 1."""
    lines = _lines(decode(read_bytes(path), path))
    points = _block(lines, path, "points", "x y z")
    picks = _block(lines, path, "picks", "s g t")
    if missing := [name for name in "sgt" if name not in picks.columns]:
        raise InputError(f"{path}: the picks have no column {', '.join(missing)}")
    for name in "sg":
        for row in np.flatnonzero(~np.isin(picks.columns[name], np.arange(len(points.lines)) + 1)):
            raise InputError(
                f"{path}, line {picks.lines[row]}: {name} is {picks.columns[name][row]:g}, and "
                f"must be a point from 1 to {len(points.lines)}"
            )
    return points, picks
