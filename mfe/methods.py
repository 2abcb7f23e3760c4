"""The table of methods. It imports nothing heavy, so configs can be checked against it at once."""

from dataclasses import dataclass

from mfe.errors import MFEError


@dataclass(frozen=True)
class Method:
    """What a step drops, how it then updates the classifier, and what it does when stuck.

    Attributes
    ----------
    title : the name in figures, which is the paper's where it has one.
    criterion, fallback : keys of ``mfe.elimination.criteria.CRITERIA``. The fallback decides
        the steps at which the criterion finds no eligible candidate.
    retraining : a key of ``mfe.elimination.retraining.RETRAININGS``.
    radius : "er" or "tr", if the criterion uses the radius of the data.
    """

    title: str
    criterion: str
    retraining: str
    summary: str
    fallback: str | None = None
    radius: str | None = None


# fmt: off
METHODS = {
    "mfe-slack": Method(
        "MFE-Slack", "slack", "none",
        "Least soft-margin objective after rescaling the classifier"),
    "mfeh": Method(
        "MFEh", "margin", "none",
        "Largest margin of the unchanged classifier", fallback="slack"),
    "mfe-lo": Method(
        "MFE-LO", "gap", "lo",
        "Largest margin after refitting scale and intercept", fallback="slack"),
    "hbmfe-lo-er": Method(
        "hBMFE-LO-ER", "radius-gap", "lo",
        "Least radius-margin bound, by the largest distance", fallback="slack", radius="er"),
    "hbmfe-lo-tr": Method(
        "hBMFE-LO-tR", "radius-gap", "lo",
        "Least radius-margin bound, by the enclosing ball", fallback="slack", radius="tr"),
    "qp1": Method(
        "QP1", "qp1", "qp1",
        "Least objective of a one-dimensional SVM along the weights"),
    "qp1-er": Method(
        "QP1-ER", "radius-qp1", "qp1-best-c",
        "Least soft-margin bound over a grid of C, by the largest distance", radius="er"),
    "qp1-tr": Method(
        "QP1-tR", "radius-qp1", "qp1-best-c",
        "Least soft-margin bound over a grid of C, by the enclosing ball", radius="tr"),
    "qp1-er-cinit": Method(
        "QP1-ER-Cinit", "radius-qp1", "qp1",
        "The order of qp1-er, with a classifier at the initial C", radius="er"),
    "mfeh-fr": Method(
        "MFEh-FR", "margin", "full",
        "As mfeh, with a new SVM after each step", fallback="slack"),
    "mfe-slack-fr": Method(
        "MFE-Slack-FR", "slack", "full",
        "As mfe-slack, with a new SVM after each step"),
    "rfe": Method(
        "SVM-RFE", "weight", "full",
        "Baseline: least squared weight, with a new SVM after each step"),
    "f-test": Method(
        "F-test", "anova", "full",
        "Baseline: least ANOVA F statistic"),
}
# fmt: on


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise MFEError(f"There is no method {name!r}. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]
