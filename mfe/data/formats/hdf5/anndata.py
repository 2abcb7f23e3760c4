"""AnnData (h5ad): samples in the rows of X, described by obs, and features described by var."""

from dataclasses import replace
from typing import Any

import numpy as np

from mfe.arrays import Floats
from mfe.data.formats.hdf5.access import check_dataset, is_group, load, opened, text
from mfe.data.grid.building import typed_table
from mfe.data.grid.table import Declared, Table
from mfe.data.reading.limits import check_entries, check_shape
from mfe.data.reading.names import find, listing
from mfe.data.reading.options import Needs, ReadOptions
from mfe.errors import MFEError
from mfe.output.progress import with_progress

_BLOCK_ENTRIES = 4_000_000


def read_anndata(
    data: bytes, source: str, options: ReadOptions, needs: Needs, notes: list[str]
) -> Table:
    with opened(data, source, "HDF5") as file:
        if "obs" not in file or "var" not in file:
            raise MFEError(
                f"{source}: this HDF5 file ({listing(file) or 'empty'}) is neither AnnData nor "
                "MATLAB. Save it as h5ad or CSV."
            )
        matrix, var = _choose_matrix(file, options, source, notes)
        n_samples, n_features = _shape(matrix)
        check_shape(source, n_samples, n_features)
        obs = _frame(file["obs"], n_samples, source)
        names = _feature_names(_frame(var, n_features, source), options, needs, source, notes)
        values = np.zeros((n_samples, len(obs) + n_features))
        _fill(values[:, len(obs) :], matrix, source)
    table = typed_table(source, [*obs, *names], values, dict(enumerate(obs.values())))
    annotation = frozenset(range(len(obs)))
    return replace(table, declared=Declared("samples", 0, annotation, is_complete=True, names=0))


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


def _fill(target: Floats, matrix: Any, source: str) -> None:
    stored = matrix["data"] if is_group(matrix) else matrix
    if stored.dtype.kind not in "biuf":
        raise MFEError(f"{source}: {matrix.name} does not hold real numbers. Save it again.")
    if is_group(matrix):
        from scipy import sparse

        layout = text(matrix.attrs.get("encoding-type", matrix.attrs.get("h5sparse_format")))
        build = {"csr": sparse.csr_array, "csc": sparse.csc_array}[layout[:3]]
        parts = tuple(load(matrix[name], source) for name in ("data", "indices", "indptr"))
        matrix = build(parts, shape=target.shape)
        matrix.check_format()  # indices out of range would write outside the result
        matrix = matrix.tocsr()
    else:
        check_dataset(matrix, source)
    step = max(1, _BLOCK_ENTRIES // max(1, target.shape[1]))
    for top in with_progress(range(0, len(target), step)):
        block = matrix[top : top + step]
        target[top : top + step] = block if isinstance(block, np.ndarray) else block.toarray()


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


def _feature_names(
    var: dict[str, list[str]], options: ReadOptions, needs: Needs, source: str, notes: list[str]
) -> list[str]:
    titles = list(var)
    if options.names is not None:
        title = titles[find(titles, options.names, "--names", source)]
    else:
        title = max(titles, key=lambda each: len(needs.features.intersection(var[each])))
    if title != titles[0]:
        notes.append(f"Features are named by {title!r} of var.")
    return [
        index if name in ("", "nan") else name
        for name, index in zip(var[title], var[titles[0]], strict=True)
    ]
