"""A lock on a folder, which the system lifts when its holder ends, however that happens."""

import contextlib
import errno
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from ..._errors import InputError

LOCK = ".anisotropy-lock"
_PATIENCE = 1.0  # seconds, in which a killed run's workers end
_held: set[int] = set()


def _leave_to_parent() -> None:
    """A forked child would otherwise hold its parent's locks for as long as it lived."""
    while _held:
        os.close(_held.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)


def _take(descriptor: int, path: Path) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The last holder may have removed the file between our opening and our locking it.
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except OSError as error:
        # Some network file systems have no locks, and must still be usable.
        return error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    path = folder / LOCK
    deadline = time.monotonic() + _PATIENCE
    while not _take(descriptor := os.open(path, os.O_RDWR | os.O_CREAT, 0o666), path):
        os.close(descriptor)
        if time.monotonic() > deadline:
            raise InputError(f"another run is writing to {folder}: wait for it to end")
        time.sleep(0.02)
    _held.add(descriptor)
    try:
        yield
    finally:
        # Windows removes only a closed file. Elsewhere it must go while it is still locked.
        if sys.platform != "win32":
            path.unlink(missing_ok=True)
        _held.discard(descriptor)
        os.close(descriptor)
        if sys.platform == "win32":
            with contextlib.suppress(OSError):
                path.unlink()
