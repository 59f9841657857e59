from ._alford import alford
from ._borehole import borehole
from ._fabric import fabric
from ._fractures import fractures
from ._rays import rays
from ._reflect import reflect
from ._report import Report
from ._sonic import sonic
from ._split import split
from ._tubewave import tubewave

__all__ = [
    "Report",
    "alford",
    "borehole",
    "fabric",
    "fractures",
    "rays",
    "reflect",
    "sonic",
    "split",
    "tubewave",
]
