"""Case studies. Each writes its input files, and gives the command lines that analyse them."""

import importlib
from pathlib import Path

from .._arguments import choice
from ._case import Case

NAMES = (
    "earthquake",
    "catalog",
    "tcdp",
    "oroville",
    "kent-cliffs",
    "reflection",
    "safod",
    "fractures",
)

__all__: list[str] = []


def write(name: str, folder: Path) -> Case:
    """Inputs go to `folder/input`, and the commands write their results to `folder`."""
    choice("the example", name, NAMES)
    inputs, marker = folder / "input", folder / "input" / f".{name}"
    if folder.exists() and not marker.exists() and any(folder.iterdir()):
        raise ValueError(f"{folder} holds other files: give a new or empty folder for the example")
    inputs.mkdir(parents=True, exist_ok=True)
    marker.touch()
    return importlib.import_module(f"._{name.replace('-', '_')}", __name__).write(inputs, folder)
