"""Gives the gallery the package's figures, which pyplot does not hold."""

from typing import Any

from sphinx_gallery.scrapers import figure_rst


def figures(block: Any, state: dict[str, Any], settings: dict[str, Any]) -> str:
    """Saves the figure of each block of an example that assigns to the name `figure`."""
    if "figure = " not in block.content:
        return ""
    path = next(state["image_path_iterator"])
    state["example_globals"]["figure"].savefig(path, dpi=110)
    return figure_rst([path], settings["src_dir"])
