"""A four-component line to principal sections and γ, a part at a time."""

import contextlib
import dataclasses
import functools
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import alford, plot, reflection
from .._arguments import Array, number, whole
from .._errors import InputError
from ..geometry import wrap_axial
from ..io._formats.four import FourComponents
from ..io._output.files import write_frame
from ._line_notes import deep_notes, layer_notes, line_notes
from ._options import Progress
from ._report import Report, with_last

_PART_SAMPLES = 2**18
_DRAWN = 300  # traces kept for the figures
SECTIONS = ("fast", "slow", "slow_unstretched", "gamma_jump")
_ALIKE = 0.8  # the least correlation of two waves that one source has given


def _of_one_source(
    names: tuple[str, ...], data: list[Array], rate: float, **options: Any
) -> alford.Rotation:
    """The angle makes the two waves alike but for one delay, which they must then be."""
    first, second = (f"s{name}" for name in names)
    del options["neighbours"]
    two = alford.from_two(data[0], data[1], rate, components=(first, second), **options)
    fast, slow = two.fast_trace, two.slow_trace
    is_searched = options.pop("fast") is None
    found = alford.rotate(fast, 0 * fast, 0 * fast, slow, rate, fast=0, **options)
    is_unlike = ~(found.correlation > _ALIKE) & is_searched
    blank = np.full(len(fast), np.nan)
    return dataclasses.replace(
        found,
        **dict.fromkeys(["min_cross_energy", "max_cross_energy", "asymmetry"], blank),
        **dict.fromkeys(["source_static", "source_balance", "delay_error"], blank),
        fast=two.fast,
        fast_error=two.fast_error,
        receiver_angle=two.fast,
        fast_trace=fast,
        slow_trace=slow,
        status=np.where((two.status == "ok") & is_unlike, "unlike", two.status),
    )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Line:
    """Times are after the shot, so that they include the recording delay."""

    max_delay: float
    window: tuple[float, float] | None
    angle: float | None
    neighbours: int
    line_azimuth: float | None
    length: float
    layers: list[float]
    vp_vs: float
    amplitude: float

    def _directions(self, found: alford.Rotation) -> pd.DataFrame:
        table = found.to_frame().rename(
            columns={"fast_deg": "angle_deg", "fast_error_deg": "angle_error_deg"}
        )
        table.insert(
            0,
            "fast_deg",
            wrap_axial(found.fast + (np.nan if self.line_azimuth is None else self.line_azimuth)),
        )
        return table

    def _analyse(
        self,
        names: tuple[str, ...],
        data: list[Array],
        own: slice,
        rate: float,
        start: float,
        workers: int,
    ) -> tuple[dict[str, pd.DataFrame], list[Array]]:
        """Tables, indexed by trace, and sections. The traces outside `own` are only neighbours."""
        options: dict[str, Any] = {
            "max_delay": self.max_delay,
            "neighbours": self.neighbours,
            "workers": workers,
        }
        window = self.window and (self.window[0] - start, self.window[1] - start)
        if len(data) == 2:
            found = _of_one_source(names, data, rate, window=window, fast=self.angle, **options)
        else:
            s11, s12, s21, s22 = data
            found = alford.rotate(
                s11, s12, s21, s22, rate, window=window, fast=self.angle, **options
            )
        found = found[own]
        fast = np.asarray(found.fast_trace)
        slow = np.asarray(found.slow_trace)
        delays = reflection.delays(
            fast,
            slow,
            rate,
            length=self.length,
            max_delay=self.max_delay,
            start=start,
            workers=workers,
        )
        moved = reflection.unstretch(slow, rate, delays, start=start, workers=workers)
        gamma = delays.to_frame().set_axis(np.repeat(np.arange(len(moved)), delays.delay.shape[1]))
        gamma = gamma[gamma["delay_s"].notna() & ~np.isnan(found.fast)[gamma.index]]
        density = functools.partial(reflection.crack_density, vp_vs=self.vp_vs)
        middle = density(gamma["interval_gamma"])
        upper = density(gamma["interval_gamma"] + gamma["interval_gamma_error"])
        gamma = gamma.assign(
            crack_density=middle,
            status=found.status[gamma.index],
            crack_density_error=upper - middle,
        )
        tables = {"line": self._directions(found), "gamma": gamma}
        if self.layers:
            windows = [
                (base - start - self.length / 2, base - start + self.length / 2 + self.max_delay)
                for base in self.layers
            ]
            layers = alford.strip_layers(s11, s12, s21, s22, rate, windows=windows, **options)
            each = [
                self._directions(layer[own]).assign(base_s=base)
                for layer, base in zip(layers, self.layers, strict=True)
            ]
            stripped = pd.concat(each).sort_index(kind="stable")
            tables["layers"] = with_last(
                stripped, "receiver_angle_deg source_static_s source_balance"
            )
        jumps = reflection.gamma_jumps(fast, moved, amplitude=self.amplitude)
        return tables, [fast, slow, moved, jumps]

    def run(
        self,
        four: FourComponents,
        stage: Path | None,
        workers: int,
        progress: Progress,
        brief: bool,
    ) -> Report:
        """Writes the sections and tables to any stage. A brief report keeps only some traces."""
        first = four.files[0]
        rate = four.files[0].rate
        count = len(four)
        halo = whole("--neighbours", self.neighbours, 0, 1000)
        every = -(-count // _DRAWN)
        step = max(_PART_SAMPLES // first.samples, 2 * halo, 1)
        start = float(four.read(slice(0, 1))[2]["delay"][0])
        if len(four.names) == 2 and (self.layers or halo):
            raise InputError("--layer and --neighbours need the four components of two sources")
        if len(four.names) == 2 and self.window is None and self.angle is None:
            raise InputError(
                "with one source, give a --window about one reflection, or the --angle"
            )
        for base in self.layers:
            number("--layer, in seconds,", base, start, start + first.samples / rate)
        statuses: Counter[str] = Counter()
        at_edge = 0
        drawn, samples, kept = [], [], []
        with contextlib.ExitStack() as stack:
            paths = [stage / f"{name}.sgy" for name in SECTIONS] if stage else []
            files = [stack.enter_context(path.open("wb")) for path in paths]
            for file in files:
                first.begin_copy(file)
            for begin in range(0, count, step):
                low = max(begin - halo, 0)
                end = min(begin + step, count)
                data, rows, headers = four.read(slice(low, end + halo))
                if (late := np.flatnonzero(headers["delay"] != start)).size:
                    raise InputError(
                        f"trace {low + late[0] + 1} has another recording delay than the first"
                    )
                own = slice(begin - low, end - low)
                numbers = np.arange(begin, end)
                tables, sections = self._analyse(four.names, data, own, rate, start, workers)
                tables["line"].loc[headers["dead"][own], "status"] = "dead_trace"
                for file, section in zip(files, sections, strict=False):
                    first.write(file, rows[0][own], np.nan_to_num(section))
                keys = pd.DataFrame(
                    {
                        "trace": numbers + 1,
                        "cdp": headers["cdp"][own],
                        "x_m": headers["cdp_x"][own],
                        "y_m": headers["cdp_y"][own],
                    }
                )
                tables = {name: keys.join(table, how="right") for name, table in tables.items()}
                if stage:
                    for name, table in tables.items():
                        write_frame(stage / f"{name}.csv", table, append=begin > 0)
                statuses.update(tables["line"]["status"])
                at_edge += int(tables["line"]["at_edge"].sum())
                drawn.append(
                    np.array(
                        [
                            each[numbers % every == 0]
                            for each in (*(d[own] for d in data), *sections)
                        ],
                        np.float32,
                    )
                )
                samples.append(
                    {
                        name: table[(table["trace"] - 1) % every == 0]
                        for name, table in tables.items()
                    }
                )
                kept.append(samples[-1] if brief else tables)
                if progress:
                    progress("Rotating", end, count)
        line, gamma = (pd.concat([each[name] for each in samples]) for name in ("line", "gamma"))
        panels = dict(
            zip(
                (
                    *(f"s{name}" for name in four.names),
                    "Fast",
                    "Slow",
                    "Slow, unstretched",
                    "Jump in γ",
                ),
                np.concatenate(drawn, axis=1),
                strict=True,
            )
        )
        times = start + np.arange(first.samples) / rate
        figures = {
            "sections": functools.partial(plot.sections, panels, line["trace"].to_numpy(), times),
            "line": functools.partial(plot.alford_line, line, gamma),
        }
        raw = None if self.layers else np.array(list(panels.values())[: len(four.names)])
        notes = line_notes(statuses, at_edge, line, raw, times)
        notes += deep_notes(panels["Fast"], panels["Slow"], rate, self.length, self.max_delay)
        if self.layers:
            notes += layer_notes(pd.concat([each["layers"] for each in samples]))
        counts = ", ".join(f"{number} {name}" for name, number in statuses.most_common())
        return Report(
            tables={name: pd.concat([each[name] for each in kept]) for name in kept[0]},
            figures=dict(figures),
            notes=notes,
            summary=[f"Traces: {counts}."],
        )
