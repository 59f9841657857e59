"""Sphinx settings. The API pages come from the installed package."""

import re
from typing import Any

import anisotropy

project, release = "anisotropy", anisotropy.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme, html_title, html_show_copyright = "furo", "anisotropy", False
myst_heading_anchors = 2
default_role = "literal"
autodoc_typehints, autodoc_preserve_defaults = "none", True
autodoc_default_options = {"members": True}

_SECTION = re.compile(r"^(\w+)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\w+(?:, \w+)*) : (.*(?:\n {4}.*)*)", re.MULTILINE)


def _entry(found: re.Match[str]) -> str:
    first, *rest = found[2].split("\n")
    # A shape on a line of its own is a sentence of its own.
    first += "." * bool(rest and rest[0].lstrip()[0].isupper() and not first.endswith((".", ",")))
    return f"\n- **{found[1]}**: {' '.join([first, *map(str.strip, rest)])}\n"


def _sections(*event: Any) -> None:
    """Docstrings give each entry's meaning where NumPy's style has its type."""
    lines = event[-1]
    text = _ENTRY.sub(_entry, _SECTION.sub(r".. rubric:: \1\n\n", "\n".join(lines)))
    lines[:] = re.sub(r"\|(\w+)\|", r"\\|\1\\|", text).split("\n")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _sections)
