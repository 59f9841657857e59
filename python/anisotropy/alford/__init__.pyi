from ._layers import strip_layers
from ._rotate import Rotation, rotate, rotate_windows
from ._two import TwoComponents, from_two

__all__ = ["Rotation", "TwoComponents", "from_two", "rotate", "rotate_windows", "strip_layers"]
