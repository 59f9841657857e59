"""Measure seismic anisotropy, and turn it into the orientation and density of fractures.

The frame is x north, y east, z down. Units are SI, and angles are degrees.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from . import _core  # noqa: F401

if _TYPE_CHECKING:
    from . import catalog, geometry, io, plot, splitting, traces

__version__ = "0.1.0"
__all__ = ["catalog", "geometry", "io", "plot", "splitting", "traces"]


def __getattr__(name: str) -> _Any:
    if name in __all__:
        return _import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
