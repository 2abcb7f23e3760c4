"""Parquet: a table whose columns are typed."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from mfe.data.grid.building import typed_table
from mfe.data.grid.source import damaged
from mfe.data.grid.table import Table
from mfe.data.reading.limits import check_bytes, check_entries, check_table
from mfe.errors import MFEError
from mfe.output.progress import with_progress

_LEADING_COLUMNS = 8  # whole numbers here may be ids, too long for a float


def read_parquet(data: bytes, source: str) -> Table:
    with _opened(data, source) as file:
        check_table(source, _count_rows(file.metadata), file.metadata.num_columns)
        return _table(file.read(use_threads=False), _index_names(file.schema_arrow), source)


def read_tall_parquet(data: bytes, source: str, least_rows: int, most_columns: int) -> Any:
    """A pandas frame with text as categories; None unless the table has such a shape."""
    with _opened(data, source) as file:
        if _count_rows(file.metadata) < least_rows or file.metadata.num_columns > most_columns:
            return None
        return file.read(use_threads=False).to_pandas(ignore_metadata=True, use_threads=False)


@contextmanager
def _opened(data: bytes, source: str) -> Iterator[Any]:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError as error:
        raise MFEError(
            f"{source}: reading Parquet needs pyarrow. Install it: pip install pyarrow"
        ) from error
    try:
        metadata = pyarrow.parquet.read_metadata(io.BytesIO(data))
        _check_size(metadata, source)
        schema = metadata.schema.to_arrow_schema()
        # Text stays in its dictionary until it has been measured.
        yield pyarrow.parquet.ParquetFile(io.BytesIO(data), read_dictionary=schema.names)
    except MFEError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, OverflowError) as error:
        raise damaged(source, "Parquet") from error


def _groups(metadata: Any) -> list[Any]:
    return [metadata.row_group(index) for index in range(metadata.num_row_groups)]


def _count_rows(metadata: Any) -> int:
    return max(metadata.num_rows, sum(group.num_rows for group in _groups(metadata)))


def _check_size(metadata: Any, source: str) -> None:
    check_entries(source, _count_rows(metadata) * metadata.num_columns)
    check_bytes(source, sum(group.total_byte_size for group in _groups(metadata)))
    for index in range(metadata.num_columns):
        if (column := metadata.schema.column(index)).max_repetition_level:
            raise MFEError(
                f"{source}: column {column.path.partition('.')[0]!r} holds lists. "
                "Save one value in each entry."
            )


def _index_names(schema: Any) -> list[str]:
    """The columns of row names, which pandas stores after the others."""
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    return [name for name in index if isinstance(name, str)]


def _table(content: Any, index: list[str], source: str) -> Table:
    from pyarrow import types

    names = content.column_names
    order = sorted(range(len(names)), key=lambda position: names[position] not in index)
    values = np.empty((content.num_rows, len(names)), order="F")
    texts, size = {}, 0
    for target, position in enumerate(with_progress(order)):
        column = content.column(position)
        is_whole = types.is_integer(column.type)
        if types.is_floating(column.type) or (is_whole and target >= _LEADING_COLUMNS):
            values[:, target] = column.to_numpy()
        else:
            texts[target] = [entry for chunk in column.chunks for entry in _texts(chunk)]
            size += sum(map(len, texts[target]))
            check_bytes(source, size)
    header = ["" if names[at].startswith("__index_level_") else names[at].strip() for at in order]
    return typed_table(source, header, values, texts)


def _texts(chunk: Any) -> list[str]:
    if hasattr(chunk, "dictionary"):
        words = _texts(chunk.dictionary)
        return ["" if code is None else words[code] for code in chunk.indices.to_pylist()]
    return [
        entry.decode(errors="replace")
        if isinstance(entry, bytes)
        else ""
        if entry is None
        else str(entry)
        for entry in chunk.to_pylist()
    ]
