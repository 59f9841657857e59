"""Measure seismic anisotropy, and turn it into the orientation and density of fractures.

The frame is x north, y east, z down. Units are SI, and angles are degrees.
"""

import importlib as _importlib
import typing as _typing

from . import _core  # noqa: F401

__version__ = "0.1.0"
__all__ = [
    "Medium",
    "alford",
    "borehole",
    "catalog",
    "cracks",
    "fabric",
    "fractures",
    "geometry",
    "io",
    "medium",
    "plot",
    "rays",
    "reflection",
    "splitting",
    "traces",
    "tubewave",
]


def __getattr__(name: str) -> _typing.Any:
    if name == "Medium":
        return _importlib.import_module(".medium", __name__).Medium
    if name in __all__:
        return _importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
