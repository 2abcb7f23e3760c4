"""The objects of an .rds or .rda file, as the `rdata` library parses them. No code in it is run."""

import warnings
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from mfe.data.grid.table import spelled
from mfe.data.reading.limits import check_entries
from mfe.errors import MFEError

Column = tuple[str, "Node"]
_LATIN_1 = 1 << 2
_NUMBERS = ("REAL", "INT")


class Node:
    """One R object. A part that it lacks is a node too, which is false and has no parts."""

    def __init__(self, parsed: Any = None) -> None:
        while parsed is not None and parsed.referenced_object is not None:
            parsed = parsed.referenced_object
        self._parsed = parsed
        self.kind: str = "NILVALUE" if parsed is None else parsed.info.type.name

    def __bool__(self) -> bool:
        return self.kind not in ("NILVALUE", "NIL", "SYM")  # an empty slot holds a symbol

    def __len__(self) -> int:
        return len(self._parsed.value) if self.is_vector or self.kind == "VEC" else 0

    def __getitem__(self, path: str) -> "Node":
        """The element or slot at a path such as "assays/data"."""
        node = self
        for name in path.split("/"):
            # A reference class keeps its fields in an environment.
            holders = (
                dict(node.elements),
                node.attributes,
                dict(node.attribute(".xData").elements),
            )
            node = next((each[name] for each in holders if name in each), Node())
        return node

    def attribute(self, name: str) -> "Node":
        return self.attributes.get(name, Node())

    @cached_property
    def attributes(self) -> dict[str, "Node"]:
        return {} if self._parsed is None else dict(Node(self._parsed.attributes)._pairs())

    @cached_property
    def elements(self) -> list[Column]:
        """Those of a list or an environment, with their names."""
        if self.kind == "VEC":
            names = self.attribute("names").texts() or [""] * len(self)
            return list(zip(names, map(Node, self._parsed.value), strict=True))
        if self.kind == "ENV":
            value = self._parsed.value
            chains = [Node(value.frame), *(chain for _, chain in Node(value.hash_table).elements)]
            return [pair for chain in chains for pair in chain._pairs()]
        return list(self._pairs())

    def _pairs(self) -> Iterator[Column]:
        node = self
        while node.kind == "LIST":
            tag, (first, rest) = Node(node._parsed.tag), node._parsed.value
            yield _decoded(tag._parsed.value) if tag.kind == "SYM" else "", Node(first)
            node = Node(rest)

    @property
    def classes(self) -> list[str]:
        return self.attribute("class").texts()

    @property
    def is_vector(self) -> bool:
        return self.kind in (*_NUMBERS, "LGL", "STR")

    @property
    def is_numeric(self) -> bool:
        return self.kind in _NUMBERS and not self.attribute("levels")

    def numbers(self) -> Any:
        """A numeric vector, with NaN for NA."""
        return np.ma.filled(self._parsed.value.astype(np.float64, copy=False), np.nan)

    def texts(self) -> list[str]:
        """A vector as R prints it, with "" for NA; empty for any other object."""
        if self.kind == "STR":
            return [_decoded(each) for each in self._parsed.value]
        if not self.is_vector:
            return []
        if self.is_numeric:
            return [spelled(number) for number in self.numbers().tolist()]
        words = ["FALSE", "TRUE"] if self.kind == "LGL" else ["", *self.attribute("levels").texts()]
        return ["" if code is None else words[code] for code in self._parsed.value.tolist()]

    @property
    def shape(self) -> tuple[int, ...]:
        """That of a numeric matrix, dense or sparse; empty for any other object."""
        size = self.attribute("dim") if self.is_numeric else Node()
        if {"dgCMatrix", "dgeMatrix"} & set(self.classes):
            size = self.attribute("Dim")
        return tuple(int(each) for each in size.numbers()) if len(size) == 2 else ()

    def matrix(self) -> Any:
        if "dgCMatrix" not in self.classes:
            return (self if self.is_numeric else self["x"]).numbers().reshape(self.shape, order="F")
        from scipy import sparse

        indices = (self[name].numbers().astype(np.int64) for name in ("i", "p"))
        matrix = sparse.csc_array((self["x"].numbers(), *indices), shape=self.shape)
        matrix.check_format()
        return matrix

    def dimnames(self) -> list[list[str]]:
        """The names of a matrix's rows and of its columns, either of which may be empty."""
        names = self.attribute("dimnames") or self.attribute("Dimnames")
        return [each.texts() for _, each in names.elements] or [[], []]

    def frame(self) -> tuple[list[str], list[Column]] | None:
        """A data frame's row names, if it has any, and its columns that are plain vectors."""
        if "listData" in self.attributes and "nrows" in self.attributes:  # of Bioconductor
            names, columns = self["rownames"].texts(), self["listData"].elements
            length = int(self["nrows"].numbers()[0])
        elif "data.frame" in self.classes:
            rows, columns = self.attribute("row.names"), self.elements
            names, length = rows.texts(), len(rows)
            if rows.is_numeric and names[:1] == [""]:  # R stores 1 to n as NA and n
                names, length = [], abs(int(names[1]))
        else:
            return None
        return names, [(t, each) for t, each in columns if each.is_vector and len(each) == length]


class FrameOfNumbers(Node):
    """A data frame of numbers where a container should hold a matrix."""

    @classmethod
    def of(cls, node: Node) -> Node:
        """The node as a matrix, if it is such a frame; or else the node itself."""
        _, columns = node.frame() or ([], [])
        return cls(node._parsed) if columns and all(c.is_numeric for _, c in columns) else node

    @cached_property
    def _parts(self) -> tuple[list[str], list[Column]]:
        return self.frame() or ([], [])

    @property
    def shape(self) -> tuple[int, ...]:
        columns = self._parts[1]
        return len(columns[0][1]), len(columns)

    def matrix(self) -> Any:
        return np.column_stack([column.numbers() for _, column in self._parts[1]])

    def dimnames(self) -> list[list[str]]:
        return [self._parts[0], [title for title, _ in self._parts[1]]]


def _decoded(characters: Any) -> str:
    data = characters.value or b""
    try:
        return data.decode("latin-1" if characters.info.gp & _LATIN_1 else "utf-8")
    except UnicodeError:  # older files do not name the code page of Windows
        return data.decode("cp1252", errors="replace")


def parse_objects(data: bytes, source: str) -> list[Column]:
    """The named objects of an .rda file, or the one object of an .rds file."""
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data

    expanded = 0

    def within_limits(expand: Any) -> Any:
        def checked(state: Any) -> Any:
            nonlocal expanded
            check_entries(source, expanded := expanded + int(state.value[0]))
            return expand(state)

        return checked

    # A sequence such as 1:1e9 takes three numbers in the file.
    constructors = {
        name: within_limits(expand) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }
    is_named = data.startswith(b"RD")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about parts that are not read
        try:
            parsed = parse_data(
                data, altrep_constructor_dict=constructors, extension=".rda" if is_named else ".rds"
            )
        except (NotImplementedError, KeyError, RecursionError) as error:
            raise MFEError(
                f"{source}: it holds a kind of object that only R reads, or is damaged. "
                "Save the matrix or the data frame alone, with saveRDS."
            ) from error
    return Node(parsed.object).elements if is_named else [("", Node(parsed.object))]
