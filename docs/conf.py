"""Sphinx settings. The API pages and the gallery come from the installed package."""

import sys
from pathlib import Path
from typing import Any

import anisotropy

sys.path.insert(0, str(Path(__file__).parent))

project = "anisotropy"
release = anisotropy.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
    "sphinxcontrib.bibtex",
]
exclude_patterns = ["examples"]
default_role = "literal"

html_theme = "furo"
html_title = "anisotropy"
html_show_copyright = False
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_default_options = {"members": True}
napoleon_google_docstring = False
napoleon_use_param = False
napoleon_use_rtype = False
# Fields are then listed like parameters, several to an entry.
napoleon_custom_sections = [("Attributes", "params_style")]

bibtex_bibfiles = ["references.bib"]
bibtex_default_style = "plain"
bibtex_reference_style = "author_year"

sphinx_gallery_conf: dict[str, Any] = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "image_scrapers": ("scraper.figures",),
    "run_stale_examples": True,
    "abort_on_example_error": True,
    "write_computation_times": False,
}
