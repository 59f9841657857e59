"""The forms in which a job's options may be given."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from .._arguments import finite
from .._errors import InputError
from ..io._formats.text import is_path
from ..medium import Medium
from ..tubewave._forward import host_speeds

Out: TypeAlias = "str | os.PathLike[str] | None"
Host: TypeAlias = Medium | tuple[float, float, float] | None
Progress: TypeAlias = Callable[[str, int, int], None] | None


def source(value: Any) -> Any:
    """A file as a Path, and a table in memory as it is."""
    return Path(value) if is_path(value) else value


def repeated(value: Any) -> list[Any]:
    """An option that may be given once or many times, as a list."""
    if value is None:
        return []
    single = is_path(value) or isinstance(value, Mapping) or hasattr(value, "columns")
    return [value] if single or not isinstance(value, Iterable) else list(value)


def numbers(name: str, value: Any, meaning: str) -> tuple[float, ...]:
    """As many numbers as `meaning` has words."""
    array = finite(name, value)
    if array.shape != (len(meaning.split()),):
        raise InputError(f"{name} must be {meaning}, not {value!r:.60}")
    return tuple(array.tolist())


def checked_host(host: Host) -> tuple[float, ...] | None:
    """The uncracked rock as the settings keep it."""
    if isinstance(host, Medium):
        return *map(float, host_speeds(host)), host.density
    return None if host is None else numbers("host", host, "VP VS DENSITY")


def rock(speeds: tuple[float, ...] | None) -> Medium | None:
    return None if speeds is None else Medium.isotropic(*speeds)
