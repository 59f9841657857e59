"""anisotropy reflect"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Out, Workers


def reflect(
    rocks: Annotated[Path, typer.Argument(help="TOML file of an upper and a lower rock.")],
    out: Out,
    incident: Annotated[
        list[str] | None,
        Option(help="P, S1, S2, SV or SH; may be repeated. P, SV and SH by default."),
    ] = None,
    max_incidence: Annotated[float, Option(metavar="DEG", help="Largest phase angle.")] = 45,
    step: Annotated[float, Option(metavar="DEG", help="Of incidence.")] = 1,
    azimuth_step: Annotated[float, Option(metavar="DEG", help="Of azimuth.")] = 5,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
    workers: Workers = 1,
) -> None:
    """Model the reflectivity between two rocks, and the moveout in each."""
    report = jobs.reflect(**locals())
    console.show_inputs(report)
    moveout = report.tables["moveout"].groupby(["rock", "wave"], sort=False, as_index=False)
    ranges = moveout.agg(
        vertical_m_s=("vertical_m_s", "first"),
        least_moveout_m_s=("moveout_m_s", "min"),
        most_moveout_m_s=("moveout_m_s", "max"),
    )
    console.show_table(ranges, rock="", wave="", **dict.fromkeys(ranges.columns[2:], ".0f"))
    console.show_notes(report.notes)
    console.say(f"Coefficients: {console.tally(report.tables['coefficients']['status'])}.")
    console.show_written(out, report)
