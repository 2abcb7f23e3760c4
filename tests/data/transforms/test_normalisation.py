from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mfe import MFEError
from mfe.data.transforms.preprocessing import low_values
from mfe.data.transforms.scale import Scale
from tests.cohorts import counts, logs, with_globin

PEERS = Path(__file__).parents[2] / "peers"


@pytest.mark.parametrize("table", ["dense", "sparse"])
def test_size_factors_are_those_of_deseq2(table):
    X = pd.read_csv(PEERS / f"{table}.csv").to_numpy(float).T
    assert (X == 0).any(axis=0).all() == (table == "sparse")
    ratios = (
        Scale.fit(X, "counts", "ratios").sizes(X) / pd.read_csv(PEERS / "size_factors.csv")[table]
    )
    np.testing.assert_allclose(ratios, ratios[0], rtol=1e-5)


def test_quotients_follow_their_definition():
    X = np.exp2(logs(n_features=61)[0])
    quotients = np.median(X / np.median(X / X.sum(axis=1, keepdims=True), axis=0), axis=1)
    ratios = Scale.fit(X, "intensities", "quotient").sizes(X) / quotients
    np.testing.assert_allclose(ratios, ratios[0], rtol=1e-5)


@pytest.mark.parametrize("normalise", ["total", "ratios", "quotient"])
@pytest.mark.parametrize(
    ("kind", "written"),
    [("counts", np.array), ("intensities", np.array), ("log2", np.log2), ("log10", np.log10)],
)
def test_each_sample_is_normalised_alone_whatever_its_size(kind, written, normalise):
    X = counts()[0]
    X[3, 5] = np.nan
    scale = Scale.fit(written(X), kind, normalise)
    alone = scale.apply(written(3 * X[3:4]), np.array([9, 5, 2]))
    np.testing.assert_allclose(alone, scale.apply(written(X))[3:4, [9, 5, 2]])


@pytest.mark.parametrize("seed", range(8))
def test_ratios_are_chosen_only_where_totals_mislead(seed):
    random = np.random.default_rng(seed)
    sizes, n_genes = random.integers(5, 30, 2), random.choice([100, 1000])
    X, y = counts(sizes, n_genes, shift=1, seed=seed, depth=random.uniform(0.3, 3, sum(sizes)))
    assert Scale.fit(X).normalisation == "total"
    assert Scale.fit(with_globin(X, y)).normalisation == "ratios"
    assert Scale.fit(with_globin(X, y), "counts", "total").normalisation == "total"


def test_values_that_may_be_negative_are_not_divided():
    with pytest.raises(MFEError, match="log2 or log10"):
        Scale.fit(logs()[0] - 8, "auto", "quotient")


def test_low_values_are_about_half_the_least_and_no_samples_own():
    X = logs()[0]
    X[:5, 0] = np.nan
    below = np.nanmin(X, axis=0) - low_values(X, doubling=1.0)
    assert ((below > 1) & (below < 1.125)).all()
    assert (low_values(X - 8, doubling=None) < np.nanmin(X - 8, axis=0)).all()


def test_among_many_samples_a_class_is_seen_even_if_the_classes_take_turns():
    X = np.random.default_rng(0).poisson(100, (1999, 80)).astype(float)
    assert Scale.fit(X).normalisation == "total"
    X[1::2, 0] *= 80
    assert Scale.fit(X).normalisation == "ratios"
