import numpy as np
import pandas as pd
import pytest

from mfe.data.layout.long import large
from mfe.data.reading import limits
from mfe.data.reading.options import Needs
from tests.data.writers import long_rows


@pytest.fixture
def rows(study):
    return [["who", "what", "how much", *study.facts], *long_rows(study)]


@pytest.fixture(params=["small", "large"])
def either_path(request, monkeypatch):
    if request.param == "large":
        monkeypatch.setattr(large, "LARGE_FROM_ROWS", 0)
        monkeypatch.setattr(large, "_FIRST_LINES", 8)
        monkeypatch.setattr(large, "_SPREAD_LINES", 4)


def random_frame(rng):
    """Keys with no telling names, a few gaps and unlisted pairs, and all in any order."""
    n_samples, n_features = rng.integers(6, 15), rng.integers(4, 25)
    index = pd.MultiIndex.from_product(
        [[f"u{n}" for n in range(n_samples)], [f"v {n}" for n in range(n_features)]],
        names=["a", "b"],
    )
    values = rng.normal(size=len(index)) if rng.integers(2) else rng.poisson(30, len(index))
    frame = pd.DataFrame({"c": values}, index, dtype=float).reset_index()
    frame["d"] = ["xy"[int(name[1:]) % 2] for name in frame.a]
    frame.loc[rng.integers(len(frame)), "c"] = np.nan
    frame = frame.drop(rng.integers(len(frame)))
    frame = frame.sample(frac=1, random_state=rng) if rng.integers(2) else frame
    return frame[list(rng.permutation(frame.columns))]


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_a_pivot_by_pandas(cohort, either_path, seed):
    frame = random_frame(rng := np.random.default_rng(seed))
    styles = [{}, {"sep": "\t", "na_rep": "NA"}, {"sep": ";", "decimal": ","}, {"quoting": 1}]
    content = frame.to_csv(index=seed % 3 == 0, **styles[seed % 4]) if rng.random() < 0.8 else None
    found = cohort(content or frame.to_parquet(index=False), impute="median")
    expected = frame.pivot(index="a", columns="b", values="c").loc[
        frame.a.unique(), frame.b.unique()
    ]
    assert (found.sample_names, found.feature_names) == (list(expected.index), list(expected))
    np.testing.assert_array_equal(found.X, expected)
    assert found.y.tolist() == [int(name[1:]) % 2 for name in expected.index]


def test_what_is_constant_describes_the_samples_or_the_features(study, cohort, rows, add_column):
    rows = add_column(rows, "description", [f"the {row[1]}" for row in rows[1:]])
    found = cohort(rows)
    assert found.annotations["batch"] == study.facts["batch"]
    assert found.descriptions == [f"the {gene}" for gene in study.genes]


def test_a_label_that_varies_within_a_sample(read, refusal, check, rows):
    rows[0][1], rows[2][3] = "gene", "Tumour"
    check(read(rows))
    rows[2][3] = "normal"
    assert "line 3: 'diagnosis' of sample 'P1' is 'normal' here, but 'tumour'" in refusal(rows)


def test_a_sheet_shows_which_key_is_the_sample(study, read, refusal, check, rows):
    rows = [row[:3] for row in rows]
    check(read(rows, study.sheet))
    message = refusal(rows)
    assert "samples may be 'who' or 'what'. Name their column with --id" in message
    assert "\n  P1   TP53   6.29" in message


def test_numbers_as_keys(study, cohort, either_path):
    study.ids, study.genes = [f"00{number}" for number in range(8)], ["7157", "3397", "3553"]
    found = cohort([["sample", "entrez", "value", *study.facts], *long_rows(study)])
    assert (found.sample_names, found.feature_names) == (study.ids, study.genes)


def test_two_columns_of_values_are_a_question(study, read, refusal, check, rows, add_column):
    rows[0][:3] = "sample", "gene", "tpm"
    rows = add_column(rows, "counts", range(100, 52, -2))
    assert "values may be 'counts', 'tpm'. Name their column with --values" in refusal(rows)
    check(read(rows, values="tpm"))


@pytest.mark.parametrize(("merge", "joined"), [("mean", 4), ("median", 3), ("sum", 12), ("max", 8)])
def test_repeats_are_merged_only_on_request(study, read, refusal, check, rows, merge, joined):
    rows[1][2] = 1
    rows += [[*rows[1][:2], value, *rows[1][3:]] for value in (3, 8)]
    rows[0][1] = "gene"
    assert "line 26: sample 'P1' has a second value for 'TP53'" in refusal(rows)
    assert len(read(rows, drop=("P1",)).X) == 7
    study.X[0, 0] = joined
    assert f"joined by their {merge}: 2" in check(read(rows, merge=merge))


def test_a_repeat_of_the_same_value_is_named(read, check, rows):
    assert "same value, read once: 1" in check(read([*rows, rows[4]]))


