"""anisotropy borehole"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Out
from ._sonic import RULES, MaxCross, MinAnisotropy, MinDifference


def borehole(
    out: Out,
    log: Annotated[
        Path | None, typer.Argument(help="LAS file or table with a fast shear azimuth.")
    ] = None,
    survey: Annotated[Path | None, Option(help="Table of depth, inclination, azimuth.")] = None,
    picks: Annotated[
        Path | None, Option(help="Image-log table of depth, dip_direction, dip, type.")
    ] = None,
    bed_types: Annotated[
        str, Option(help="Words that mark a pick's type as a bed, with commas.")
    ] = "bed,foliation,lamina",
    stress_azimuth: Annotated[
        float | None,
        Option(
            metavar="DEG",
            help="SHmax to test. Else the commonest direction that beds do not explain.",
        ),
    ] = None,
    fault_strike: Annotated[
        float | None, Option(metavar="DEG", help="For SHmax's angle to a fault.")
    ] = None,
    length: Annotated[float, Option(metavar="M", help="Of an interval.")] = 10,
    tolerance: Annotated[
        float, Option(metavar="DEG", help="Within which a direction matches.")
    ] = 15,
    min_anisotropy: MinAnisotropy = RULES.min_anisotropy,
    min_energy_difference: MinDifference = RULES.min_energy_difference,
    max_cross_energy: MaxCross = RULES.max_cross_energy,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
) -> None:
    """Tell stress from bedding as the cause of a well's anisotropy, and find SHmax."""
    report = jobs.borehole(**locals())
    console.show_inputs(report)
    if log:
        spans = {"span": "", "vertical_top_m": ".0f", "vertical_bottom_m": ".0f", "intervals": ""}
        console.show_table(
            report.tables["stress"],
            **spans,
            stress_azimuth_deg=".1f",
            stress_error_deg=".2f",
            fault_angle_deg=".0f",
        )
        console.say(f"Intervals: {console.tally(report.tables['intervals']['verdict'])}.")
    elif "fracture_sets" in report.tables:
        console.show_table(
            report.tables["fracture_sets"],
            top_m=".0f",
            count="",
            dip_direction_deg=".0f",
            dip_deg=".0f",
            eigenvalues_1=".2f",
        )
    console.show_notes(report.notes)
    console.show_written(out, report)
