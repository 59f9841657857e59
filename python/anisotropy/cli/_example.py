"""anisotropy example"""

import shlex
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from .. import examples
from ._console import FigureFormat, say, show_notes

_as_typed = subprocess.list2cmdline if sys.platform == "win32" else shlex.join


def example(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help=f"One of: {', '.join(examples.NAMES)}.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Folder to use; anisotropy-NAME by default.")
    ] = None,
    figure_format: FigureFormat = "png",
) -> None:
    """Write a case study's input files, and run the real command on them."""
    case = examples.write(name, out or Path(f"anisotropy-{name}"), figure_format)
    say(case.description)
    show_notes(case.notes)
    for arguments in case.commands:
        say(f"\n$ {_as_typed(['anisotropy', *arguments])}")
        context.find_root().command.main(arguments, "anisotropy", standalone_mode=False)
