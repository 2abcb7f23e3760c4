from types import SimpleNamespace

import numpy as np
import pytest

from mfe.data.reading import ReadOptions, read_cohort, read_dataset
from mfe.data.reading.options import NO_NEEDS
from mfe.errors import MFEError


@pytest.fixture
def study():
    """Eight samples and three genes, as arrays and as rows of cells in each layout."""
    X = np.random.default_rng(0).normal(scale=50, size=(8, 3)).round(2)
    genes = ["TP53", "ID1", "IL-1é"]
    ids = [f"P{number}" for number in range(1, 9)]
    labels = ["tumour", "normal", "normal", "tumour", "tumour", "normal", "tumour", "tumour"]
    cells = X.astype(str)
    return SimpleNamespace(
        X=X,
        y=[1 if label == "tumour" else -1 for label in labels],
        genes=genes,
        ids=ids,
        labels=labels,
        facts={"diagnosis": labels, "batch": list("uuuvvvww")},
        wide=[["sample", "diagnosis", *genes], *np.column_stack([ids, labels, cells]).tolist()],
        tall=[["gene", *ids], *np.column_stack([genes, cells.T]).tolist()],
        sheet=[["sample", "diagnosis"], *np.column_stack([ids, labels])[::-1].tolist()],
    )


@pytest.fixture
def as_text():
    def join(rows, delimiter=","):
        return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)

    return join


@pytest.fixture
def add_column():
    def insert(rows, name, cells, at=0):
        return [
            [*row[:at], cell, *row[at:]] for row, cell in zip(rows, [name, *cells], strict=True)
        ]

    return insert


@pytest.fixture
def write(tmp_path, as_text):
    """Save bytes, text or rows of cells, and return the path."""

    def save(content, name="data"):
        content = as_text(content) if isinstance(content, list) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / name)

    return save


@pytest.fixture
def read(write):
    """Read content from a file with no extension. `labels` is content too."""

    def read_content(content, labels=None, **options):
        return read_dataset(
            write(content), ReadOptions(labels=labels and write(labels, "labels"), **options)
        )

    return read_content


@pytest.fixture
def cohort(write):
    """As `read`, for a cohort."""

    def read_content(content, labels=None, needs=NO_NEEDS, **options):
        options = ReadOptions(labels=labels and write(labels, "labels"), **options)
        return read_cohort(write(content), options, needs)

    return read_content


@pytest.fixture
def refusal(read):
    """The message with which content is refused."""

    def message(content, **options):
        with pytest.raises(MFEError) as caught:
            read(content, **options)
        return str(caught.value)

    return message


@pytest.fixture
def check(study):
    """Assert that a data set is the study, and return its notes."""

    def compare(dataset, names=None):
        np.testing.assert_array_equal(dataset.X, study.X, strict=True)
        assert dataset.X.flags.c_contiguous
        assert dataset.y.tolist() == study.y
        assert dataset.feature_names == (names or study.genes)
        return "\n".join(dataset.notes)

    return compare
