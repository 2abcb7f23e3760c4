"""Predicting without some of the signature's features."""

import numpy as np
from scipy.special import ndtr

from mfe.arrays import Bools, Floats
from mfe.engine.pairwise.pairs import class_pairs
from mfe.selection.signature.model import Signature

_RIDGE = 0.1  # covariances from few samples are noisy


def substitution(signature: Signature, present: Bools) -> Floats:
    """The matrix that takes the present features to the best linear guess of all of them.

    Scoring that guess is the same as moving the absent features' weights onto their correlates.
    """
    matrix = np.eye(len(present))[present]
    if (summary := signature.summary) is not None and not present.all():
        between = summary.means - summary.means.mean(axis=0)
        total = summary.within + between.T @ between / len(between)
        known = total[np.ix_(present, present)] + _RIDGE * np.eye(present.sum())
        matrix[:, ~present] = np.linalg.solve(known, total[np.ix_(present, ~present)])
    return matrix


def reweighted(signature: Signature, Z: Floats, present: Bools) -> Floats:
    """Standardised values, with the absent features predicted from the others."""
    centre = 0.0 if signature.summary is None else signature.summary.means.mean(axis=0)
    return centre + (Z - centre)[:, present] @ substitution(signature, present)


def cost_note(signature: Signature, present: Bools, reweights: bool) -> list[str]:
    """A sentence on what the absent features cost on the training samples, if that is known."""
    if (summary := signature.summary) is None:
        return []
    whole = signature.svm.weights
    rest = whole * present
    if reweights:
        rest[:, present] = whole @ substitution(signature, present).T
    pairs = class_pairs(len(signature.classes)).tolist()
    before, after = (
        np.mean(
            [ndtr(-summary.separation(w, *pair) / 2) for w, pair in zip(each, pairs, strict=True)]
        )
        for each in (whole, rest)
    )
    what = "the error" if len(pairs) == 1 else "the mean error between two classes"
    return [
        f"On the training data, doing without them takes {what} from about {before:.1%} to "
        f"{after:.1%}. Both figures flatter, since those samples chose the features."
    ]
