"""What a job has found, until it is written."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..io import _output

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass
class Report:
    """Tables and figures by their file's stem, and texts by its name."""

    tables: dict[str, "pd.DataFrame"] = field(default_factory=dict)
    figures: dict[str, Callable[[], "Figure"]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def write_into(self, stage: Path, figures: bool) -> None:
        for name, table in self.tables.items():
            _output.write_frame(stage / f"{name}.csv", table)
        for name, text in self.texts.items():
            (stage / name).write_text(text, encoding="utf-8")
        for name, draw in self.figures.items() if figures else ():
            _output.save_figure(stage / f"{name}.png", draw())

    def write(self, out: Path, command: str, settings: Mapping[str, Any], figures: bool) -> None:
        with _output.staged(out, command, settings) as stage:
            self.write_into(stage, figures)
