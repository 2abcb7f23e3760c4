"""Read from an HDF5 file only what is in the file itself, and within the limits."""

import io
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mfe.data.formats.isolation import Result, expect, isolated
from mfe.data.grid.source import damaged
from mfe.data.reading.limits import check_bytes, check_entries
from mfe.errors import MFEError


def read_hdf5(data: bytes, source: str, kind: str, read: Callable[[Any], Result]) -> Result:
    """What `read` takes from the open file. It runs in a process of its own."""
    import h5py

    def refuse_link(name: str, link: Any) -> str | None:
        expect()
        return name if isinstance(link, h5py.ExternalLink) else None

    def work() -> Result:
        try:
            with h5py.File(io.BytesIO(data), "r") as file:
                if name := file.visititems_links(refuse_link):
                    raise _elsewhere(source, name)
                return read(file)
        except (MFEError, MemoryError):
            raise
        except Exception as error:  # a part that is absent or of another type may raise anything
            raise damaged(source, kind) from error

    return isolated(work, source, kind)


def is_group(node: Any) -> bool:
    return hasattr(node, "keys")


def _check_dataset(dataset: Any, source: str) -> None:
    from h5py import check_vlen_dtype, h5z

    # Neither format has lists in an entry, and HDF5 may crash on text whose type is damaged.
    if check_vlen_dtype(dataset.dtype) not in (None, str, bytes):
        raise damaged(source, "HDF5")
    if dataset.external or dataset.is_virtual:
        raise _elsewhere(source, dataset.name)
    for shape in (dataset.shape, dataset.chunks or ()):
        check_entries(source, math.prod(shape))
        check_bytes(source, math.prod(shape) * dataset.dtype.itemsize)
    filters = dataset.id.get_create_plist()
    for index in range(filters.get_nfilters()):
        if not h5z.filter_avail(filters.get_filter(index)[0]):
            raise MFEError(
                f"{source}: {dataset.name} is packed by a plug-in of HDF5. "
                "Save it again with gzip, or without compression."
            )


def load(dataset: Any, source: str) -> Any:
    _check_dataset(dataset, source)
    expect(dataset.size * dataset.dtype.itemsize)
    return np.asarray(dataset[()])


def sparse_matrix(group: Any, layout: str, shape: tuple[int, int], source: str) -> Any:
    """The matrix that a group holds by rows ("csr") or by columns ("csc"), by rows."""
    from scipy import sparse

    build = {"csr": sparse.csr_array, "csc": sparse.csc_array}[layout]
    parts = tuple(load(group[name], source) for name in ("data", "indices", "indptr"))
    matrix = build(parts, shape=shape)
    matrix.check_format()  # indices out of range would write outside the result
    return matrix.tocsr()


def text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _elsewhere(source: str, name: str) -> MFEError:
    return MFEError(f"{source}: {name} is stored in another file. Save all of it in one.")
