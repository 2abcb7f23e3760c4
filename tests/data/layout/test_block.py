import numpy as np
import pytest

from mfe.data.reading.options import Needs
from tests.data import writers


def staircase(study, rows_are):
    """Under titles that no tool has."""
    samples = {"tube": study.ids, **study.facts}
    features = {"metabolite": study.genes, "kind": ["acid", "acid", "base"], "score": [1, 5, 2]}
    above, beside, X = samples, features, study.X.T
    if rows_are == "samples":
        above, beside, X = features, samples, study.X
    steps = [[*[""] * (len(beside) - 1), name, *entries] for name, entries in above.items()]
    body = [
        [*start, *row] for start, row in zip(zip(*beside.values(), strict=True), X, strict=True)
    ]
    return [*steps, [*beside, *[""] * X.shape[1]], *body]


@pytest.mark.parametrize("rows_are", ["samples", "features"])
@pytest.mark.parametrize("label", [None, "diagnosis"])
def test_a_staircase_of_an_unknown_vendor(study, read, cohort, check, rows_are, label):
    rows = [["An export"], *staircase(study, rows_are)]
    check(read(rows, label=label))
    found = cohort(rows, study.sheet)
    assert (found.sample_names, found.annotations["batch"]) == (study.ids, study.facts["batch"])
    assert cohort(rows, names="score").feature_names == ["1", "5", "2"]


def test_a_title_in_the_corner_and_remarks_to_the_right(study, read, check):
    lines = [f"{line}\tchecked" for line in writers.msdial(study).splitlines()]
    check(read("\n".join(["Project 7" + lines[0], *lines[1:]])))


def test_classes_above_the_ids(study, read, check):
    check(read([["class", *study.labels], *study.tall]))


def test_a_row_of_units_below_the_header(study, read, check):
    check(read([study.wide[0], ["unit", "", "mg/l", "mg/l", "nM"], *study.wide[1:]]))


@pytest.mark.parametrize("blank", [(1,), (1, 2), (2, 3)])
@pytest.mark.parametrize("corner", ["symbol", ""])
def test_genes_without_a_symbol_make_no_staircase(study, read, blank, corner):
    rows = [[corner, "gene_id", *study.ids]]
    rows += [["" if n in blank else f"G{n}", f"E{n}", *range(n, n + 24, 3)] for n in range(1, 9)]
    found = read(rows, study.sheet)
    assert (found.X.shape, found.X[0].tolist()) == ((8, 8), list(range(1, 9)))


def test_nor_do_they_above_a_gene_without_values(study, read):
    rows = [["symbol", "gene_id", *study.ids]]
    rows += [["", "E1", *study.X[:, 0]], ["", "E2", *study.X[:, 1]], ["MYC", "E3", *[""] * 8]]
    found = read([*rows, ["TP53", "E4", *study.X[:, 2]]], study.sheet)
    np.testing.assert_array_equal(found.X, study.X)


@pytest.mark.parametrize("title", ["Compound", "Species", "Position"])
def test_a_row_of_labels_is_no_annotation_of_features(study, read, check, title):
    check(read([study.tall[0], [title, *study.labels], *study.tall[1:]]))


def test_what_is_left_out_is_named(study, cohort, read, check):
    assert "(summaries): Average of 1, Stdev of 1." in check(read(writers.msdial(study)))
    assert "calibrators and controls, 2): 170261." in check(read(writers.somascan(study)))
    found = cohort(writers.olink(study), study.sheet)
    assert "Rows left out (no samples): LOD." in found.notes
    assert found.annotations["QC Deviation from median"] == ["0.1"] * 8


def test_calibrators_stay_without_the_tool(study, cohort):
    needs = Needs(features=frozenset(study.genes), classes=("normal", "tumour"))
    text = writers.somascan(study).replace("170261", "c", 1)
    assert len(cohort(text, needs=needs, tool="none", layout="block").X) == 10


def test_a_peak_without_a_name_has_its_number(study, read, check):
    study.genes[1] = "Unknown"
    check(read(writers.msdial(study)), ["TP53", "Alignment ID 7", "IL-1é"])


def test_a_class_of_blanks_is_warned_of(study, cohort):
    study.facts = {"Class": [*"aaabbb", "x", "x"], "File type": ["Sample"] * 6 + ["Blank"] * 2}
    assert "blanks or quality controls form a class: x." in "".join(
        cohort(writers.msdial(study)).notes
    )


def test_a_column_of_the_sheet_can_be_kept(study, cohort):
    study.facts["Age"] = list(map(str, range(80, 40, -5)))
    found = cohort(writers.somascan(study), needs=Needs(keep=("age",)))
    assert (found.feature_names, found.as_given) == (["Age", *study.genes], (0,))
    np.testing.assert_array_equal(found.X[:, 0], range(80, 40, -5))


def test_an_error_names_the_line_and_the_column(study, refusal):
    text = writers.msdial(study).replace("-26.78", "2x")
    assert "line 7, column 'P2': '2x' is not a number" in refusal(text)


def test_mwtab_without_values_serves_as_a_sheet(study, read, refusal, check):
    text = writers.mwtab(study).partition("MS_METABOLITE")[0]
    assert "holds no values" in refusal(text)
    check(read(study.tall, text))
    assert "cut off" in refusal(writers.mwtab(study).rpartition("MS_METABOLITE")[0])
