"""The library's warnings. Python's filters are shared by all threads, so we leave them alone."""

import contextlib
import contextvars
import sys
import warnings
from collections.abc import Iterator
from types import FrameType

from ._errors import AnisotropyWarning

_collector: contextvars.ContextVar[list[str] | None] = contextvars.ContextVar("_", default=None)


def warn(message: str) -> None:
    """A warning that points at the caller's line, unless this thread is collecting them."""
    if (messages := _collector.get()) is not None:
        messages.append(message)
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AnisotropyWarning, stacklevel=level)


@contextlib.contextmanager
def collected() -> Iterator[list[str]]:
    messages: list[str] = []
    token = _collector.set(messages)
    try:
        yield messages
    finally:
        _collector.reset(token)
