"""BIOM tables, in HDF5 (version 2) or JSON (version 1): taxa by samples, with metadata of both."""

import json
from typing import Any

import numpy as np

from mfe.data.formats.hdf5.access import is_group, load, sparse_matrix, text
from mfe.data.grid.source import damaged
from mfe.data.layout.feature_names import Frame
from mfe.data.layout.matrix import Matrix
from mfe.data.reading.limits import check_shape
from mfe.errors import MFEError

_SAMPLE_ID, _FEATURE_ID = "sample id", "feature id"


def is_biom(file: Any) -> bool:
    return "observation/ids" in file and "sample/ids" in file


def biom_matrix(file: Any, source: str) -> Matrix:
    """The table of an open HDF5 file."""
    shape = len(file["sample/ids"]), len(file["observation/ids"])
    check_shape(source, *shape)
    return Matrix(
        sparse_matrix(file["sample/matrix"], "csr", shape, source),
        _frame(file["sample"], _SAMPLE_ID, source),
        _frame(file["observation"], _FEATURE_ID, source),
    )


def _frame(axis: Any, id_title: str, source: str) -> Frame:
    nodes = {id_title: axis["ids"], **axis.get("metadata", {})}
    return {
        title: [_entry(value) for value in load(node, source).tolist()]
        for title, node in nodes.items()
        if not is_group(node) and node.shape[:1] == axis["ids"].shape
    }


def _entry(value: Any) -> str:
    """A lineage is a list of ranks."""
    if isinstance(value, list):
        return "; ".join(filter(None, map(_entry, value)))
    return "" if value is None else text(value)


def biom_json_matrix(content: str, source: str) -> Matrix:
    from scipy import sparse

    try:
        table = json.loads(content)
        if not {"rows", "columns", "data"} <= set(table):
            raise MFEError(f"{source}: this JSON file is no BIOM table. Save the table as CSV.")
        shape = len(table["columns"]), len(table["rows"])
        check_shape(source, *shape)
        data = np.array(table["data"], dtype=np.float64)
        if table.get("matrix_type") == "dense":
            values = data.reshape(shape[::-1]).T
        else:
            rows, columns, counts = data.reshape(-1, 3).T
            values = sparse.csr_array((counts, (columns.astype(int), rows.astype(int))), shape)
        return Matrix(
            values, _listed(table["columns"], _SAMPLE_ID), _listed(table["rows"], _FEATURE_ID)
        )
    except MFEError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise damaged(source, "JSON") from error


def _listed(items: list[dict[str, Any]], id_title: str) -> Frame:
    facts = [{id_title: item["id"], **(item.get("metadata") or {})} for item in items]
    titles = dict.fromkeys([id_title, *(title for each in facts for title in each)])
    return {title: [_entry(each.get(title)) for each in facts] for title in titles}
