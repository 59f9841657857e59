"""One fracture model, fitted to the results of several methods.

Describe each method's results with one of the observation classes, and give them all to `fit`.
"""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
