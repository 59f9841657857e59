"""What a case study hands to the command line."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    description: str
    commands: list[list[str]]
    notes: Sequence[str] = ()


def command(*parts: str | Path) -> list[str]:
    """Text is split at its spaces, and paths are kept whole."""
    return [
        word for part in parts for word in (part.split() if isinstance(part, str) else [str(part)])
    ]
