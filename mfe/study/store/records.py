"""One stored file: an npz archive of arrays, with all other fields as JSON in its header."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mfe.errors import MFEError
from mfe.output.files import atomic_writer

FORMAT = 3
_READABLE = (1, 2, 3)  # each only adds fields
REMEDY = "Delete it and run the study again, which makes it anew."

_HEADER = "header"
_SMALL_BYTES = 1 << 20  # a larger array is read in pieces, so that it is never in memory twice
_NPY_PREFIX_BYTES = 10  # then comes the header's text, which ends with a line feed
# What json, zipfile and NumPy raise on a file that is cut off, altered or of another kind.
_DAMAGE = (
    ValueError,
    LookupError,
    TypeError,
    EOFError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)


def write_record(path: Path, fields: Mapping[str, Any], compressed: bool = True) -> None:
    arrays: dict[str, Any] = {
        name: value for name, value in fields.items() if isinstance(value, np.ndarray)
    }
    header = {name: value for name, value in fields.items() if name not in arrays}
    text = json.dumps({"format": FORMAT, **header})
    arrays[_HEADER] = np.frombuffer(text.encode(), dtype=np.uint8)
    # NumPy before 2.2 would store `allow_pickle=False` as one more array.
    assert not any(array.dtype.hasobject for array in arrays.values())
    with atomic_writer(path) as file:
        (np.savez_compressed if compressed else np.savez)(file, **arrays)


def read_record(path: Path) -> dict[str, Any]:
    with reading(path), zipfile.ZipFile(path) as archive:
        arrays = {name.removesuffix(".npy"): _array(archive, name) for name in archive.namelist()}
        return without_format(json.loads(arrays.pop(_HEADER).tobytes()), path) | arrays


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    """What `np.load` gives. That parses each header anew, which takes longer than a small array."""
    if archive.getinfo(name).file_size > _SMALL_BYTES:
        with archive.open(name) as file:
            return np.lib.format.read_array(file, allow_pickle=False)
    content = archive.read(name)
    start = content.index(b"\n", _NPY_PREFIX_BYTES) + 1
    shape, is_fortran, dtype = _npy_header(content[:start])
    values = np.frombuffer(content, dtype, offset=start)  # which refuses objects
    return values.copy().reshape(shape, order="F" if is_fortran else "C")


@lru_cache(maxsize=1024)
def _npy_header(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    file = io.BytesIO(header)
    np.lib.format.read_magic(file)
    return np.lib.format.read_array_header_1_0(file)


def with_tuples(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Fields from JSON or YAML, with each list as the tuple that a frozen class expects."""
    return {key: tuple(each) if isinstance(each, list) else each for key, each in fields.items()}


def without_format(header: dict[str, Any], path: Path) -> dict[str, Any]:
    """The other fields of a header, if this version of mfe knows its format."""
    if header["format"] not in _READABLE:
        raise MFEError(
            f"{path}: it has format version {header['format']!r}, and this version of mfe reads "
            f"up to format {FORMAT}. Use the version of mfe that wrote it, or a later one."
        )
    return {name: value for name, value in header.items() if name != "format"}


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure to read or understand `path` into an error that names it."""
    try:
        yield
    except MFEError:
        raise
    except FileNotFoundError as error:
        raise MFEError(f"{path}: it is missing. Run the study to its end.") from error
    except PermissionError as error:
        raise MFEError(f"{path}: cannot read it: {error.strerror}.") from error
    except (OSError, *_DAMAGE) as error:
        raise MFEError(f"{path}: it is damaged. {REMEDY}") from error
