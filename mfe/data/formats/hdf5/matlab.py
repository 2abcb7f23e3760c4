"""The variables of a MATLAB 7.3 file, as SciPy gives those of older versions."""

from typing import Any

import numpy as np

from mfe.data.formats.hdf5.access import is_group, load, read_hdf5, text
from mfe.data.reading.limits import MAX_FEATURES
from mfe.errors import MFEError


def list_variables(data: bytes, source: str) -> list[tuple[str, tuple[int, ...], str]]:
    """Each variable's name, shape and class."""

    def listed(file: Any) -> list[tuple[str, tuple[int, ...], str]]:
        return [(name, _shape(node), _kind(node)) for name, node in file.items() if name[0] != "#"]

    return read_hdf5(data, source, "MATLAB", listed)


def load_variables(data: bytes, source: str, names: list[str]) -> dict[str, Any]:
    return read_hdf5(
        data, source, "MATLAB", lambda file: {name: _value(file[name], source) for name in names}
    )


def _kind(node: Any) -> str:
    is_object = "MATLAB_object_decode" in node.attrs
    return "opaque" if is_object else text(node.attrs.get("MATLAB_class", "unknown"))


def _shape(node: Any) -> tuple[int, ...]:
    if "MATLAB_sparse" in node.attrs:
        return int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1
    if is_group(node):
        return 1, 1
    if node.attrs.get("MATLAB_empty"):
        return 0, 0
    # MATLAB stores by column, and a matrix of characters is a list of words.
    return node.shape[-1:] if _kind(node) == "char" else node.shape[::-1]


def _value(node: Any, source: str, is_entry: bool = False) -> Any:
    if "MATLAB_sparse" in node.attrs and not is_entry:
        return _sparse(node, source)
    if is_group(node) or _kind(node) == "opaque" or (is_entry and _kind(node) == "cell"):
        raise MFEError(
            f"{source}: {node.name[1:]} is of a class that only MATLAB reads. "
            "Save numbers, or text as a cell array (cellstr)."
        )
    if node.attrs.get("MATLAB_empty"):
        return np.empty((0, 0))
    if is_entry and node.size > MAX_FEATURES:
        raise MFEError(f"{source}: a cell array holds a matrix where a name is expected.")
    array = _numbers(load(node, source)).T
    if _kind(node) == "char":
        return np.array(
            [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in array]
        )
    if _kind(node) == "cell":
        entries = np.empty(array.shape, dtype=object)
        for index, reference in np.ndenumerate(array):
            entries[index] = _value(node.file[reference], source, is_entry=True)
        return entries
    return array


def _numbers(array: Any) -> Any:
    return array["real"] + 1j * array["imag"] if array.dtype.names else array


def _sparse(node: Any, source: str) -> Any:
    from scipy.sparse import csc_array

    if "data" not in node:  # all zero
        return csc_array(_shape(node))
    values, rows, starts = (load(node[name], source) for name in ("data", "ir", "jc"))
    parts = _numbers(values), rows.astype(np.int64), starts.astype(np.int64)
    return csc_array(parts, shape=_shape(node))
