"""A methods paragraph, to paste into a paper."""

import platform
from importlib.metadata import version

from mfe import __version__
from mfe.selection.discovery import Discovery
from mfe.selection.outcomes.classifier import cost
from mfe.selection.report.words import counted
from mfe.selection.signature.ranking import CLIP

_SIZE_RULES = {
    "auto": "chosen by the cross-validated Brier score",
    "fewest": "the least within a standard error of the best cross-validated Brier score",
}
_NORMALISATIONS = {
    "total": "their totals",
    "ratios": "median-of-ratios size factors (Anders and Huber 2010)",
    "quotient": "probabilistic quotients (Dieterle et al. 2006)",
}


def versions() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "scikit-learn"))
    return f"mfe {__version__}, Python {platform.python_version()}, {libraries}"


def methods_paragraph(found: Discovery) -> str:
    return " ".join([*_procedure(found), *_validation(found)])


def _procedure(found: Discovery) -> list[str]:
    cohort, signature = found.cohort, found.signature
    settings, n_classes = signature.settings, len(signature.classes)
    sentences = [
        f"Features were selected with mfe {__version__} from "
        f"{counted(len(cohort.feature_names), 'feature')} measured in {len(cohort.y)} samples."
    ]
    if found.pool:
        sentences.append(
            f"Each of the {len(found.pool.cohorts)} cohorts was put on its own scale, "
            "standardised, "
            "and centred between its classes."
        )
    elif normalisation := _NORMALISATIONS.get(signature.scale.normalisation):
        sentences.append(f"Samples were normalised by {normalisation}.")
    if not found.pool and signature.scale.kind not in ("none", "log2", "log10"):
        sentences.append(f"Values were transformed to {signature.scale.formula}.")
    if settings.impute:
        by = "median" if settings.impute == "median" else "half minimum, as below detection"
        sentences.append(f"Missing values were imputed by each feature's {by}.")
    sentences.append(
        f"Features were standardised, winsorised at {CLIP:g} standard deviations, shrunk where "
        "they varied little, and ranked by recursive elimination with class-balanced least-squares "
        f"support vector machines whose ridge is {settings.ridge:g} times the squared radius of "
        "the data (radius-RFE), removing a "
        "tenth at each step."
    )
    if settings.keep:
        kept = ", ".join(cohort.feature_names[column] for column in settings.keep)
        sentences.append(f"These were kept throughout: {kept}.")
    how = _SIZE_RULES.get(str(settings.n_features), "fixed")
    pairs = " for each pair of classes" if n_classes > 2 else ""
    sentences.append(
        f"A linear support vector machine with balanced class weights (C = "
        f"{cost(signature.size, n_classes):.3g}){pairs} was fitted to the best "
        f"{counted(signature.size, 'feature')}, a number that was {how}, and its probabilities "
        "were calibrated on out-of-fold scores."
    )
    if names := ", ".join(each.name for each in signature.covariates):
        sentences.append(
            f"The covariates ({names}) were regressed out of the features, and joined with the "
            "features' out-of-fold score in a logistic regression."
        )
    sentences.append(
        "Each feature was also tested by a moderated t or F statistic (Smyth 2004), with p-values "
        "adjusted by the method of Benjamini and Hochberg (1995)."
    )
    return sentences


def _validation(found: Discovery) -> list[str]:
    if found.performance is None or (nested := found.validation.nested) is None:
        return ["The classes were too small to estimate the error."]
    performance, settings = found.performance, found.signature.settings
    low, high = performance.interval
    repeated = f", repeated {settings.repeats} times" if settings.repeats > 1 else ""
    grouped = "" if found.cohort.groups is None else " and kept each group of samples together"
    how = f"nested, stratified {nested.folds.max() + 1}-fold cross-validation"
    if found.pool:
        how = "holding out whole cohorts and aligning them without their labels"
    sentences = [
        f"Performance was estimated by {how}{repeated}, which redid all of these steps within each "
        "training set"
        f"{grouped}. The balanced error was {performance.balanced_error:.1%} (95% interval "
        f"{low:.1%} to {high:.1%}; Wilson's, with the effective sample size quartered for the "
        f"lower limit and halved for the upper, to allow for cross-validation) and the AUC "
        f"{performance.auc:.2f}."
    ]
    if found.gain:
        sentences.append(
            "On the same folds, the covariates alone gave "
            f"{found.gain.covariates.balanced_error:.1%} and the features alone "
            f"{found.gain.features.balanced_error:.1%}."
        )
    if found.chance:
        how = " within batches" * bool(found.batches) + " with their covariates" * bool(found.gain)
        how += ", stopped by the rule of Besag and Clifford (1991)," * found.chance.stopped_early
        sentences.append(
            f"Repeating the whole procedure on {counted(len(found.chance.shuffled), 'permutation')}"
            f" of the labels{how} gave p = {found.chance.p_value:.2g}."
        )
    if found.batches and not isinstance(found.batches.held_out, str):
        error = found.batches.held_out.balanced_error
        sentences.append(f"With whole batches held out, the balanced error was {error:.1%}.")
    return sentences
