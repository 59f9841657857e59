"""anisotropy sonic"""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .._arguments import number, whole
from ..borehole import Quality
from . import _console as console
from ._console import Figures, Out, Workers

RULES = Quality()
MinAnisotropy = Annotated[float, Option(metavar="%", help="Of a depth that is kept.")]
MinDifference = Annotated[
    float, Option(metavar="%", help="Between the least and the greatest cross energy.")
]
MaxCross = Annotated[
    float, Option(metavar="%", help="The least cross energy's share of the total.")
]


def sonic(
    file: Annotated[Path, typer.Argument(help="DLIS file of cross-dipole waveforms.")],
    out: Out,
    channel: Annotated[
        list[str] | None, Option(metavar="ROLE=NAME", help="As in xx=WF1; may be repeated.")
    ] = None,
    order: Annotated[
        str, Option(help="Of the components in a channel that holds all four.")
    ] = "xx,xy,yx,yy",
    receivers: Annotated[int, Option(help="In the array.")] = 8,
    spacing: Annotated[float, Option(metavar="M", help="Between receivers.")] = 0.1524,
    interval: Annotated[
        float | None, Option(metavar="S", help="Between samples. The file's DSIX, or else 40e-6.")
    ] = None,
    high_frequency: Annotated[
        float | None, Option(metavar="HZ", help="Top of the flat part of the dispersion curves.")
    ] = None,
    min_anisotropy: MinAnisotropy = RULES.min_anisotropy,
    min_energy_difference: MinDifference = RULES.min_energy_difference,
    max_cross_energy: MaxCross = RULES.max_cross_energy,
    figures: Figures = True,
    workers: Workers = 1,
) -> None:
    """Turn cross-dipole sonic waveforms into a log of fast direction and anisotropy."""
    from .._jobs.sonic import analyse
    from ..io._dlis import open_dipoles

    names = {role: name for role, _, name in (each.partition("=") for each in channel or [])}
    rules = Quality(
        min_anisotropy=min_anisotropy,
        min_energy_difference=min_energy_difference,
        max_cross_energy=max_cross_energy,
    )
    with open_dipoles(
        file, names, whole("--receivers", receivers, 3, 1000), order.lower().split(",")
    ) as dipoles:
        step = number(
            "--interval, in seconds,", interval or dipoles.interval() or 40e-6, 1e-7, 1e-3
        )
        assumed = [
            *dipoles.assumed,
            f"receivers {number('--spacing, in m,', spacing, 0.01, 2):g} m apart",
            f"samples {1e6 * step:g} µs apart",
        ]
        console.say("Assumed:\n  " + "\n  ".join(assumed))
        with console.progress_bar() as progress:
            report = analyse(
                dipoles,
                1 / step,
                progress,
                spacing=spacing,
                high_frequency=high_frequency,
                quality=rules,
                workers=workers,
            )
    settings = {
        "file": file,
        "assumed": assumed,
        "high_frequency": high_frequency,
        **dataclasses.asdict(rules),
    }
    report.write(out, "sonic", settings, figures)
    log = report.tables["sonic"]
    console.show_table(
        log.iloc[:: -(-len(log) // 10)],
        depth_m=".1f",
        fast_deg=".1f",
        anisotropy_percent=".1f",
        kind="",
        status="",
    )
    console.show_notes(report.notes)
    console.say(f"Depths: {console.tally(log['status'])}.")
    console.show_written(out)
