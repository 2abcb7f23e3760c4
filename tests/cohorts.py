"""Small synthetic cohorts in which feature c marks class c."""

import numpy as np
import pandas as pd


def logs(sizes=(15, 15), n_features=60, shift=3.0, seed=0):
    y = np.repeat(np.arange(len(sizes)), sizes)
    X = np.random.default_rng(seed).normal(8, 1, size=(len(y), n_features))
    X[np.arange(len(y)), y] += shift
    return X, y


def counts(sizes=(15, 15), n_features=300, shift=2.0, seed=0, depth=1.0):
    X, y = logs(sizes, n_features, 3 * shift, seed)
    levels = np.random.default_rng(99).uniform(4, 10, n_features)
    means = np.reshape(depth, (-1, 1)) * np.exp2(levels + (X - 8) / 3)
    return np.random.default_rng(seed).poisson(means).astype(float), y


def with_globin(X, y):
    """Counts in which the last gene takes a fifth of the reads, and over half in class 1."""
    return np.column_stack([X, np.rint(X.sum(axis=1) * np.where(y == 1, 1.2, 0.25))])


def frame(X, y=None, classes=("normal", "tumour", "other"), **annotations):
    table = pd.DataFrame(X.round(4)).add_prefix("g")
    table.index = pd.Index([f"S{row}" for row in range(len(X))], name="sample")
    labels = {} if y is None else {"diagnosis": np.array(classes)[y]}
    return pd.concat([pd.DataFrame(labels | annotations, index=table.index), table], axis=1)
