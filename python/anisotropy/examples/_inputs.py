"""Putting a case's input files in place, without losing what a user has made of them."""

import json
from pathlib import Path

from ..io._output.record import digest


def _recorded(marker: Path) -> dict[str, str]:
    try:
        return dict(json.loads(marker.read_text()))
    except (FileNotFoundError, ValueError, TypeError):  # an earlier release left it empty
        return {}


def place(stage: Path, inputs: Path, marker: Path) -> list[str]:
    """Moves the staged files in, but for those that were edited. Gives a note for each of those."""
    digests = _recorded(marker)
    notes = []
    for new in sorted(path for path in stage.rglob("*") if path.is_file()):
        name = new.relative_to(stage).as_posix()
        path = inputs / name
        own = digest(new)
        if path.exists() and not (path.is_file() and digest(path) in (own, digests.get(name))):
            notes.append(f"{path} is not as the example wrote it, and is used as it is")
            continue
        path.parent.mkdir(exist_ok=True)
        new.replace(path)
        digests[name] = own
    marker.write_text(json.dumps(digests, indent=2))
    return notes
