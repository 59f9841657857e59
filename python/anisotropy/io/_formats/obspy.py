"""Calling ObsPy's readers, which report damage through state that all threads share."""

import contextlib
import os
import threading
import warnings
from collections.abc import Iterator
from typing import Any

# libmseed's error handlers and Python's warning filters are both global.
_lock = threading.Lock()


def _unlock() -> None:
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock)


@contextlib.contextmanager
def reading() -> Iterator[list[Warning]]:
    """Lets one thread read at a time, and keeps its warnings. Other threads' are shown as usual."""
    caught: list[Warning] = []
    with _lock, warnings.catch_warnings():
        reader, show = threading.get_ident(), warnings.showwarning

        def keep(message: Any, *details: Any, **more: Any) -> None:
            if threading.get_ident() == reader:
                caught.append(message)
            else:
                show(message, *details, **more)

        warnings.filterwarnings("always", module="obspy")
        warnings.showwarning = keep
        yield caught
