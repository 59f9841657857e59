"""anisotropy rays"""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from . import _console as console
from ._console import Figures, Out, Workers


def _bounds(texts: list[str]) -> dict[str, tuple[float, float]]:
    try:
        parts = [text.replace("=", ":").split(":") for text in texts]
        return {name: (float(low), float(high)) for name, low, high in parts}
    except ValueError:
        raise ValueError(f"--bound must look like peak=0:0.07, not {' '.join(texts)}") from None


def rays(
    model: Annotated[Path, typer.Argument(help="TOML file of a fault zone, a grid or one rock.")],
    sources: Annotated[Path, Option(help="Table of source, north, east, depth.")],
    receivers: Annotated[Path, Option(help="Table of receiver, north, east, depth.")],
    out: Out,
    picks: Annotated[
        Path | None,
        Option(help="Table of source, receiver, wave, time, error: fits the model to it."),
    ] = None,
    wave: Annotated[
        list[str] | None, Option(help="P, SV or SH; may be repeated. All by default.")
    ] = None,
    arrivals: Annotated[str, Option(help="first, or all for every branch.")] = "first",
    frequency: Annotated[
        float | None, Option(metavar="HZ", help="Warn if the model is too steep for rays at it.")
    ] = None,
    parameters: Annotated[
        str | None,
        Option(
            "--parameters",
            "--fit",
            metavar="NAMES",
            help="Parameters to fit, as in peak,width,dip. The host and profile by default.",
        ),
    ] = None,
    bound: Annotated[
        list[str] | None, Option(metavar="NAME=LOW:HIGH", help="May be repeated.")
    ] = None,
    loss: Annotated[str, Option(help="linear, soft_l1, huber or cauchy.")] = "linear",
    compare: Annotated[bool, Option("--compare", help="Rank the four classes of model.")] = False,
    figures: Figures = True,
    workers: Workers = 1,
) -> None:
    """Trace P, SV and SH rays through a cracked fault zone, or fit one to picks."""
    from .._jobs.fault import analyse

    names = parameters.replace(",", " ").split() if parameters else None
    options: dict[str, Any] = {
        "picks": picks,
        "waves": list(dict.fromkeys(wave or ["P", "SV", "SH"])),
        "arrivals": arrivals,
        "frequency": frequency,
    }
    options |= {
        "compare": compare,
        "parameters": names,
        "bounds": _bounds(bound or []),
        "loss": loss,
    }
    with console.working("Fitting" if picks else "Tracing"):
        report = analyse(model, sources, receivers, workers=workers, **options)
        report.write(
            out,
            "rays",
            {"model": model, "sources": sources, "receivers": receivers, **options},
            figures,
        )
    times = report.tables["times"]
    if picks:
        console.show_table(
            report.tables["parameters"], parameter="", value=".5g", error=".2g", resolved=""
        )
    else:
        console.show_table(
            times, source="", receiver="", wave="", branch="", time_s=".6f", status=""
        )
    if compare:
        console.say("")
        console.show_table(
            report.tables["comparison"], model="", rms_s=".5f", score=".0f", shadowed=""
        )
    console.show_notes(report.notes)
    console.say(f"Rays: {console.tally(times['status'])}.")
    console.show_written(out)
