"""Parquet: a table whose columns are typed."""

import io
from typing import Any

import numpy as np

from mfe.data.grid.building import typed_table
from mfe.data.grid.source import damaged
from mfe.data.grid.table import Table
from mfe.data.reading.limits import check_bytes, check_table
from mfe.errors import MFEError
from mfe.output.progress import with_progress

_LEADING_COLUMNS = 8  # whole numbers here may be ids, too long for a float


def read_parquet(data: bytes, source: str) -> Table:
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
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data), read_dictionary=schema.names)
        return _table(file.read(use_threads=False), _index_names(schema), source)
    except MFEError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, OverflowError) as error:
        raise damaged(source, "Parquet") from error


def _check_size(metadata: Any, source: str) -> None:
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    check_table(source, rows, metadata.num_columns)
    check_bytes(source, sum(group.total_byte_size for group in groups))
    for index in range(metadata.num_columns):
        if (column := metadata.schema.column(index)).max_repetition_level:
            raise MFEError(
                f"{source}: column {column.path.partition('.')[0]!r} holds lists. "
                "Save one value in each entry."
            )


def _index_names(schema: Any) -> list[str]:
    """pandas stores its row names after the other columns."""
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
