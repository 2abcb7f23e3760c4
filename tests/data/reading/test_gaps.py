import numpy as np
import pytest

from mfe.data.reading.gaps import suitable_imputation
from mfe.errors import MFEError

LOW = ["< LOD", "<LLOQ", "<0.5", "<= 1e-3", "BLQ", "ND", "n.d.", "-Inf", "<0.2 ng/ml", "Below LOD"]


@pytest.mark.parametrize("word", LOW)
def test_a_value_too_low_to_measure_is_a_named_gap(study, cohort, refusal, word):
    for row in study.wide[1:8]:
        row[3] = word
    study.X[:7, 1] = np.nan
    found = cohort(study.wide, impute="low")
    np.testing.assert_array_equal(found.X, study.X)
    assert f"Too low to measure, and read as missing: 7 ({word!r})." in found.notes
    with pytest.raises(MFEError, match=r"line 2 \(P1\), column 'ID1'.*Give --impute low"):
        cohort(study.wide)
    assert refusal(study.wide).endswith("Give --impute median.")


@pytest.mark.parametrize("word", ["Inf", "+Inf", ">ULOQ", "NDUFA1"])
def test_other_words_stay_errors(study, cohort, word):
    study.wide[2][3] = word
    with pytest.raises(MFEError, match=r"is infinite|is not a number"):
        cohort(study.wide, impute="low")


def test_nd_may_name_a_class(study, cohort):
    diets = ["ND" if label == "tumour" else "HFD" for label in study.labels]
    wide = [["mouse", "diet", *study.genes], *zip(study.ids, diets, *study.X.T, strict=True)]
    for rows in (wide, list(zip(*wide, strict=True))):
        found = cohort(rows)
        assert (found.class_names, found.X.tolist()) == (["HFD", "ND"], study.X.tolist())


def test_two_class_commands_refuse_low(study, refusal):
    assert "Give --impute median" in refusal(study.wide, impute="low")


@pytest.mark.parametrize("seed", range(5))
def test_the_advice_follows_where_the_gaps_are(seed):
    rng = np.random.default_rng(seed)
    X, labels = rng.normal(20, 2, 200) + rng.normal(size=(30, 200)), list("ab" * 15)
    scattered = np.where(rng.random(X.shape) < 0.05, np.nan, X)
    assert suitable_imputation(scattered, labels) == "median"
    assert suitable_imputation(np.where(X < 17, np.nan, X), labels) == "low"
    scattered[::2, 7] = np.nan
    assert suitable_imputation(scattered, labels) == "low"
