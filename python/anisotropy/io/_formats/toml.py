"""TOML files whose every key must be asked for."""

import dataclasses
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ..._arguments import number
from ..._errors import InputError
from .text import decode, read_bytes

FORMAT_VERSION = 1
Made = TypeVar("Made")


class Section:
    """A table of the file. A key that nothing asks for is refused, since it is likely misspelt."""

    def __init__(self, name: str, values: Any) -> None:
        if not isinstance(values, dict):
            raise InputError(f"[{name}] must be a table")
        self._name = name
        self._left = dict(values)

    def __contains__(self, key: str) -> bool:
        return key in self._left

    def take(self, key: str, default: Any = dataclasses.MISSING) -> Any:
        if key not in self._left and default is dataclasses.MISSING:
            raise InputError(
                f"[{self._name}] needs {key}; it has {', '.join(self._left) or 'nothing else'}"
            )
        return self._left.pop(key, default)

    def take_if(self, key: str, value: Any) -> bool:
        return key in self._left and self._left[key] == value and self.take(key) == value

    def read(self, key: str, reader: Callable[["Section"], Made]) -> Made:
        section = Section(key, self.take(key))
        made = reader(section)
        section.close()
        return made

    def read_each(self, key: str, reader: Callable[["Section"], Made]) -> list[Made]:
        """The same for an array of tables."""
        tables = self.take(key)
        if not isinstance(tables, list) or not tables:
            raise InputError(f"{key} must be one table or more, each headed [[{key}]]")
        return [
            Section(self._name, {f"{key} {number}": table}).read(f"{key} {number}", reader)
            for number, table in enumerate(tables, start=1)
        ]

    def close(self) -> None:
        if self._left:
            raise InputError(f"[{self._name}] has the unknown key {', '.join(self._left):.100}")


def load(path: Path, reader: Callable[[Section], Made]) -> Made:
    text = decode(read_bytes(path, 2**24), path)
    try:
        top = Section("the file", tomllib.loads(text))
        if number("format_version", top.take("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
            raise InputError("its format_version is from a later release: upgrade anisotropy")
        made = reader(top)
        top.close()
    except (InputError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    return made
