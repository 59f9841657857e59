"""Shear-wave splitting from seismogram files or an ObsPy Stream to a table."""

from ._job import split
from ._stations import summarize

__all__ = ["split", "summarize"]
