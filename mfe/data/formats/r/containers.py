"""The tables in an R data file: matrices, data frames, and Bioconductor's containers."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod

import numpy as np

from mfe.data.formats.r.objects import Column, FrameOfNumbers, Node, parse_objects
from mfe.data.grid.building import typed_table
from mfe.data.grid.source import damaged
from mfe.data.grid.table import Table
from mfe.data.layout.feature_names import Frame
from mfe.data.layout.matrix import Matrix, as_table, sheet_table
from mfe.data.reading.limits import check_entries, check_shape, check_table
from mfe.data.reading.names import find, find_all, listing
from mfe.data.reading.options import Needs, ReadOptions
from mfe.errors import MFEError


@dataclass(frozen=True)
class _Container:
    """Where a class keeps its parts, each as paths to try. Its assays have features in rows."""

    title: str
    assays: tuple[str, ...]
    samples: str
    features: tuple[str, ...]
    names: tuple[str, ...] = ()


# They are known by their parts, so that subclasses such as DESeqDataSet are too.
_CONTAINERS = (
    _Container(
        "SummarizedExperiment",
        ("assays/data/listData", "assays/listData"),
        "colData",
        ("rowRanges/elementMetadata", "elementMetadata"),
        ("NAMES", "rowRanges/ranges/NAMES", "rowRanges/partitioning/NAMES"),
    ),
    _Container("ExpressionSet", ("assayData",), "phenoData/data", ("featureData/data",)),
    _Container("DGEList", ("counts",), "samples", ("genes",)),
    _Container("EList", ("E",), "targets", ("genes",)),
)
_USUAL_ASSAYS = ("counts", "exprs")
_MOST_NESTED = 2


@dataclass(frozen=True)
class _Item:
    """A table of the file. `siblings` are the objects of the list that holds it."""

    name: str
    node: Node
    siblings: list[Column]
    container: _Container | None = None

    @property
    def assays(self) -> dict[str, Node]:
        for path in self.container.assays if self.container else ():
            part = FrameOfNumbers.of(self.node[path])
            found = [(path, part)] if part.shape else part.elements
            named = {
                name or str(at): assay
                for at, (name, each) in enumerate(found, 1)
                if (assay := FrameOfNumbers.of(each)).shape
            }
            if named:
                return dict(sorted(named.items(), key=lambda pair: pair[0] not in _USUAL_ASSAYS))
        return {}

    @property
    def is_frame(self) -> bool:
        return not (self.container or self.node.shape)

    @property
    def size(self) -> int:
        if frame := self.is_frame and self.node.frame():
            return sum(len(column) for _, column in frame[1] if column.is_numeric)
        return prod(next(iter(self.assays.values()), self.node).shape)


class RFile:
    """The tables of an .rds or .rda file."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        with self._reading():
            objects = parse_objects(data, source)
            self._items = list(_items(objects, "", 0))
            kinds = listing(each for _, node in objects for each in node.classes[:1])
        if not self._items:
            raise MFEError(
                f"{source}: it holds no matrix, data frame, ExpressionSet, SummarizedExperiment or "
                f"DGEList{f', but {kinds}' * bool(kinds)}. Save one of these with saveRDS."
            )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (MFEError, MemoryError):
            raise
        except Exception as error:  # a part that is absent or of another type may raise anything
            raise damaged(self.source, "R data") from error

    def table(self, options: ReadOptions, needs: Needs, notes: list[str]) -> Table:
        """The object that --values names, or else the one that holds the values."""
        with self._reading():
            item, assay = self._chosen(options.values)
            if len(self._items) > 1:
                others = listing(each.name for each in self._items if each is not item)
                notes.append(f"Read the R object {item.name!r} (--values takes {others}).")
            if item.container:
                matrix = self._contents(item, item.container, assay, notes)
            elif item.is_frame:
                return self._frame_table(item)
            elif (labelled := self._with_vectors(item)) is not None:
                matrix = labelled
            else:
                return self._matrix_table(item.node)
            return as_table(matrix, self.source, options, needs, notes)

    def names_object(self, name: str | None) -> bool:
        return name is not None and bool(find_all([item.name for item in self._items], name))

    def sheets(self, without: str | None = None) -> list[Table]:
        """The tables that may describe samples, other than the one that is read as `without`."""
        with self._reading():
            found = []
            for item in self._items:
                if item.container and item.node[item.container.samples].frame():
                    sheet = _frame(item.node[item.container.samples], "sample", [], 0)
                    found.append(sheet_table(self.source, sheet))
                elif item.is_frame and (table := self._frame_table(item)).source != without:
                    found.append(table)
            return found

    def _chosen(self, wanted: str | None) -> tuple[_Item, str | None]:
        """The object, and the name of its assay."""
        choices: dict[str, tuple[_Item, str | None]] = {}
        for item in self._items:
            choices |= {item.name: (item, None)} if item.name else {}
            prefix = f"{item.name}$" * (sum(bool(each.container) for each in self._items) > 1)
            choices |= {prefix + name: (item, name) for name in item.assays}
        # Of a data frame, --values may also name columns.
        names_columns = any(item.is_frame for item in self._items) and not self.names_object(wanted)
        if wanted is not None and (find_all(list(choices), wanted) or not names_columns):
            return list(choices.values())[find(list(choices), wanted, "--values", self.source)]
        largest = max(self._items, key=lambda item: item.size)
        rivals = [
            item
            for item in self._items
            if item is largest or not item.is_frame or 2 * item.size > largest.size
        ]
        if len(rivals) > 1:
            raise MFEError(
                f"{self.source}: several objects may hold the values: "
                f"{listing(item.name for item in rivals)}. Pick one with --values."
            )
        return largest, None

    def _contents(
        self, item: _Item, container: _Container, assay: str | None, notes: list[str]
    ) -> Matrix:
        assays = item.assays
        assay = assay or next(iter(assays))
        others = listing(name for name in assays if name != assay)
        notes.append(
            f"Recognised: {container.title}. Values: {assay}"
            + (f" (--values takes {others})." if others else ".")
        )
        n_features, n_samples = assays[assay].shape
        check_shape(self.source, n_samples, n_features)
        rows, columns = assays[assay].dimnames()
        rows = next(filter(None, (item.node[path].texts() for path in container.names)), rows)
        described = [item.node[path] for path in container.features]
        features = next(
            (each for each in described if (each.frame() or ((), ()))[1]), described[-1]
        )
        return Matrix(
            assays[assay].matrix().T,
            _frame(item.node[container.samples], "sample", columns, n_samples),
            _frame(features, "row name", rows, n_features),
        )

    def _with_vectors(self, item: _Item) -> Matrix | None:
        """The matrix of a list such as list(x, y), whose vectors describe the samples in order."""
        shape = item.node.shape
        vectors = {name: each for name, each in item.siblings if each.is_vector and not each.shape}
        # A vector of distinct names may as well describe the features.
        classes = [each for each in vectors.values() if 2 * len(set(each.texts())) <= len(each)]
        counts = {len(each) for each in classes} & set(shape)
        if len(counts) != 1 or shape[0] == shape[1]:
            return None
        axis = shape.index(count := counts.pop())
        check_shape(self.source, count, shape[1 - axis])
        names = item.node.dimnames()
        sheet = _frame(Node(), "sample", names[axis], count)
        for name, each in vectors.items():
            if len(each) == count:
                entries, ids = each.texts(), each.attribute("names").texts()
                if sorted(ids) == sorted(sheet["sample"]):
                    entries = list(
                        map(dict(zip(ids, entries, strict=True)).__getitem__, sheet["sample"])
                    )
                sheet.setdefault(name, entries)
        values = item.node.matrix()
        features = _frame(Node(), "name", names[1 - axis], shape[1 - axis])
        return Matrix(values.T if axis else values, sheet, features)

    def _matrix_table(self, node: Node) -> Table:
        """The matrix as write.csv would save it. Its labels will show what its rows are."""
        n_rows, n_columns = node.shape
        check_table(self.source, n_rows, n_columns)
        rows, columns = node.dimnames()
        values, matrix = np.empty((n_rows, 1 + n_columns)), node.matrix()
        values[:, 1:] = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
        header = ["", *(columns or (f"V{number}" for number in range(1, n_columns + 1)))]
        return typed_table(self.source, header, values, {0: rows or _counted(n_rows)})

    def _frame_table(self, item: _Item) -> Table:
        rows, columns = item.node.frame() or ([], [])
        source = f"{self.source}, object {item.name!r}" if len(self._items) > 1 else self.source
        header = [""] * bool(rows) + [title for title, _ in columns]
        length = len(columns[0][1]) if columns else 0
        check_entries(source, length * len(header))
        values, texts = np.empty((length, len(header)), order="F"), {0: rows} if rows else {}
        for at, (_, column) in enumerate(columns, bool(rows)):
            if column.is_numeric:
                values[:, at] = column.numbers()
            else:
                texts[at] = column.texts()
        return typed_table(source, header, values, texts)


