"""The principal time series of multi-component shear-wave data, after Alford and Thomsen (1988).

sij is receiver i from source j. Axis 1 is in-line and axis 2 cross-line, and angles run from 1
toward 2.
"""

from ._layers import strip_layers
from ._rotate import Rotation, rotate, rotate_windows
from ._two import TwoComponents, from_two

__all__ = ["Rotation", "TwoComponents", "from_two", "rotate", "rotate_windows", "strip_layers"]
