"""Load the compiled code of the signature's ranking, so that a timed ranking does not."""

import numpy as np

from mfe.selection.outcomes.classes import Classes
from mfe.selection.signature.ranking import rank_features
from mfe.selection.signature.settings import Settings


def load_compiled_code() -> None:
    """Rank a tiny table of counts, for two classes and for three."""
    X = np.random.default_rng(0).poisson(50, (6, 5)).astype(float)
    for n_classes in (2, 3):
        rank_features(X, Classes.of(np.arange(len(X)) % n_classes), Settings(scale="counts"))
