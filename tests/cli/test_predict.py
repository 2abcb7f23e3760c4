import base64
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mfe import SignatureClassifier
from tests.browser import opened
from tests.cohorts import counts, frame, logs


@pytest.fixture
def fit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(X, y):
        model = SignatureClassifier(2).fit(frame(X), np.array(["normal", "tumour"])[y])
        model.save("signature.json")
        return model

    return run


@pytest.fixture
def predict(invoke):
    def run(table, arguments=""):
        table.to_csv("new.csv")
        result = invoke(f"predict signature.json new.csv {arguments}")
        assert result.exit_code == 0, result.stderr
        result.table = pd.read_csv(io.StringIO(result.stdout), index_col="sample")
        result.is_tumour = (result.table["predicted"] == "tumour").to_numpy()
        return result

    return run


@pytest.mark.parametrize(
    "layout",
    [
        lambda table: table,
        lambda table: table.iloc[:, ::-1].assign(unknown=1e6),
        lambda table: table.T.rename_axis("gene"),
        lambda table: table[:1],
        lambda table: table[:1].T.rename_axis("gene"),
    ],
)
@pytest.mark.parametrize("cohort", [logs, counts])
def test_features_are_found_by_name(fit, predict, cohort, layout):
    model, new = fit(*cohort()), frame(cohort(seed=1)[0])
    result = predict(layout(new))
    assert list(result.table) == ["predicted", "probability_normal", "probability_tumour"]
    same = new.loc[result.table.index]
    assert len(same) in (1, 30)
    assert result.table["predicted"].tolist() == model.predict(same).tolist()
    np.testing.assert_allclose(result.table.iloc[:, 1:], model.predict_proba(same), atol=1e-7)
    assert "Warning" not in result.stderr


def test_what_is_missing_is_refused_by_name_or_imputed(fit, predict, refusal):
    fit(*logs())
    X, y = logs(seed=1)
    assert (predict(frame(X).drop(columns="g0"), "--impute median").is_tumour == y).mean() > 0.8
    assert "lacks 1 of the signature's 2 features: g0." in refusal(
        "signature.json new.csv", "predict"
    )
    X[4, 1] = np.nan
    assert "1 missing values were imputed" in predict(frame(X), "--impute median").stderr
    assert "sample 'S4' has no value of 'g1'" in refusal("signature.json new.csv", "predict")
    frame(X).add_prefix("other_").to_csv("new.csv")
    assert "none of the signature's" in refusal("signature.json new.csv --impute median", "predict")


def test_counts_need_their_library_size(fit, predict, refusal):
    fit(*counts())
    X, y = counts(seed=1, depth=np.repeat([5, 1], 15))
    result = predict(frame(X[:, :150]))
    assert "150 of the 300 training features" in result.stderr
    assert (result.is_tumour == y).all()
    frame(X[:, :10]).to_csv("new.csv")
    assert "too few to give the library size" in refusal("signature.json new.csv", "predict")


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (np.exp2, "they look like raw or normalised intensities"),
        (lambda X: X + np.resize([3, -3], 60), "standard deviations off"),
        (lambda X: 8 + (X - 8) / 4, "they vary 0.2"),
    ],
)
def test_another_scale_is_warned_of_and_repaired(fit, predict, change, warning):
    fit(*logs())
    X, y = logs(seed=1)
    assert warning in predict(frame(change(X)), "--align none").stderr
    for flags in ("", "--standardise", "--align cohort"):
        result = predict(frame(change(X)), flags)
        assert (result.is_tumour == y).mean() > 0.9
        assert (warning in result.stderr) == (not flags)


def test_one_class_is_no_drift_but_an_outlier_is(fit, predict):
    fit(*logs())
    X = logs(seed=1)[0][15:]
    assert "Warning" not in predict(frame(X)).stderr
    X[2, :2] = 30
    assert "1 of 15 samples: S2." in predict(frame(X)).stderr


def test_labels_give_the_external_error_and_a_page(fit, predict):
    fit(*logs(shift=8))
    X, y = logs(shift=8, seed=1)
    y[:3] = 1
    result = predict(frame(X, y), "--report test.html")
    assert "Balanced error:  8.3%" in result.stderr
    assert result.stderr.split()[-6:] == ["normal", "12", "0", "tumour", "3", "15"]
    assert "8.3%" in Path("test.html").read_text()
    assert "AUC" not in predict(frame(X, y)[15:], "--report test.html").stderr
    assert "only 1 of the 2 classes" in Path("test.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("new.csv signature.json", "new.csv: this is not a signature"),
        ("none.json new.csv", "none.json: cannot read it"),
        ("signature.json new.csv -o signature.json", "this is an input file"),
        ("signature.json new.csv --align cohort", "new.csv: scaling a cohort by itself needs 8"),
        ("signature.json new.csv --prevalence 30", "the share of tumour, above 0 and below 1"),
        ("signature.json new.csv --prevalence 0.3 --align none", "applies only"),
        ("signature.json new.csv --standardise --align cohort", "an alignment of its own"),
        ("signature.json new.csv --standardise", "needs 8 samples, but it has 3"),
    ],
)
def test_refusals(fit, refusal, arguments, message):
    fit(*logs())
    frame(logs()[0][:3]).to_csv("new.csv")
    assert message in refusal(arguments, "predict")


def test_a_signature_without_signal_says_so(select, invoke):
    select(frame(*logs(shift=0)), "--zeros measured")
    said = invoke("predict out data.csv").stderr
    assert "not clearly better than guessing" in said
    assert "was read with --zeros 'measured'" in said
    assert "seems to be the training file" in said


