from . import alford as alford
from . import borehole as borehole
from . import catalog as catalog
from . import cracks as cracks
from . import fabric as fabric
from . import fractures as fractures
from . import geometry as geometry
from . import io as io
from . import jobs as jobs
from . import medium as medium
from . import plot as plot
from . import rays as rays
from . import reflection as reflection
from . import splitting as splitting
from . import traces as traces
from . import tubewave as tubewave
from ._errors import AnisotropyWarning as AnisotropyWarning
from ._errors import InputError as InputError
from .medium import Medium as Medium

__version__: str
