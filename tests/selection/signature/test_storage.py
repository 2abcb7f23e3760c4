import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mfe import MFEError, SignatureClassifier
from tests.cohorts import counts, frame, logs

FORMAT_1 = Path(__file__).parent / "format-1"


@pytest.mark.parametrize(
    ("X", "y", "settings"),
    [
        (frame(counts((6, 7, 8))[0]), np.repeat(["a", "b", "日本"], (6, 7, 8)), {"keep": ["g9"]}),
        (np.exp2(logs()[0]), logs()[1] > 0, {"n_features": "auto"}),
        (logs()[0], logs()[1] - 1, {"scale": "ranks", "impute": "median"}),
        (*counts(), {"normalise": "ratios", "as_given": [5], "keep": [5]}),
        (*logs(), {"scale": "log10", "normalise": "quotient", "impute": "low"}),
        (counts()[0] / counts()[0].sum(axis=1, keepdims=True), counts()[1], {}),
    ],
)
def test_a_loaded_model_predicts_exactly_as_the_fitted_one(X, y, settings, tmp_path):
    fitted = SignatureClassifier(**settings).fit(X, y)
    fitted.save(tmp_path / "first.json")
    loaded = SignatureClassifier.load(tmp_path / "first.json")
    for method in ("predict", "predict_proba", "decision_function", "transform"):
        np.testing.assert_array_equal(getattr(loaded, method)(X), getattr(fitted, method)(X))
    for name in ("classes_", "support_", "ranking_", "notes_"):
        np.testing.assert_array_equal(getattr(loaded, name), getattr(fitted, name), strict=True)
    loaded.save(tmp_path / "second.json")
    assert (tmp_path / "second.json").read_text() == (tmp_path / "first.json").read_text()
    np.testing.assert_array_equal(loaded.fit(X, y).order_, fitted.order_)


def test_it_holds_no_samples_value(tmp_path):
    X, y = logs((7, 8))
    SignatureClassifier().fit(X, y).save(tmp_path / "signature.json")
    numbers = []
    json.loads((tmp_path / "signature.json").read_text(), parse_float=numbers.append)
    assert len(numbers) > 100
    assert np.abs(np.array(numbers, dtype=float)[:, None] - X.ravel()).min() > 1e-12


def test_format_1_still_predicts_as_it_did():
    model = SignatureClassifier.load(FORMAT_1 / "signature.json")
    expected = pd.read_csv(FORMAT_1 / "predicted.csv", index_col=0)
    samples = pd.read_csv(FORMAT_1 / "samples.csv", index_col=0)
    assert model.predict(samples).tolist() == expected["predicted"].tolist()
    np.testing.assert_allclose(model.predict_proba(samples), expected.iloc[:, 1:], atol=1e-7)


def refusal_of(text, tmp_path):
    (tmp_path / "signature.json").write_text(text)
    with pytest.raises(MFEError, match=r"signature\.json: ") as error:
        SignatureClassifier.load(tmp_path / "signature.json")
    return str(error.value)


def test_other_files_and_versions_are_refused(tmp_path):
    text = (FORMAT_1 / "signature.json").read_text()
    assert "line 9" in refusal_of(text[: text.index("intercepts") - 9], tmp_path)
    assert "Upgrade mfe" in refusal_of(text.replace('version": 1', 'version": 9'), tmp_path)
    for other in ("", "rank,feature", "[1]", '{"a": 1}'):
        assert "not a signature" in refusal_of(other, tmp_path)
    assert "damaged" in refusal_of('{"a":' + "[" * 10**5, tmp_path)


def test_damage_to_any_part_is_refused(tmp_path):
    content = json.loads((FORMAT_1 / "signature.json").read_text())
    nested = ("transform", "scaling", "calibration", "landmarks")
    places = [(content, key) for key in list(content)[3:] if key != "fitted_on"]
    places += [(content[part], key) for part in nested for key in content[part] if key != "formula"]
    for holder, key in places:
        whole = holder[key]
        faults = ["text", {"a": 1}, float("nan"), [[1], 2]]
        if isinstance(whole, list):
            faults += [whole[:-1], [*whole[:-1], None], [*whole[:-1], float("inf")]]
        for fault in faults:
            holder[key] = fault
            assert "damaged" in refusal_of(json.dumps(content), tmp_path), (key, fault)
        holder[key] = whole


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_may_be_saved_again_by_an_editor(encoding, tmp_path):
    content = json.loads((FORMAT_1 / "signature.json").read_text())
    text = json.dumps(content, indent=4, sort_keys=True)
    (tmp_path / "signature.json").write_text(text, encoding, newline="\r\n")
    assert SignatureClassifier.load(tmp_path / "signature.json").n_features_ == 4
