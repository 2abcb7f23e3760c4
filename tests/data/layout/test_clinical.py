import numpy as np
import pandas as pd
import pytest

from mfe.data.reading.options import Needs
from mfe.errors import MFEError

N = 30
SYMBOLS = [f"{a}{b}{n}" for a in ("TP", "KRT", "IL", "CD", "MY") for b in "ABC" for n in (1, 2)]


def assay(kind, names=SYMBOLS, seed=0):
    rng = np.random.default_rng(seed)
    means = rng.lognormal(4, 1.5, len(names))
    X = (
        rng.poisson(means, (N, len(names)))
        if kind == "counts"
        else rng.normal(8, 2, (N, len(names)))
    )
    frame = pd.DataFrame(X, columns=names)
    frame.insert(0, "class", list("ab" * (N // 2)))
    return frame


def clinical(seed=0):
    rng = np.random.default_rng(seed)
    ages, sexes = rng.integers(30, 90, N), rng.integers(0, 2, N)
    return pd.DataFrame({"age": ages, "Sex": sexes, "BMI (kg/m2)": rng.normal(27, 3, N).round(1)})


def text(*frames):
    return pd.concat(frames, axis=1).to_csv(index=False)


@pytest.mark.parametrize("kind", ["counts", "logs"])
@pytest.mark.parametrize("place", ["first", "last", "rows"])
def test_they_go_to_the_sheet_and_are_named(cohort, kind, place):
    frames = [clinical(), assay(kind)][:: -1 if place == "last" else 1]
    content = (
        pd.concat(frames, axis=1).T.add_prefix("s").to_csv() if place == "rows" else text(*frames)
    )
    found = cohort(content)
    assert found.feature_names == SYMBOLS
    assert found.annotations["age"] == list(map(str, clinical().age))
    assert "(clinical or technical): age, Sex, BMI (kg/m2)." in "".join(found.notes)
    assert len(cohort(content, clinical="features").feature_names) == 33


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["counts", "logs"])
@pytest.mark.parametrize("at", [0, 15, 30])
def test_a_gene_is_a_gene_whatever_its_name(cohort, kind, at, seed):
    names = [*SYMBOLS[:at], "AGE", "SET", "CAT", *SYMBOLS[at:]]
    found = cohort(text(assay(kind, names, seed)), needs=Needs(keep=("AGE",)))
    assert (found.feature_names, found.as_given) == (names, ())


def test_values_give_away_a_name_in_capitals_or_a_code(cohort):
    extra = clinical().set_axis(["AGE", "ER", "BMI"], axis=1)
    assert cohort(text(assay("logs"), extra)).feature_names == SYMBOLS


def test_a_code_that_is_one_of_a_series_stays(cohort):
    frame = assay("logs", [f"V{number}" for number in range(1, 31)])
    frame["V1"] = clinical().Sex
    assert len(cohort(text(frame)).feature_names) == 30


def test_all_that_is_no_taxon_after_the_taxa(cohort):
    taxa = [*(f"k__Bacteria;p__{name}" for name in SYMBOLS), "Unassigned;__"]
    extra = pd.DataFrame({"ph": np.linspace(5, 8, N), "lactate": np.arange(N) % 7})
    frame = assay("counts", taxa)
    assert cohort(text(frame, extra)).feature_names == taxa


def test_a_table_of_clinical_variables_keeps_them(cohort):
    codes = pd.DataFrame({name: np.arange(N) % 3 for name in ("cp", "slope", "thal")})
    frames = clinical(), assay("logs", SYMBOLS[:7]), codes
    assert len(cohort(text(*frames)).feature_names) == 13


def test_keep_and_a_signature_put_one_back_as_given(cohort):
    frame = assay("counts")
    frame.insert(1, "void", "NA")
    content = text(frame, clinical())
    signature = Needs(features=frozenset({"age", "TPA1"}), classes=("a", "b"))
    for needs in (Needs(keep=("age", "TPA1")), signature):
        found = cohort(content, needs=needs)
        assert [found.feature_names[column] for column in found.as_given] == ["age"]
        assert "Sex" not in found.feature_names


def test_covariates_are_annotations_under_the_names_given(study, cohort, add_column):
    sheet = add_column(study.sheet, "Weight", [*range(70, 77), "NA"], at=2)
    needs = Needs(covariates=("weight", "tp53"))
    found = cohort(study.tall, sheet, needs)
    assert found.feature_names == study.genes[1:]
    assert found.annotations["weight"] == ["", *map(str, range(76, 69, -1))]
    assert found.annotations["tp53"] == list(map(str, study.X[:, 0]))
    with pytest.raises(MFEError, match="the column 'weight' was not found"):
        cohort(study.wide, needs=needs)
