"""Reading users' files and writing results."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
