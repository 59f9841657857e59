"""Libraries that are installed only on request."""

import importlib
from typing import Any

from ._errors import InputError


def require(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"this needs {module}, which is not installed. In the project's folder, run: "
            f'pip install ".[{extra}]"'
        ) from None
