"""What `mfe rank` says of its results, and where they are a poor guide to a short list."""

import math

import numpy as np

from mfe.arrays import Bools
from mfe.cli.common.messages import aligned
from mfe.cli.rank.request import Request
from mfe.data.cohort import WARNING, Cohort
from mfe.data.reading.names import listing
from mfe.data.transforms.scale import Scale
from mfe.data.transforms.scale_guess import guess_scale
from mfe.engine.constants import constant_columns
from mfe.engine.methods import METHODS
from mfe.engine.svm.model import SVM
from mfe.selection.checks.findings import Evidence
from mfe.selection.checks.leakage import leakage
from mfe.selection.paper_methods import Estimate
from mfe.selection.signature.ranking import constant_note

_STRONG_IMBALANCE = 4  # the larger class over the smaller


def svm_line(request: Request, svm: SVM) -> str:
    kernel = svm.kernel
    is_own = METHODS[request.method].has_own_svm
    settings = ["least squares" if is_own else f"C = {svm.C:g}"]
    if kernel.name != "linear":
        settings.append(f"gamma = {kernel.gamma:.4g}")
    if kernel.name == "poly":
        settings.append(f"degree {kernel.degree}")
    chosen = "" if math.isnan(svm.cv_error) else " (by cross-validation)"
    features = "standardised" if request.scale else "unscaled"
    return (
        f"Ranked by {request.method} on {features} features: "
        f"{kernel.name} SVM, {', '.join(settings)}{chosen}."
    )


def estimate_lines(request: Request, result: Estimate) -> list[str]:
    low, high = result.interval
    chosen = listing(map(str, sorted(result.chosen_sizes)), 10)
    figures = {
        "Error": f"{result.error:.1%} ({low:.1%} to {high:.1%}, at 95%)",
        "Balanced error": f"{result.balanced_error:.1%}",
        "Majority-class error": f"{result.majority_error:.1%}",
        "Recommended features": f"{result.n_features} (the folds chose {chosen})",
    }
    if request.top:
        at = result.sizes.tolist().index(request.top)
        figures[f"With the top {request.top}"] = (
            f"error {result.error_curve[at]:.1%}, balanced {result.balanced_error_curve[at]:.1%} "
            "(fair if you fixed that number beforehand)"
        )
    repeated = f", {request.repeats} repeats" if request.repeats > 1 else ""
    lines = [
        f"Nested cross-validation of an SVM refitted on the subset ({request.svm.folds} folds"
        f"{repeated}):",
        *aligned(figures),
        f"selection_frequency is the share of the {len(result.chosen_sizes)} training sets that "
        f"rank a feature in their top {request.top or result.n_features}.",
    ]
    if high >= result.majority_error:
        lines.append("The error is not clearly below that of always answering the larger class.")
    return lines


def cautions_on_data(request: Request, data: Cohort) -> list[str]:
    said, y = [], data.y
    said += constant_note(data.feature_names, constant_columns(data.X))
    evidence = Evidence(data, Scale("none"), label=request.reading.label)
    said += [WARNING + finding.sentence for finding in leakage(evidence)]
    if guess_scale(data.X) == "counts":
        said.append(
            f"{WARNING}The values look like raw counts, in which sequencing depth can pass for "
            "signal. `mfe select` normalises them."
        )
    smaller, larger = sorted(np.bincount(y))
    if larger >= _STRONG_IMBALANCE * smaller:
        said.append(
            f"{WARNING}The classes are imbalanced ({larger} against {smaller}), and the larger "
            "dominates here. `mfe select` weights them equally."
        )
    return said


def cautions_on_ranking(request: Request, degenerate: Bools) -> list[str]:
    """A warning if the criterion degenerated at the ranks shown. `degenerate` is per rank."""
    if not (shown := degenerate[: request.top]).any():
        return []
    return [
        f"{WARNING}The criterion of {request.method} degenerated at {shown.sum():,} of these "
        f"{len(shown):,} ranks, the best of them {shown.argmax() + 1}. For a short list, use "
        "`mfe select`."
    ]
