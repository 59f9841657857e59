"""The commands together, and the one place where errors become messages."""

import io
import logging
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

from .. import __version__, _core
from .._errors import InputError
from . import (
    _alford,
    _borehole,
    _example,
    _fabric,
    _fractures,
    _rays,
    _reflect,
    _sonic,
    _split,
    _tubewave,
)
from ._console import complain

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(_split.split)
app.command()(_fabric.fabric)
app.command()(_rays.rays)
app.command()(_tubewave.tubewave)
app.command()(_alford.alford)
app.command()(_reflect.reflect)
app.command()(_sonic.sonic)
app.command()(_borehole.borehole)
app.command()(_fractures.fractures)
app.command()(_example.example)


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"anisotropy {__version__} ({_core.variant} kernels)")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_version, help="Show the version and the kernels in use."
        ),
    ] = False,
) -> None:
    """Measure seismic anisotropy, and turn it into the orientation and density of fractures."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs a command and exits: with 0, or with 2 and one message for bad input.

    Any other error is a fault of the package's, and is raised with its traceback.
    """
    for name in "lasio", "dlisio", "dliswriter":  # their failures reach the user as our own message
        logging.getLogger(name).setLevel(logging.CRITICAL)
    for stream in sys.stdout, sys.stderr:  # a code page may lack a letter of the help, such as ³
        if isinstance(stream, io.TextIOWrapper) and stream.errors == "strict":
            stream.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            # Those that an older Matplotlib gets from pyparsing are UserWarnings too.
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.filterwarnings("ignore", "Glyph .* missing")
            warnings.showwarning = lambda message, *_, **__: complain(f"Warning: {message}")
            app(arguments, prog_name="anisotropy")
    except (InputError, OSError, MemoryError) as error:
        complain(f"Error: {error or 'out of memory'}")
        sys.exit(2)
