"""LAS files of well logs."""

import contextlib
import io
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._errors import InputError
from ..._extras import require
from .units import factor

if TYPE_CHECKING:
    import pandas as pd

# Fortran runs a negative number on from the one before it.
_RUN_ON = re.compile(r"(?:(?<=\.\d)|(?<=\.\d\d)|(?<=\.\d{3})|(?<=\.\d{4}))(?=-\d)")
_VALUE = re.compile(r"""\"[^\"]*\"|'[^']*'|\S+""")
_EVEN = 1e-4  # metres by which steps may differ


def is_las(text: str) -> bool:
    return any(row.lstrip().upper().startswith("~V") for row in text[:5000].splitlines())


def _require_even_rows(path: Path, text: str, curves: int, is_wrapped: bool) -> None:
    """lasio reads by position, so that a row with another number of values shifts the rest."""
    if not (start := re.search(r"^\s*~A.*\n", text, re.MULTILINE | re.IGNORECASE)):
        return
    total = 0
    first = text.count("\n", 0, start.end()) + 1
    for number, row in enumerate(text[start.end() :].partition("\n~")[0].split("\n"), first):
        count = len(row.split())
        if not count or row.lstrip().startswith("#"):
            continue
        if count != curves and (not is_wrapped or '"' in row or _RUN_ON.search(row)):
            count = len(_VALUE.findall(_RUN_ON.sub(" ", row)))
        if count + total > curves or (count != curves and not is_wrapped):
            raise InputError(
                f"{path}, line {number}: {count + total} values stand under {curves} curves. Put "
                "quotes round a value that holds a space, and a null value where one is missing"
            )
        total = (total + count) % curves


def _columns(las: Any) -> list[tuple[str, Any]]:
    """Each curve's title and values. One that is given twice alike is kept once."""
    null = las.well["NULL"].value if "NULL" in las.well else None
    columns: list[tuple[str, Any]] = []
    for curve in las.curves:
        unit, values = curve.unit, curve.data
        if not columns and not unit:
            units = (las.well[name].unit for name in ("STRT", "STOP", "STEP") if name in las.well)
            unit = next(filter(None, units), "")
        if values.dtype.kind in "US":  # lasio leaves the nulls of a curve that has any text
            values = np.array(["" if _number(each) == null else each for each in values.tolist()])
        title = f"{curve.original_mnemonic} ({unit})" if unit else curve.original_mnemonic
        if not any(title == own and values.tobytes() == each.tobytes() for own, each in columns):
            columns.append((title, values))
    return columns


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def read_las(path: Path, text: str) -> tuple["pd.DataFrame", list[str]]:
    """The curves as columns named with their units, and any doubts about the file."""
    import pandas as pd

    lasio = require("lasio", "formats")
    try:
        head = lasio.read(io.StringIO(text), ignore_data=True)
        version = {item.mnemonic: str(item.value).upper() for item in head.version}
        if version.get("DLM") == "COMMA":  # lasio parts values only at spaces
            text = re.sub(r"(?m)^(?=\s*[-+.\d]).*", lambda row: row[0].replace(",", ", "), text)
        elif head.curves:
            _require_even_rows(path, text, len(head.curves), version.get("WRAP") == "YES")
        las = lasio.read(io.StringIO(text))
    except InputError:
        raise
    except Exception as error:  # lasio lets many kinds through
        raise InputError(
            f"{path} cannot be read as LAS: {' '.join(str(error).split())[-200:]}"
        ) from None
    doubts = []
    with contextlib.suppress(KeyError, IndexError, TypeError, ValueError):  # no depths to compare
        first, last, stop = map(float, (las.index[0], las.index[-1], las.well["STOP"].value))
        step = (last - first) / max(len(las.index) - 1, 1)
        if (stop - last) * step > 0.5 * step * step:
            doubts.append(
                f"it ends at {last:g}, short of its STOP of {stop:g}: it may be truncated"
            )
    stated = [
        las.well["STRT"].unit if "STRT" in las.well else "",
        *(c.unit for c in las.curves[:1]),
    ]
    if len({factor("length", unit) for unit in stated} - {None}) > 1:
        doubts.append(f"STRT is in {stated[0]}, and the depths in {stated[1]}, which is used")
    columns = _columns(las)
    frame = pd.DataFrame({index: pd.Series(values) for index, (_, values) in enumerate(columns)})
    return frame.set_axis([title for title, _ in columns], axis=1), doubts


def las_text(curves: dict[tuple[str, str, str], Any]) -> str:
    """Curves by mnemonic, unit and description, depth first."""
    las = require("lasio", "formats").LASFile()
    text = io.StringIO()
    las.well["NULL"].value = -999.25
    for (name, unit, description), values in curves.items():
        las.append_curve(name, np.asarray(values, float), unit=unit, descr=description)
    steps = np.diff(las.index)
    # LAS 2.0 gives STEP as 0 unless every step is the same.
    step = steps.mean() if len(steps) and np.ptp(steps) < _EVEN else 0
    las.write(text, version=2.0, fmt="%.9g", STEP=f"{step:.6g}")
    return text.getvalue()
