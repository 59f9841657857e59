"""Public names that load on first use, as listed in a package's `__init__.pyi`.

A package that imported its modules at once would deadlock a thread that came in by one of them,
as an unpickler or another package does, against a thread that came in by the package.
"""

import ast
import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def attach(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]:
    """The package's `__getattr__`, `__dir__` and `__all__`."""
    own = sys.modules[package]
    stub = Path(f"{own.__file__}").with_name("__init__.pyi")
    homes = {
        alias.name: node.module
        for node in ast.parse(stub.read_bytes()).body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }

    def load(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = importlib.import_module(f".{homes[name] or name}", package)
        setattr(own, name, found := getattr(module, name) if homes[name] else module)
        return found

    return load, lambda: sorted({*homes, *(n for n in vars(own) if n[:2] == "__")}), sorted(homes)
