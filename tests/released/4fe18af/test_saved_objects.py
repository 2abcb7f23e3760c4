"""Unpickling finds a class by its path, skips __init__ and sets the attributes. So does this."""

import json
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.svm import SVC

import mfe

HERE = Path(__file__).parent
SAVED = json.loads((HERE / "objects.json").read_text())


def table(name, file="train"):
    frame = pd.read_csv(HERE / name / f"{file}.csv", index_col=0)
    return frame.drop(columns="class"), frame["class"].to_numpy(str)


X, Y = table("logs")[0].to_numpy()[:, :8], table("logs")[1]


def restored(value):
    match value:
        case {"array": values, "dtype": dtype, "shape": shape}:
            return np.array(values, dtype=dtype).reshape(shape)
        case {"tuple": values}:
            return tuple(values)
        case {"svc": settings, "columns": columns}:  # its own state is scikit-learn's affair
            return SVC(**settings).fit(X[:, columns], Y)
        case {"module": module, "class": name, "state": state}:
            kind = getattr(import_module(module), name)
            instance = kind.__new__(kind)
            if hasattr(instance, "__setstate__"):
                instance.__setstate__(restored(state))
            else:
                vars(instance).update(restored(state))
            return instance
        case dict():
            return {key: restored(each) for key, each in value.items()}
    return value


@pytest.mark.parametrize("name", ["logs", "counts"])
def test_a_saved_signature_classifier_predicts_saves_and_fits_again(name, tmp_path):
    saved, new = SAVED[name], table(name, "new")[0]
    model = restored(saved["object"])
    model.save(tmp_path / "signature.json")
    loaded = mfe.SignatureClassifier.load(tmp_path / "signature.json")
    for each in (model, loaded, clone(model).fit(*table(name))):
        np.testing.assert_allclose(each.predict_proba(new), saved["probabilities"], atol=1e-6)
        np.testing.assert_array_equal(each.transform(new), new[saved["selected"]])
    assert "SignatureClassifier" in repr(model)


def test_a_saved_selector_predicts():
    saved = SAVED["selector"]
    selector = restored(saved["object"])
    np.testing.assert_array_equal(selector.transform(X), X[:, saved["selected"]])
    assert selector.predict(X).tolist() == saved["predicted"]
    assert selector.path_.decision_function(X, 2).shape == (36,)


def test_a_path_of_three_classes_as_saved_and_as_fitted():
    counts, y = table("counts")
    values, saved = np.log2(counts.to_numpy()[:, :6]), SAVED["path"]
    for path in (restored(saved["object"]), mfe.eliminate(values, y, "radius-rfe")):
        assert isinstance(path, mfe.EliminationPath)
        assert path.order.tolist() == saved["order"]
        np.testing.assert_allclose(path.decision_function(values[:3], 3), saved["decisions"])
        assert np.isnan([path.C, path.scale, path.intercept, path.margin]).all()
        assert np.isnan(path.initial.C)
        assert not (path.separated | path.degenerate).any()


def test_an_estimate_is_as_it_was():
    then = restored(SAVED["estimate"]["object"])
    now = mfe.estimate(X, Y, "mfe-lo", folds=3, repeats=2)
    for field in set(vars(then)) - {"initial"}:
        np.testing.assert_allclose(getattr(now, field), getattr(then, field), err_msg=field)
    np.testing.assert_array_equal(now.frequencies(), then.frequencies())