def _items(objects: list[Column], prefix: str, depth: int) -> Iterator[_Item]:
    for at, (name, node) in enumerate(objects, 1):
        name = f"{prefix}{name or (at if depth else '')}"
        kinds = (_Item(name, node, objects, each) for each in _CONTAINERS)
        if item := next((each for each in kinds if each.assays and _is_of(node, each)), None):
            yield item
        elif node.shape or (node.frame() or ((), ()))[1]:
            yield _Item(name, node, objects)
        elif node.kind == "VEC" and depth < _MOST_NESTED:
            yield from _items(node.elements, name and f"{name}$", depth + 1)


def _is_of(node: Node, item: _Item) -> bool:
    """Whether the object is such a container, and not a plain list with an element of that name."""
    return bool(node.classes or (item.container and node[item.container.samples].frame()))


def _counted(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _frame(node: Node, id_title: str, ids: list[str], count: int) -> Frame:
    """A data frame as text, after a column of ids: those given, or its own row names."""
    rows, columns = node.frame() or ([], [])
    entries = {title: column.texts() for title, column in columns}
    if rows and ids != rows and sorted(ids) == sorted(rows):
        position = {name: at for at, name in enumerate(rows)}
        entries = {title: [each[position[name]] for name in ids] for title, each in entries.items()}
    id_title = f"{id_title} (row names)" if id_title in entries else id_title
    count = count or max(map(len, entries.values()), default=0)
    frame = {id_title: ids or rows or _counted(count)} | entries
    if any(len(each) != len(frame[id_title]) or 0 < count != len(each) for each in frame.values()):
        raise ValueError("the annotation does not fit the matrix")
    return frame
