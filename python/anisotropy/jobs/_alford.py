"""From four-component shear reflections to fast and slow sections, and γ."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from .._arguments import number, positive
from ..io._account import Columns, Inputs
from ..io._formats.four import open_four
from ..io._formats.text import checked_path
from ..io._output.folder import claimed
from ._line import SECTIONS, Line
from ._options import Out, Progress, numbers, repeated
from ._report import Report, finished


def alford(
    files: Any,
    *,
    out: Out = None,
    max_delay: float = 0.05,
    window: tuple[float, float] | None = None,
    order: str | None = None,
    angle: float | None = None,
    neighbours: int = 0,
    line_azimuth: float | None = None,
    length: float = 0.2,
    layer: float | Sequence[float] | None = None,
    vp_vs: float = 3**0.5,
    amplitude: float = 1.0,
    columns: Columns = None,
    figures: bool = True,
    workers: int = 1,
    progress: Progress = None,
    brief: bool = False,
    figure_format: str = "png",
) -> Report:
    """Rotate four-component shear reflections, and measure γ, as ``anisotropy alford`` does.

    Parameters
    ----------
    files : path or list of paths
        One SEG-Y or SU file of four components, or the files of s11, s12, s21 and s22. Those of
        a vertical source or receiver are passed over.
    max_delay, neighbours
        As in `alford.rotate`.
    window : (start, end), optional
        Times after the shot that fix the angle; all by default.
    order : str, optional
        The components' order, as in "11,12,21,22", in place of the trace codes. With "11,21" or
        "12,22" there is one source, and a `window` about one reflection or the `angle` is needed.
    angle : float, optional
        A known fast direction, from in-line toward cross-line.
    line_azimuth : float, optional
        Of the in-line axis, with cross-line 90 degrees clockwise.
    length : float, default: 0.2
        Seconds, of the windows that measure delay against time.
    layer : float or list of float, optional
        The time of each layer's base, for stripping.
    vp_vs, amplitude
        As in `reflection.crack_density` and `reflection.gamma_jumps`.
    brief : bool, default: False
        Keeps at most 300 traces in the report, to save memory. The tables in `out` are whole.
    columns : dict or list of str, optional
        Is refused if it is given, since no input is a table.
    out : path, optional
        A folder for the results. Without it, nothing is written.
    figures : bool, default: True
        Whether the figures are written to `out` too.
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of the figures that are written.
    workers : int, default: 1
        Threads; -1 for every core.
    progress : callable, optional
        Called with the stage's name, the items done and their total.

    Returns
    -------
    Report
        With the tables "line" and "gamma", and "layers" where they are stripped. The sections
        are only written to `out`.
    """
    paths = [checked_path("a file", each) for each in repeated(files)]
    span = None if window is None else numbers("window", window, "START END")
    line = Line(
        max_delay=max_delay,
        window=None if span is None else (span[0], span[1]),
        angle=angle,
        neighbours=neighbours,
        line_azimuth=None if line_azimuth is None else number("line_azimuth", line_azimuth),
        length=positive("length", length),
        layers=sorted(number("layer", each) for each in repeated(layer)),
        vp_vs=vp_vs,
        amplitude=amplitude,
    )
    settings = {"files": paths, "order": order, **dataclasses.asdict(line)}
    results = ["line.csv", "gamma.csv", *(f"{name}.sgy" for name in SECTIONS)]
    inputs = Inputs(columns)
    with claimed(
        out, "alford", results + (["layers.csv"] if line.layers else []), paths, figure_format
    ) as folder:
        four = open_four(paths, None if order is None else str(order), inputs)
        inputs.require_served()
        report = line.run(four, folder.stage if folder else None, workers, progress, brief)
        return finished(report, folder, settings, figures, inputs)
