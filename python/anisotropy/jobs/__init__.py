"""Every command as a function.

A job takes its command's arguments in their order, and its options as keywords. A DataFrame may
stand wherever a table goes. It returns a `Report` and prints nothing. Without `out`, it writes
nothing.
"""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
