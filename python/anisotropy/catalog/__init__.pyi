from ._job import split
from ._stations import summarize

__all__ = ["split", "summarize"]
