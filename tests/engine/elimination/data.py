"""Small seeded data sets with the features that trouble an elimination."""

import numpy as np

SHAPES = ("separable", "overlapping", "imbalanced")


def awkward(shape, seed):
    """Data with two pairs of duplicate columns, a constant column and a column of zeros."""
    rng = np.random.default_rng(seed)
    n_samples, n_features, n_positive = {
        "separable": (12, 22, 6),
        "overlapping": (26, 10, 12),
        "imbalanced": (15, 19, 3),
    }[shape]
    y = rng.permutation(np.where(np.arange(n_samples) < n_positive, 1.0, -1.0))
    X = rng.normal(size=(n_samples, n_features))
    X[:, :3] += y[:, None] * (0.4 if shape == "overlapping" else 0.9)
    X[:, 3], X[:, 4], X[:, 5], X[:, 6] = X[:, 0], X[:, 7], 0.7, 0.0
    if shape == "overlapping":
        X[np.flatnonzero(y > 0)[0]] = X[np.flatnonzero(y < 0)[0]]
    return X[:, rng.permutation(n_features)], y


def random_problems(count, seed):
    """Yield (X, y, C) of many shapes and scales, most of them with exact ties."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n_samples, n_features = rng.integers(2, 30), rng.integers(1, 70)
        y = np.where(np.arange(n_samples) < rng.integers(1, n_samples), 1.0, -1.0)
        X = rng.normal(size=(n_samples, n_features))
        X += np.outer(y, rng.normal(size=n_features)) * rng.choice([0, 0.3, 2])
        if rng.random() < 0.4:
            X = np.round(X / rng.choice([1, 3]))
        if rng.random() < 0.5:
            X = X[:, rng.integers(n_features, size=n_features)]
        if rng.random() < 0.2:
            X = X[rng.integers(n_samples, size=n_samples)]
        if rng.random() < 0.2:
            X = X * 10 ** rng.uniform(-1.5, 1.5, n_features) + rng.choice([0, 100])
        yield X, y, 2.0 ** rng.integers(-12, 6)


def badly_scaled_problems(seed):
    """Yield (X, y, C) with values that single precision would lose, or could not hold."""
    rng = np.random.default_rng(seed)
    for scale, spread, offset in [
        (1, 0, 0),
        (1, 0, 1e7),
        (1, 4, 0),
        (1, 25, 0),
        (1e-45, 0, 0),
        (1e-60, 1, 0),
        (1e40, 1, 0),
    ]:
        n_samples, n_features = rng.integers(6, 40), rng.integers(60, 130)
        X = rng.normal(size=(n_samples, n_features)) * 10 ** -rng.uniform(0, spread, n_features)
        yield scale * X + offset, np.arange(n_samples) % 3 == 0, 1 / scale**2


def assert_same_path(path, other):
    fields = "order sizes score decided_by degenerate C scale intercept margin"
    for field in fields.split():
        np.testing.assert_array_equal(getattr(path, field), getattr(other, field), field)
