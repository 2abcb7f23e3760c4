"""Apply a signature to a new cohort, whose features are found by name."""

import re
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.data.cohort import UNLABELLED, Cohort
from mfe.data.reading.names import listing
from mfe.data.transforms.preprocessing import measured_columns
from mfe.data.transforms.scale import Scale, scale_note
from mfe.errors import MFEError
from mfe.selection.checks.drift import drift
from mfe.selection.covariates import covariate_values
from mfe.selection.outcomes.performance import Performance
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import fit_scaler

FEWEST_TO_STANDARDISE = 8
_NEARLY_ALL, _ENOUGH, _ENOUGH_FEATURES = 0.9, 0.1, 100


@dataclass(frozen=True)
class Prediction:
    """What a signature says of a new cohort.

    `Z` holds the signature's features, standardised; `probabilities` is per sample and class.
    """

    cohort: Cohort
    signature: Signature
    Z: Floats
    probabilities: Floats
    notes: list[str]
    warnings: list[str]

    @property
    def labelled(self) -> Bools:
        return self.cohort.y != UNLABELLED

    @property
    def performance(self) -> Performance | None:
        if not (rows := self.labelled).any():
            return None
        groups = None if self.cohort.groups is None else self.cohort.groups[rows]
        return Performance(self.probabilities[None, rows], self.cohort.y[rows], groups, False)


def predict_cohort(
    signature: Signature, cohort: Cohort, source: str, impute: bool, standardise: bool
) -> Prediction:
    notes: list[str] = []
    X = _aligned(signature, cohort, notes)
    assayed = measured_columns(X)
    if signature.settings.impute == "low":
        assayed |= np.isin(signature.names, cohort.feature_names)
    _check_gaps(signature, X, assayed, cohort, source, impute, notes)
    warnings = _warnings_on_signature(signature)
    if [signature.about.get(key) for key in ("file", "samples")] == [Path(source).name, len(X)]:
        warnings.append("This seems to be the training file, on which any signature looks good.")
    if standardise:
        Z = _standardised_by_itself(signature, X, source, notes, warnings)
    else:
        _check_whole_sample(signature, measured_columns(X), source, notes)
        notes.append(f"Values were treated as in training: {signature.scale.formula}.")
        Z = signature.standardised(X)
        if signature.settings.impute == "low":  # what was not assayed is not therefore low
            Z[:, ~assayed[signature.columns]] = 0
        if difference := drift(signature, X, cohort.sample_names):
            warnings.append(
                f"{difference} The predictions may be wrong. If the classes are mixed about as in "
                "training, --standardise scales this cohort by itself."
            )
    covariates = covariate_values(signature.covariates, cohort, signature.scale.assay(X), notes)
    return Prediction(cohort, signature, Z, signature.probabilities(Z, covariates), notes, warnings)


def _aligned(signature: Signature, cohort: Cohort, notes: list[str]) -> Floats:
    """The values in the training columns, with NaN for those that the cohort lacks."""
    found = {name: column for column, name in enumerate(cohort.feature_names)}
    columns = np.array([found.get(name, -1) for name in signature.names])
    if signature.feature_names is None and len(found) == len(columns) and (columns < 0).all():
        notes.append("The signature has no feature names, so features were matched by position.")
        return cohort.X
    X = cohort.X[:, columns]
    X[:, columns < 0] = np.nan
    return X


def _check_gaps(
    signature: Signature,
    X: Floats,
    assayed: Bools,
    cohort: Cohort,
    source: str,
    impute: bool,
    notes: list[str],
) -> None:
    names = signature.chosen_names
    gaps = np.isnan(X[:, signature.columns])
    absent = list(compress(names, ~assayed[signature.columns]))
    if len(absent) == len(names):
        raise MFEError(
            f"{source}: it has none of the signature's features: {listing(names, 5)}. Its own are "
            f"{listing(cohort.feature_names, 5)}. Use the same kind of names, or give --names."
        )
    remedy = (
        f"Give --impute {signature.settings.impute or 'median'} to fill in values as in training."
    )
    if absent and not impute:
        raise MFEError(
            f"{source}: it lacks {len(absent)} of the signature's {len(names)} features: "
            f"{listing(absent, 20)}. {remedy}"
        )
    is_low = signature.settings.impute == "low"  # a gap is then a measurement in its own way
    for row in np.flatnonzero(gaps.all(axis=1) & (not is_low))[:1]:
        raise MFEError(
            f"{source}: sample {cohort.sample_names[row]!r} has no value of any feature of the "
            "signature. Leave it out with --drop."
        )
    if gaps.any() and not impute:
        row, column = np.argwhere(gaps)[0]
        raise MFEError(
            f"{source}: sample {cohort.sample_names[row]!r} has no value of {names[column]!r}. "
            + remedy
        )
    if gaps.any():
        notes.append(
            f"{gaps.sum():,} missing values were imputed from the training data, in "
            f"{listing(compress(names, gaps.sum(axis=0)), 20)}."
        )


def _check_whole_sample(
    signature: Signature, present: Bools, source: str, notes: list[str]
) -> None:
    """A library size, or a rank, needs more of the sample than the signature's own features."""
    scale = signature.scale
    if present.all() or (scale.shares is None and scale.kind != "ranks"):
        return
    shares = np.ones(len(present)) if scale.shares is None else scale.shares
    shares = present * shares / max(shares.sum(), 1)
    own, n_others = (
        shares[signature.columns].sum(),
        present.sum() - present[signature.columns].sum(),
    )
    needed = "ranks within a sample" if scale.kind == "ranks" else "library size"
    found = f"{present.sum():,} of the {len(present):,} training features"
    has_enough_others = n_others >= _ENOUGH_FEATURES and shares.sum() - own >= max(own, _ENOUGH)
    if shares.sum() < _NEARLY_ALL and not has_enough_others:
        raise MFEError(
            f"{source}: it holds only {found}, too few to give the {needed}. Give the whole table, "
            "or normalise it yourself and give --standardise."
        )
    notes.append(f"The file holds {found}, from which the {needed} was estimated.")


def _standardised_by_itself(
    signature: Signature, X: Floats, source: str, notes: list[str], warnings: list[str]
) -> Floats:
    if len(X) < FEWEST_TO_STANDARDISE:
        raise MFEError(
            f"{source}: --standardise needs {FEWEST_TO_STANDARDISE} samples, but it has {len(X)}."
        )
    present = measured_columns(X)
    kind = "ranks" if signature.scale.kind == "ranks" else "auto"
    scale = Scale.fit(X[:, present], kind)
    X = X.copy()
    X[:, present] = scale.apply(X[:, present])
    notes.append(scale_note(scale, is_guess=True))
    warnings.append(
        "This cohort was standardised by itself, so each prediction depends on the other samples. "
        "That is sound only if the classes are mixed about as in training."
    )
    values = X[:, signature.columns]
    return fit_scaler(values, scale, signature.settings.impute).apply(values)


def _warnings_on_signature(signature: Signature) -> list[str]:
    warnings = []
    if signature.about.get("better_than_chance") is False:
        warnings.append("In training, this signature was not clearly better than guessing.")
    known = set(signature.names)
    stems = {name: re.sub(r" \(\d+\)$", "", name) for name in signature.chosen_names}
    if repeated := [name for name, stem in stems.items() if {stem, f"{stem} (2)"} <= known]:
        warnings.append(
            f"Several features shared a name in training: {listing(repeated)}. They were matched "
            "in the order of the file, which must be as it was then."
        )
    return warnings
