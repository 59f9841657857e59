from ._output.files import read_results
from ._readers import Dipoles, Traces, read_cores, read_dipoles, read_log, read_segy, read_survey
from ._tables.models import read_model, read_rocks

__all__ = [
    "Dipoles",
    "Traces",
    "read_cores",
    "read_dipoles",
    "read_log",
    "read_model",
    "read_results",
    "read_rocks",
    "read_segy",
    "read_survey",
]
