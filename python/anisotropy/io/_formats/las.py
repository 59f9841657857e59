"""LAS files of well logs."""

import contextlib
import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._errors import InputError
from ..._extras import require
from ..._warnings import warn

if TYPE_CHECKING:
    import pandas as pd


def is_las(text: str) -> bool:
    return any(row.lstrip().upper().startswith("~V") for row in text[:5000].splitlines())


def read_las(path: Path, text: str) -> "pd.DataFrame":
    """The curves as columns named with their units."""
    import pandas as pd

    lasio = require("lasio", "formats")
    try:
        las = lasio.read(io.StringIO(text, newline=None))
    except Exception as error:  # lasio lets many kinds through
        raise InputError(
            f"{path} cannot be read as LAS: {' '.join(str(error).split())[-200:]}"
        ) from None
    with contextlib.suppress(KeyError, IndexError, TypeError, ValueError):  # no depths to compare
        first, last, stop = map(float, (las.index[0], las.index[-1], las.well["STOP"].value))
        step = (last - first) / max(len(las.index) - 1, 1)
        if (stop - last) * step > 0.5 * step * step:
            warn(f"{path} ends at {last:g}, short of its STOP of {stop:g}: it may be truncated")
    return pd.DataFrame(
        {c.mnemonic + f" ({c.unit})" * bool(c.unit): pd.Series(c.data) for c in las.curves}
    )


def las_text(curves: dict[tuple[str, str], Any]) -> str:
    """Curves by mnemonic and unit, depth first."""
    las, text = require("lasio", "formats").LASFile(), io.StringIO()
    las.well["NULL"].value = -999.25
    for (name, unit), values in curves.items():
        las.append_curve(name, np.asarray(values, float), unit=unit)
    las.write(text, version=2.0, fmt="%.8g")
    return text.getvalue()
