"""AnnData (h5ad): samples in the rows of X, described by obs, and features described by var."""

from typing import Any

from mfe.data.formats.hdf5.access import is_group, load, sparse_matrix, text
from mfe.data.layout.matrix import Matrix
from mfe.data.reading.limits import check_entries, check_shape
from mfe.data.reading.names import find, listing
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError


def anndata_matrix(file: Any, source: str, options: ReadOptions, notes: list[str]) -> Matrix:
    """The chosen values of an open HDF5 file, with obs and var."""
    if "obs" not in file or "var" not in file:
        raise MFEError(
            f"{source}: this HDF5 file ({listing(file) or 'empty'}) is neither AnnData nor "
            "MATLAB nor BIOM. Save it as h5ad or CSV."
        )
    matrix, var = _choose_matrix(file, options, source, notes)
    n_samples, n_features = _shape(matrix)
    check_shape(source, n_samples, n_features)
    obs, features = _frame(file["obs"], n_samples, source), _frame(var, n_features, source)
    return Matrix(_values(matrix, source), obs, features)


def _choose_matrix(file: Any, options: ReadOptions, source: str, notes: list[str]) -> Any:
    """The values, and the frame that describes their columns."""
    places = {
        "X": ("X", "var"),
        "raw": ("raw/X", "raw/var") if "raw" in file else ("raw.X", "raw.var"),
    }
    places |= {
        name: (f"layers/{name}", "var") for name in file.get("layers", ()) if name not in places
    }
    names = [
        name
        for name, (path, _) in places.items()
        if path in file and (is_group(file[path]) or file[path].shape)
    ]
    if not names:
        raise MFEError(f"{source}: this AnnData file holds no values. Save it again with its X.")
    chosen = names[find(names, options.values or names[0], "--values", source)]
    others = listing(name for name in names if name != chosen)
    notes.append(
        f"Recognised: AnnData. Values: {chosen}"
        + (f" (--values takes {others})." if others else ".")
    )
    return [file[path] for path in places[chosen]]


def _shape(matrix: Any) -> tuple[int, int]:
    attributes = matrix.attrs
    shape = attributes.get("shape", attributes.get("h5sparse_shape"))
    rows, columns = shape if is_group(matrix) else matrix.shape
    return int(rows), int(columns)


def _values(matrix: Any, source: str) -> Any:
    stored = matrix["data"] if is_group(matrix) else matrix
    if stored.dtype.kind not in "biuf":
        raise MFEError(f"{source}: {matrix.name} does not hold real numbers. Save it again.")
    if not is_group(matrix):
        return load(matrix, source)
    layout = text(matrix.attrs.get("encoding-type", matrix.attrs.get("h5sparse_format")))
    return sparse_matrix(matrix, layout[:3], _shape(matrix), source)


def _frame(node: Any, length: int, source: str) -> dict[str, list[str]]:
    """The columns of obs or var as text, with the index first."""
    if is_group(node):
        names = [text(name) for name in (node.attrs["_index"], *node.attrs.get("column-order", ()))]
        check_entries(source, len(names) * length)
        columns = {name: _column(node[name], length, source) for name in names}
    else:  # before anndata 0.7
        records, uns = load(node, source), node.file.get("uns", {})
        columns = {
            name: _decoded(records[name], uns[f"{name}_categories"], source)
            if f"{name}_categories" in uns and records[name].dtype.kind == "i"
            else _texts(records[name])
            for name in records.dtype.names
        }
    for name, entries in columns.items():
        if len(entries) != length:
            raise _misfit(source, f"{node.name}/{name}", length)
    index = "_index" if "index" in columns else "index"
    return {index if name == "_index" else name: entries for name, entries in columns.items()}


def _column(node: Any, length: int, source: str) -> list[str]:
    def part(dataset: Any) -> Any:
        if dataset.shape != (length,):
            raise _misfit(source, node.name, length)
        return load(dataset, source)

    if not is_group(node):
        if "categories" in node.attrs:  # anndata 0.7
            return _decoded(part(node), node.file[node.attrs["categories"]], source)
        return _texts(part(node))
    if "codes" in node:
        return _decoded(part(node["codes"]), node["categories"], source)
    entries = zip(_texts(part(node["values"])), part(node["mask"]), strict=True)
    return ["" if is_missing else entry for entry, is_missing in entries]


def _decoded(codes: Any, categories: Any, source: str) -> list[str]:
    words = load(categories["values"] if is_group(categories) else categories, source)
    return [text(words[code]) if code >= 0 else "" for code in codes.tolist()]


def _texts(array: Any) -> list[str]:
    return [text(value) for value in array]


def _misfit(source: str, name: str, length: int) -> MFEError:
    return MFEError(
        f"{source}: {name} does not have the {length:,} entries that the values need. "
        "Save the file again."
    )
