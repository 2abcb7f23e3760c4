"""Read a two-class data set from a file as people save it."""

from mfe.readers.options import ReadOptions

__all__ = ["ReadOptions"]
