"""anisotropy fabric"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Host, Out, RecordFigures, Workers


def fabric(
    out: Out,
    table: Annotated[
        Path | None,
        typer.Argument(help="Velocities, or times and diameters, by direction or by angle."),
    ] = None,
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
    velocity: Annotated[str, Option(help="What the readings are: phase, or group.")] = "phase",
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
    record_figures: RecordFigures = False,
    workers: Workers = 1,
) -> None:
    """Fit the velocity fabric of cores, or Thomsen's parameters of plugs, and crack densities."""
    report = jobs.fabric(**locals())
    console.show_inputs(report)
    console.show_notes(report.notes)
    formats = {
        "fabric": {
            "v1_m_s": ".0f",
            "v2_m_s": ".0f",
            "v3_m_s": ".0f",
            "anisotropy_percent": ".1f",
            "degree": ".3f",
            "shape": ".2f",
        },
        "plane": {
            "mean_m_s": ".0f",
            "amplitude2_m_s": ".1f",
            "amplitude2_error_m_s": ".1f",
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
        "transverse": {
            name + end: ".3f" for name in ("epsilon", "delta", "gamma") for end in ("", "_error")
        },
        "stiffness": {"rank": ".0f", "unresolved": ""},
    }
    for name in filter(report.tables.__contains__, formats):
        rows = report.tables[name]
        if (rows["status"] == "one_plane").all():
            continue
        console.say(f"\n{name}.csv: {console.tally(rows['status'])}")
        columns_shown = {"specimen": "", "pressure_mpa": "g"}
        if (rows["branch"] == "unloading").any():
            columns_shown["branch"] = ""
        columns_shown |= formats[name]
        for status in "status", "analytic_status":
            if status in rows and (rows[status] != "ok").any():
                columns_shown[status] = ""
        console.show_table(rows.assign(pressure_mpa=rows["pressure_pa"] / 1e6), **columns_shown)
    console.show_written(out, report)
