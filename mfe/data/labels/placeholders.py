"""Labels that name no class: "Unknown", "not provided", and the instrument's own samples."""

import re
from collections import Counter

from mfe.data.cohort import WARNING
from mfe.data.labels.classes import canonical, count_classes
from mfe.data.reading.names import SAMPLE_TYPE, listing, means
from mfe.data.reading.options import Needs, ReadOptions

_PLACEHOLDER = re.compile(
    r"unknown|unk|unspecified|unavailable|unreported|unlabell?ed|na|tbd|restrictedaccess"
    r"|no(data|info(rmation)?)|missing(data|value|not.+|restricted.*)?"
    r"|not(provided|available|applicable|collected|reported|specified|known|recorded|determined"
    r"|assessed|evaluated|given|stated)"
)
_QUALITY_CONTROL = re.compile(r"(pooled)?qc(pool|sample)?")
_NO_SUBJECT = re.compile(r"blank|standard|calibrator|buffer")  # as labels, these may be real


def is_placeholder(label: str) -> bool:
    return means(label, _PLACEHOLDER) or label == "--"


def without_placeholders(
    labels: list[str], options: ReadOptions, needs: Needs, notes: list[str]
) -> list[str]:
    """The labels, with "" for each placeholder that no flag and no signature makes a class."""
    named = {*map(canonical, (*(options.classes or ()), options.positive or "", *needs.classes))}
    found = {
        label: count
        for label, count in Counter(labels).most_common()
        if is_placeholder(label) and canonical(label) not in named
    }
    if not found or options.placeholders == "class":
        return labels
    summary = listing(f"{label} ({count})" for label, count in found.items())
    real = ["" if label in found else label for label in labels]
    if count_classes(real) < 2 <= count_classes(labels) and not needs.features:
        notes.append(
            f"{WARNING}{summary} may mean no label, but is read as a class for lack of two."
        )
        return labels
    notes.append(f"Read as no label (--placeholders class makes them classes): {summary}.")
    return real


def control_classes(labels: list[str], annotations: dict[str, list[str]]) -> list[str]:
    """The classes that hold nothing but blanks or quality controls."""
    kinds = next((each for title, each in annotations.items() if means(title, SAMPLE_TYPE)), None)
    of_subjects = {
        label
        for row, label in enumerate(labels)
        if not means(label, _QUALITY_CONTROL)
        and not (kinds and means(kinds[row], _QUALITY_CONTROL, _NO_SUBJECT))
    }
    return [label for label in dict.fromkeys(labels) if label and label not in of_subjects]
