"""anisotropy fabric"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .._arguments import choice
from . import _console as console
from ._console import Figures, Host, Out, RecordFigures, Workers

_UNITS = {"m/s": 1.0, "km/s": 1e3}


def fabric(
    table: Annotated[
        Path, typer.Argument(help="Velocities, or times and diameters, by direction.")
    ],
    out: Out,
    host: Host = None,
    extremes: Annotated[
        Path | None,
        Option(help="Table of v_max and v_min for the crack densities, in place of the readings'."),
    ] = None,
    orientation: Annotated[
        tuple[float, float, float, float] | None,
        Option(
            metavar="TREND PLUNGE TREND PLUNGE", help="Where the specimens' x and z axes point."
        ),
    ] = None,
    unit: Annotated[
        str, Option(help="Of the cells of a latitude-longitude grid: m/s or km/s.")
    ] = "m/s",
    stiffness: Annotated[
        bool, Option("--stiffness", help="Fit the stiffness, even with P alone.")
    ] = False,
    figures: Figures = True,
    record_figures: RecordFigures = False,
    workers: Workers = 1,
) -> None:
    """Fit the velocity fabric of cores. With --host, also their crack densities."""
    from .._jobs.cores import analyse

    choice("--unit", unit, _UNITS)
    report = analyse(
        table,
        host=console.host_medium(host) if host else None,
        extremes=extremes,
        frame=orientation,
        grid_scale=_UNITS[unit],
        stiffness=stiffness,
        record_figures=record_figures,
        workers=workers,
    )
    settings = {"table": table, "host": host, "extremes": extremes, "orientation": orientation}
    report.write(out, "fabric", settings | {"unit": unit, "stiffness": stiffness}, figures)
    console.show_notes(report.notes)
    columns = {
        "fabric": {
            "v1_m_s": ".0f",
            "v2_m_s": ".0f",
            "v3_m_s": ".0f",
            "anisotropy_percent": ".1f",
            "degree": ".3f",
            "shape": ".2f",
        },
        "plane": {
            "amplitude2_m_s": ".1f",
            "azimuth2_deg": ".1f",
            "amplitude4_m_s": ".1f",
            "azimuth4_deg": ".1f",
        },
        "cracks": {
            "random": ".3f",
            "aligned": ".3f",
            "analytic_random": ".3f",
            "analytic_aligned": ".3f",
        },
        "stiffness": {"rank": ".0f", "unresolved": ""},
    }
    for name in filter(report.tables.__contains__, columns):
        rows = report.tables[name]
        console.say(f"\n{name}.csv: {console.tally(rows['status'])}")
        shown = rows.assign(pressure_mpa=rows["pressure_pa"] / 1e6)
        console.show_table(shown, specimen="", pressure_mpa="g", **columns[name])
    console.show_written(out)
