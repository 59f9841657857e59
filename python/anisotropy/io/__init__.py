"""Reading users' files and writing results."""

from ._output import read_results

__all__ = ["read_results"]
