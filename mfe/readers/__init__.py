"""Read a two-class data set from a file as people save it."""

from mfe.readers.options import ReadOptions
from mfe.readers.read import describe, read_dataset

__all__ = ["ReadOptions", "describe", "read_dataset"]
