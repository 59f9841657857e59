from ._output import read_results

__all__ = ["read_results"]
