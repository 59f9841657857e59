"""Case studies. Each writes its input files, and gives the command lines that analyse them."""

import importlib
import shutil
from pathlib import Path

from .._arguments import choice
from .._errors import InputError
from ..io._output.figures import FORMATS
from ..io._output.folder import STAGING, made, staging, writing
from ..io._output.lock import locked
from ._case import Case
from ._inputs import place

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


def write(name: str, folder: Path, figure_format: str = "png") -> Case:
    """Inputs go to `folder/input`, and the commands write their results to `folder`."""
    choice("the example", name, NAMES)
    choice("figure_format", figure_format, FORMATS)
    inputs, marker = folder / "input", folder / "input" / f".{name}"
    if folder.is_dir() and not marker.exists() and any(folder.iterdir()):
        raise InputError(f"{folder} holds other files: give a new or empty folder for the example")
    module = importlib.import_module(f"._{name.replace('-', '_')}", __name__)
    with made(inputs), writing(inputs), locked(inputs):
        marker.touch()
        for left in inputs.glob(STAGING + "*"):
            shutil.rmtree(left, ignore_errors=True)
        with staging(inputs) as stage:
            case = module.write(stage, folder)
            notes = place(stage, inputs, marker)
    commands = [[word.replace(str(stage), str(inputs)) for word in each] for each in case.commands]
    if figure_format != "png":
        commands = [[*each, "--figure-format", figure_format] for each in commands]
    return Case(case.description, commands, notes)
