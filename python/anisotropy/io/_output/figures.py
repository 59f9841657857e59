"""Figures as files."""

import os
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg")
# A figure that is reduced to a journal's column or page then has 300 dots to the inch.
_DPI = 240
# Journals refuse Type 3 fonts. With no date and no random names, a rerun gives the same bytes.
_VECTOR_STYLE: Any = {"pdf.fonttype": 42, "svg.hashsalt": "anisotropy"}
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_styling = threading.Lock()


def save_figure(path: Path, figure: "Figure") -> None:
    """Writes the format that the suffix names. A kill leaves no part of a figure at `path`."""
    import matplotlib

    partial = path.with_name(f".{path.name}.{os.getpid()}")
    kind = path.suffix[1:]
    if kind == "png":
        figure.savefig(partial, dpi=_DPI, format=kind)
    else:
        # Matplotlib has these settings only for the whole process.
        with _styling, matplotlib.rc_context(_VECTOR_STYLE):
            figure.savefig(partial, dpi=_DPI, format=kind, metadata=_UNDATED[kind])
    partial.replace(path)
