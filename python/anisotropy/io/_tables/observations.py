"""The tables that a joint fit reads: the other commands' results, or plain ones."""

import numpy as np

from ..._arguments import Array
from .layout import Layout
from .points import wave_column
from .table import Table
from .vsp import RATIO_OPTIONS

SPLITTING = Layout(
    name="splitting",
    required="fast delay back_azimuth incidence",
    optional="fast_error delay_error path_length null polarization period grade status",
    key="back_azimuth incidence",
)
LOG = Layout(
    name="log",
    required="fast",
    optional="fast_error fast_trend fast_plunge anisotropy anisotropy_error hole_azimuth "
    "inclination verdict status repeat",
)
ALFORD = Layout(
    name="alford", required="fast", optional="fast_error gamma gamma_error trace status"
)
GAMMA = Layout(name="gamma", required="trace travel_time gamma gamma_error")
TIMES = Layout(
    name="times",
    required="source_depth receiver_depth wave travel_time",
    optional="source_north source_east receiver_north receiver_east time_error",
    key="wave source_north source_east source_depth receiver_north receiver_east receiver_depth",
    spread=wave_column,
)
RATIOS = Layout(
    name="ratios",
    required="measured_depth ratio offset shot_azimuth",
    optional=f"elevation {RATIO_OPTIONS}",
    key="measured_depth offset shot_azimuth estimate",
)
# The words are SplitLab's.
_GRADES = {"": "A", "GOOD": "A", "FAIR": "B", "POOR": "D", "NULL": "N"}
_GRADES |= {letter: letter for letter in "ABCDN"}


def grades(table: Table) -> Array:
    """A to D, N for a null, or "" for a word that is not known."""
    cells = [cell.upper() for cell in table["grade"]]
    unknown = sorted(set(cells) - _GRADES.keys())
    if table.is_loose("grade") and not any(cell and cell in _GRADES for cell in cells):
        table.note(f"{table.title('grade')} holds no grades, and every row is used")
        return np.full(len(table), "A")
    if unknown:
        table.doubt(
            f"rows with the grade {', '.join(unknown):.100} are left out, since that is not A to "
            "D, N, good, fair, poor or null. To use all rows, give --column ignore=NAME"
        )
    return np.array([_GRADES.get(cell, "") for cell in cells])