@pytest.mark.parametrize("is_recorded", [True, False], ids=["recorded", "as in format 1"])
@pytest.mark.parametrize(
    ("classes", "flags", "scored"),
    [
        (("rest", "stress", "sleep"), "--classes rest,stress", 20),
        (("exercise", "rest", "sleep"), "--classes exercise,rest", 20),
        (("a", "b", "c"), "--positive b", 30),
    ],
)
def test_only_a_pooled_class_takes_in_other_labels(
    select, predict, classes, flags, scored, is_recorded
):
    select(frame(*logs((10, 10, 10)), classes), f"-n 2 {flags}")
    content = json.loads(Path("out/signature.json").read_text())
    if not is_recorded:
        del content["fitted_on"]["pools_rest"]
    Path("signature.json").write_text(json.dumps(content))
    said = predict(frame(*logs((10, 10, 10), seed=1), classes), "--label diagnosis").stderr
    assert f"Against the labels of {scored} samples" in said


def test_a_real_class_named_rest_need_not_be_in_the_new_cohort(select, predict):
    select(frame(*logs(), ("rest", "stress")), "-n 2")
    Path("out/signature.json").rename("signature.json")
    said = predict(frame(*logs(seed=1), ("sleep", "stress")), "--label diagnosis").stderr
    assert "predicted but not scored: sleep (15)" in said


def test_the_class_rest_against_all_others(select, predict):
    table = frame(*logs((10, 10, 10)), ("rest", "stress", "sleep"))
    assert "others (20), rest (10)" in select(table, "-n 2 --positive rest").stderr
    Path("out/signature.json").rename("signature.json")
    assert "others (20), rest (10)" in predict(table, "--label diagnosis").stderr


@pytest.mark.parametrize(
    ("trained", "written", "rule"),
    [
        ("ENSG0000{:07}.3", "ENSG0000{:07}.12", "60 without their version"),
        ("ENSG0000{:07}.3", "ENSG0000{:07}", "60 without their version"),
        ("Gene{}", "GENE{}", "60 in another letter case"),
        ("{}-HLA", "X{}.HLA", "60 as R's make.names writes them"),
    ],
)
@pytest.mark.parametrize(
    "layout", [lambda table: table, lambda table: table.T], ids=["wide", "tall"]
)
def test_respelled_names_are_matched(select, invoke, trained, written, rule, layout):
    X, y = logs()
    names = [{f"g{at}": each.format(at) for at in range(60)} for each in (trained, written)]
    select(frame(X, y).rename(columns=names[0]), "-n 2")
    layout(frame(X).rename(columns=names[1]).iloc[:, ::-1]).to_csv("new.csv")
    result = invoke("predict out new.csv")
    assert rule in result.stderr
    assert result.stdout == invoke("predict out data.csv").stdout


def test_a_taxon_that_is_not_listed_is_0(select, invoke):
    X, y = counts(depth=0.02)
    X[y == 0, 1] = 0
    table = frame(100 * X / X.sum(axis=1, keepdims=True), y)
    select(table, "-n 2")
    table[:15].to_csv("whole.csv")
    (table[:15].drop(columns=["diagnosis", "g1"]) / 100).to_csv("new.csv")
    result = invoke("predict out new.csv")
    assert "count as 0: 1." in result.stderr
    found, expected = (
        pd.read_csv(io.StringIO(each.stdout)) for each in (result, invoke("predict out whole.csv"))
    )
    pd.testing.assert_frame_equal(found, expected)


def test_absent_features_are_made_up_for_by_their_correlates(fit, predict):
    def with_twin(seed):
        X, y = logs((60, 60), shift=0, seed=seed)
        X[:, 0] += 3 * y
        X[:, 1] = X[:, 0] + (X[:, 1] - 8) / 10
        return X, y

    fit(*with_twin(0))
    new = frame(with_twin(1)[0])
    whole = predict(new).table["probability_tumour"]
    filled, reweighted = (
        predict(new.drop(columns="g0"), flag) for flag in ("--impute median", "--reweight")
    )
    misses = [
        np.abs(each.table["probability_tumour"] - whole).mean() for each in (filled, reweighted)
    ]
    assert misses[1] < misses[0] / 4
    assert "On the training data, doing without them takes the error from" in reweighted.stderr


def test_where_a_shift_cannot_be_told_from_the_mix_it_says_so(fit, predict):
    fit(*logs(shift=5))
    cases = frame(logs(shift=5, seed=1)[0][15:])
    assert "mfe cannot tell" in predict(cases[["g0", "g1"]]).stderr
    assert "Warning" not in predict(cases).stderr


def test_the_page_without_labels_shows_the_scores_before_and_after(fit, predict):
    fit(*logs(shift=6))
    predict(frame(logs(shift=6, seed=1)[0] + np.resize([3, -3], 60)), "--report new.html")
    with opened(Path("new.html"), 360) as page:
        assert page.locator("h1").inner_text() == "The signature calls 15 normal and 15 tumour."
        figure = base64.b64decode(page.locator("img").first.get_attribute("src").split(",")[1])
    assert all(
        text in figure for text in (b"Before alignment", b"After alignment", b"Training: tumour")
    )


@pytest.mark.parametrize(
    ("arguments", "stored"),
    [
        ("signature.json samples.csv", "predicted.csv"),
        ("signature.json samples.csv --align cohort", "aligned.csv"),
        ("with-covariates.json samples.csv --labels sheet.csv", "with-covariates.csv"),
    ],
)
def test_format_2_still_predicts_as_it_did(invoke, monkeypatch, arguments, stored):
    monkeypatch.chdir(Path(__file__).parents[1] / "selection" / "signature" / "format-2")
    predicted = pd.read_csv(io.StringIO(invoke(f"predict {arguments}").stdout))
    pd.testing.assert_frame_equal(predicted, pd.read_csv(stored), atol=1e-6)
