"""The table of methods. It imports nothing heavy, so configs can be checked against it at once."""

from dataclasses import dataclass

from mfe.errors import MFEError


@dataclass(frozen=True)
class Method:
    """What a step drops, how it then updates the classifier, and what it does when stuck.

    Attributes
    ----------
    title : the name in figures, which is the paper's where it has one.
    criterion, fallback : keys of ``mfe.engine.elimination.criteria.CRITERIA``. The fallback decides
        the steps at which the criterion finds no eligible candidate.
    retraining : a key of ``mfe.engine.elimination.retraining.RETRAININGS``.
    radius : "er" or "tr", if the criterion uses the radius of the data.
    line : its colour and dashes in figures, by their names in ``mfe.output.palette``. Without
        one, it gets a spare style.
    panel : figures sort the methods by this, and then fill their panels three at a time.
    """

    title: str
    criterion: str
    retraining: str
    summary: str
    fallback: str | None = None
    radius: str | None = None
    line: str = ""
    panel: int = 9

    @property
    def has_own_svm(self) -> bool:
        """Whether it trains its own first classifier, and takes only the initial SVM's kernel."""
        return self.retraining == "least-squares"


# fmt: off
METHODS = {
    "mfe-slack": Method(
        "MFE-Slack", "slack", "none",
        "Least soft-margin objective after rescaling the classifier",
        line="orange dash-dot", panel=1),
    "mfeh": Method(
        "MFEh", "margin", "none",
        "Largest margin of the unchanged classifier", fallback="slack",
        line="wine dashed", panel=1),
    "mfe-lo": Method(
        "MFE-LO", "gap", "lo",
        "Largest margin after refitting scale and intercept", fallback="slack",
        line="blue solid", panel=1),
    "hbmfe-lo-er": Method(
        "hBMFE-LO-ER", "radius-gap", "lo",
        "Least radius-margin bound, by the largest distance", fallback="slack", radius="er",
        line="green dashed", panel=3),
    "hbmfe-lo-tr": Method(
        "hBMFE-LO-tR", "radius-gap", "lo",
        "Least radius-margin bound, by the enclosing ball", fallback="slack", radius="tr",
        line="orange solid", panel=4),
    "qp1": Method(
        "QP1", "qp1", "qp1",
        "Least objective of a one-dimensional SVM along the weights",
        line="sky dashed", panel=2),
    "qp1-er": Method(
        "QP1-ER", "radius-qp1", "qp1-best-c",
        "Least soft-margin bound over a grid of C, by the largest distance", radius="er",
        line="vermillion solid", panel=2),
    "qp1-tr": Method(
        "QP1-tR", "radius-qp1", "qp1-best-c",
        "Least soft-margin bound over a grid of C, by the enclosing ball", radius="tr",
        line="sky dash-dot", panel=4),
    "qp1-er-cinit": Method(
        "QP1-ER-Cinit", "radius-qp1", "qp1",
        "The order of qp1-er, with a classifier at the initial C", radius="er",
        line="indigo dash-dot", panel=2),
    "mfeh-fr": Method(
        "MFEh-FR", "margin", "full",
        "As mfeh, with a new SVM after each step", fallback="slack",
        line="pink solid", panel=3),
    "mfe-slack-fr": Method(
        "MFE-Slack-FR", "slack", "full",
        "As mfe-slack, with a new SVM after each step",
        line="indigo dotted", panel=3),
    "radius-rfe": Method(
        "Radius-RFE (ours)", "weight", "least-squares",
        "Ours: least squared weight of a least-squares SVM whose ridge follows the radius",
        line="vermillion dashed", panel=5),
    "rfe": Method(
        "SVM-RFE", "weight", "full",
        "Baseline: least squared weight, with a new SVM after each step",
        line="black solid thin", panel=5),
    "f-test": Method(
        "F-test", "anova", "full",
        "Baseline: least ANOVA F statistic",
        line="grey dotted", panel=5),
}
# fmt: on


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise MFEError(f"There is no method {name!r}. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]
