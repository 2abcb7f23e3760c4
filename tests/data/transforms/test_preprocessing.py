import numpy as np
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from mfe.data.transforms.preprocessing import median_scaler


def test_it_equals_scikit_learn_fitted_on_the_training_samples():
    rng = np.random.default_rng(0)
    X = rng.lognormal(size=(30, 12))
    X[:, 3] = 0.1
    X[rng.random(X.shape) < 0.2] = np.nan
    X[:20, 5] = np.nan
    imputer = SimpleImputer(strategy="median", keep_empty_features=True)
    for scale, theirs in [(False, imputer), (True, make_pipeline(imputer, StandardScaler()))]:
        ours = median_scaler(X[:20], scale).apply(X)
        np.testing.assert_allclose(ours, theirs.fit(X[:20]).transform(X), atol=1e-12)
    assert not ours[:, 3].any()