def test_two_columns_name_a_sample(study, cohort, refusal):
    rows = [["patient", "gene", "value", "diagnosis", "day"]]
    rows += [[f"p{at // 6}", *row[1:4], at // 3 % 2] for at, row in enumerate(long_rows(study))]
    assert "--id patient,day reads them as separate samples" in refusal(rows)
    found = cohort(rows, id="patient,day")
    assert (found.X.tolist(), found.sample_names[:2]) == (study.X.tolist(), ["p0 0", "p0 1"])
    assert "--groups 'patient'" in "".join(found.notes)


def test_an_assay_on_two_panels_is_two_features(study, cohort):
    rows = [[*row[:3], "A"] for row in long_rows(study)]
    rows += [[name, "TP53", 9, "B"] for name in study.ids]
    found = cohort([["SampleID", "Assay", "NPX", "Panel"], *rows], study.sheet)
    assert found.feature_names == ["TP53 (A)", *study.genes[1:], "TP53 (B)"]
    assert found.X.tolist() == [[*row, 9] for row in study.X.tolist()]


def test_unlisted_pairs_and_low_values(study, read, refusal, check, rows, either_path):
    del rows[5]
    assert "sample 'P2', 'ID1': the value is missing" in refusal(rows)
    assert "--absent zero" in refusal(rows)
    study.X[1, 1] = 0
    check(read(rows, absent="zero"))
    rows[-2][2], study.X[-1, 1] = "< LOD", np.nan
    assert "missing: 1 ('< LOD')" in check(read(rows, absent="zero", impute="median"))


def test_bad_lines_are_named(refusal, rows, as_text, either_path):
    assert "line 25: 3 entries, but the header has 5. The file looks cut" in refusal(
        as_text(rows)[:-12]
    )
    for line, problem in ((rows[19][:3], "3 entries"), ([*rows[19], 1], "6 entries")):
        message = refusal([*rows[:19], line, *rows[20:]])
        assert f"line 20: {problem}" in message
        assert "cut off" not in message
    rows[19][2] = "1.2.3"
    assert "column 'how much': '1.2.3' is not a number" in refusal(rows)


def test_the_limits_hold_for_the_matrix_and_not_for_the_rows(read, refusal, rows, monkeypatch):
    monkeypatch.setattr(large, "LARGE_FROM_ROWS", 0)
    monkeypatch.setattr(large, "_FIRST_LINES", 8)
    monkeypatch.setattr(large, "_SPREAD_LINES", 4)
    monkeypatch.setattr(limits, "_TABLE_MARGIN", 10)
    monkeypatch.setattr(limits, "MAX_FEATURES", 3)
    assert read(rows).X.shape == (8, 3)
    monkeypatch.setattr(limits, "MAX_FEATURES", 2)
    monkeypatch.setattr(limits, "_TABLE_MARGIN", 11)
    assert "3 features are past the limit" in refusal(rows)


@pytest.mark.parametrize("second", ["visit", "tissue", "when"])
@pytest.mark.parametrize("n_genes", [2, 5, 40])
def test_patients_by_visits_are_no_long_table(cohort, second, n_genes):
    X = np.random.default_rng(0).normal(size=(36, n_genes))
    frame = pd.DataFrame(X).add_prefix("g")
    frame.insert(0, second, ["t0", "t1", "t2"] * 12)
    frame.insert(0, "patient", [f"p{row // 3}" for row in range(36)])
    frame["class"] = ["a"] * 18 + ["b"] * 18
    assert cohort(frame.to_csv(index=False)).X.shape == X.shape


@pytest.mark.parametrize("n_genes", [1, 3])
def test_rows_with_ids_or_classes_of_their_own_are_samples(cohort, n_genes):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(120, n_genes))).add_prefix("g")
    frame["line"], frame["drug"] = [f"l{n % 20}" for n in range(120)], np.repeat(list("uvwxyz"), 20)
    with_ids = frame.assign(tube=[f"t{n}" for n in range(120)], status=list("ab" * 60))
    for table in (with_ids, frame.assign(status=list("aab" * 40))):
        assert cohort(table.to_csv(index=False)).X.shape == (120, n_genes)


def test_flags_overrule(read, refusal, check, rows, study):
    rows[0][:2] = "visit", "site"
    assert read(rows).X.shape == (24, 1)
    check(read(rows, layout="long"))
    check(read(rows, id="visit", names="site", values="how much"))
    rows[0][:2] = "who", "what"
    for options in ({"layout": "plain"}, {"tool": "none"}):
        assert read(rows, **options).X.shape == (24, 1)
    assert "no two columns repeat" in refusal(study.wide, layout="long")


def test_a_signature_picks_the_column_of_names(study, cohort, rows, add_column):
    rows = add_column(rows, "accession", [f"Q{row[1]}" for row in rows[1:]], at=3)
    needs = Needs(features=frozenset({"QTP53"}), classes=("normal", "tumour"))
    assert cohort(rows, needs=needs).feature_names == [f"Q{gene}" for gene in study.genes]
