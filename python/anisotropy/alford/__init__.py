"""The principal time series of multi-component shear-wave data, after Alford and Thomsen (1988).

sij is receiver i from source j. Axis 1 is in-line and axis 2 cross-line, and angles run from 1
toward 2.
"""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
