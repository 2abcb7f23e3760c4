"""What holds for every format that has sample ids, and for every tool's table."""

import csv
import io
from contextlib import suppress

import numpy as np
import pytest

from mfe.data.cohort import UNLABELLED
from mfe.data.grid import building
from mfe.data.reading import limits
from mfe.data.reading.options import Needs
from mfe.errors import MFEError
from tests.data.writers import BINARY_FORMATS, TEXT_FORMATS, TOOLS, arff, workbook

ALL = TEXT_FORMATS + BINARY_FORMATS + TOOLS


def through_a_spreadsheet(text, delimiter="\t", **settings):
    """It pads every row to the widest, and quotes only what needs it."""
    rows = list(csv.reader(io.StringIO(text), delimiter="\t"))
    width = max(map(len, rows))
    writer = csv.writer(saved := io.StringIO(), delimiter=delimiter, **settings)
    writer.writerows(row + [""] * (width - len(row)) for row in rows)
    return saved.getvalue()


SAVED_AS = {
    "Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "Unicode text": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no last line end": lambda text: text.removesuffix("\n"),
    "spaces at line ends": lambda text: text.replace("\n", " \n"),
    "spreadsheet, workbook": lambda text: workbook(
        values=list(csv.reader(io.StringIO(text), delimiter="\t"))
    ),
    "spreadsheet, tabs": through_a_spreadsheet,
    "spreadsheet, commas": lambda text: through_a_spreadsheet(text, ","),
    "spreadsheet, semicolons": lambda text: through_a_spreadsheet(text, ";"),
    "spreadsheet, all quoted": lambda text: through_a_spreadsheet(text, ",", quoting=csv.QUOTE_ALL),
}


@pytest.fixture(autouse=True)
def with_accessions(study):
    study.ids = [f"GSM{number}" for number in range(101, 109)]


def labels_for(writer, study):
    """The options that find the labels."""
    rows = [["sample", *study.facts], *zip(study.ids, *study.facts.values(), strict=True)]
    return {"label": "diagnosis", "labels": rows[:1] + rows[:0:-1] if writer in TOOLS else None}


@pytest.mark.parametrize("writer", ALL)
def test_data_set_and_cohort(study, read, cohort, check, writer):
    check(read(writer(study), **labels_for(writer, study)))
    study.facts["lab"] = list("11212212")
    found = cohort(writer(study), needs=Needs(batch="lab"), **labels_for(writer, study))
    np.testing.assert_array_equal(found.X, study.X)
    assert [found.class_names[code] for code in found.y] == study.labels
    assert all(ours in theirs for ours, theirs in zip(study.ids, found.sample_names, strict=True))
    for name in ("batch", "lab"):
        assert found.annotations[name] == study.facts[name]


@pytest.mark.parametrize("count", [1, 2, 8])
@pytest.mark.parametrize("writer", ALL)
def test_samples_to_predict_need_no_labels_and_keep_their_gaps(study, cohort, writer, count):
    study.X, study.ids, study.facts = study.X[:count], study.ids[:count], {}
    study.X[0, 1] = np.nan
    needs = Needs(features=frozenset(study.genes[:2]), classes=("normal", "tumour"))
    found = cohort(writer(study), needs=needs)
    np.testing.assert_array_equal(found.X[:, :2], study.X[:, :2])
    assert (found.feature_names[:2], found.y.tolist()) == (study.genes[:2], [UNLABELLED] * count)
    assert study.ids[0] in found.sample_names[0]


@pytest.mark.parametrize("writer", ALL)
def test_unlabelled_samples_are_kept_only_to_be_predicted(study, cohort, writer):
    study.facts["diagnosis"][0] = "NA"
    needs = Needs(features=frozenset(study.genes), classes=("normal", "tumour"))
    content, options = writer(study), labels_for(writer, study)
    assert cohort(content, **options).y.tolist() == [0, 0, 1, 1, 0, 1, 1]
    for label in ("diagnosis", None):
        found = cohort(content, options["labels"], needs, label=label)
        assert found.y.tolist() == [UNLABELLED, 0, 0, 1, 1, 0, 1, 1]


@pytest.mark.parametrize(
    ("writer", "change"),
    [
        (writer, change)
        for writer in TEXT_FORMATS + TOOLS
        for change in SAVED_AS
        if writer is not arff or not change.startswith("spreadsheet")  # which has no columns
    ],
)
def test_text_as_people_save_it_again(study, read, check, writer, change):
    check(read(SAVED_AS[change](writer(study)), **labels_for(writer, study)))


@pytest.mark.parametrize("writer", TEXT_FORMATS + TOOLS)
def test_the_parser_of_large_tables_reads_it_too(study, read, check, monkeypatch, writer):
    study.X = np.tile(study.X, 10)
    study.genes = [f"G{number}" for number in range(30)]
    monkeypatch.setattr(building, "_BULK_FROM_ENTRIES", 0)
    check(read(writer(study), **labels_for(writer, study)))


@pytest.mark.parametrize("writer", ALL)
def test_the_limit_on_cells(study, refusal, monkeypatch, writer):
    monkeypatch.setattr(limits, "MAX_ENTRIES", study.X.size - 1)
    assert "past the limit of 23" in refusal(writer(study), **labels_for(writer, study))


@pytest.mark.parametrize("writer", ALL)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(study, cohort, writer):
    content = writer(study)
    content = content.encode() if isinstance(content, str) else content
    rng, refused = np.random.default_rng(0), 0
    for start, length in rng.integers([len(content), 30], size=(25, 2)):
        for damaged in (content[:start], content[:start] + content[start + length :]):
            refused += 1
            with suppress(MFEError):
                cohort(damaged, **labels_for(writer, study))
                refused -= 1
    assert refused > 10
