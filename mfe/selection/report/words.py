"""The findings in plain sentences, for the terminal and the page alike."""

import numpy as np

from mfe.data.cohort import WARNING, Cohort
from mfe.data.reading.names import listing
from mfe.selection.discovery import FEWEST_FOR_AN_ESTIMATE, Discovery
from mfe.selection.folds import independent_sizes
from mfe.selection.outcomes.performance import Performance

_GRADES = ((0.1, "very well"), (0.3, "well"), (0.6, "moderately well"), (np.inf, "only weakly"))
_STABLE = 0.5  # the selection frequency above which a feature counts as stable
_SMALL_CLASS = 10


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def cohort_line(cohort: Cohort) -> str:
    sizes = np.bincount(cohort.y[cohort.y >= 0], minlength=len(cohort.class_names))
    classes = [f"{name} ({size})" for name, size in zip(cohort.class_names, sizes, strict=True)]
    line = f"{counted(len(cohort.y), 'sample')}, {counted(len(cohort.feature_names), 'feature')}"
    if cohort.groups is not None:
        line += f", {counted(len(np.unique(cohort.groups)), 'group')}"
    return f"{line}; classes {listing(classes, 15)}" if sizes.any() else line


def reading_notes(cohort: Cohort) -> tuple[list[str], list[str]]:
    """The plain notes, and the warnings as sentences."""
    warnings = [note.removeprefix(WARNING) for note in cohort.notes if note.startswith(WARNING)]
    plain = [note for note in cohort.notes if not note.startswith(WARNING)]
    return plain, [warning[:1].upper() + warning[1:] for warning in warnings]


def headline(found: Discovery) -> str:
    if found.performance is None:
        return "There are too few samples to estimate the error, so this list is untested."
    if not found.has_signal:
        return "No reliable signal was found, so no features are recommended."
    return tells_apart(found.performance, found.signature.size, found.cohort.class_names)


def tells_apart(performance: Performance, size: int, classes: list[str]) -> str:
    share_of_chance = performance.balanced_error / performance.chance
    grade = next(words for limit, words in _GRADES if share_of_chance <= limit)
    tell = f"{counted(size, 'feature')} tell{'s' if size == 1 else ''}"
    if len(classes) == 2:
        return f"{tell} {classes[1]} from {classes[0]} {grade}."
    return f"{tell} the {len(classes)} classes apart {grade}."


def explanation(found: Discovery) -> str:
    if (performance := found.performance) is None:
        return why_no_estimate(found.cohort)
    text = in_a_hundred(performance, "samples that were held out from all fitting")
    if found.chance:
        text += (
            f" With shuffled labels, p = {found.chance.p_value:.2g} "
            f"({counted(len(found.chance.shuffled), 'shuffle')})."
        )
    if not found.has_signal:
        text += " The gap may be chance: the classes may be alike, or the samples too few."
    return " ".join([text, *sharper_test(found)])


def sharper_test(found: Discovery) -> list[str]:
    """Advice for a result that the cautious interval leaves just in doubt."""
    performance = found.performance
    if found.has_signal or not performance or (found.chance and found.chance.can_decide):
        return []
    is_close = performance.balanced_error <= 0.7 * performance.chance
    return ["It is a close call: --permutations 99 gives a sharper test."] if is_close else []


def in_a_hundred(performance: Performance, samples: str) -> str:
    low, high = performance.interval
    return (
        f"Of {samples}, {1 - performance.balanced_error:.0%} were classified correctly, counting "
        f"each class equally. On more samples like these, expect {1 - high:.0%} to {1 - low:.0%}. "
        f"Guessing gets {1 - performance.chance:.0%}."
    )


def why_no_estimate(cohort: Cohort) -> str:
    sizes = independent_sizes(cohort.y, cohort.groups)
    unit = "sample" if cohort.groups is None else "group"
    text = (
        f"No error can be estimated: {cohort.class_names[sizes.argmin()]} has only "
        f"{counted(sizes.min(), unit)}, too few to train on some and test on others."
    )
    if np.count_nonzero(sizes >= FEWEST_FOR_AN_ESTIMATE) >= 2:
        text += " --classes can name the larger classes alone."
    return text


def figures_of(performance: Performance, classes: list[str]) -> dict[str, str]:
    low, high = performance.interval
    recalls = zip(performance.classes, performance.recalls, strict=True)
    figures = {
        "Balanced error": f"{performance.balanced_error:.1%} (95% interval {low:.1%} to "
        f"{high:.1%}; guessing gives {performance.chance:.0%})",
        "AUC": f"{performance.auc:.3f}"
        + (" (mean of each class against the rest)" if len(classes) > 2 else ""),
        "Recall": ", ".join(f"{classes[code]} {recall:.0%}" for code, recall in recalls),
    }
    if len(performance.classes) < 2:
        del figures["AUC"]
    return figures


def held_out_batches(found: Discovery) -> str:
    assert found.batches is not None
    if isinstance(result := found.batches.held_out, str):
        return f"cannot be held out, since {result}"
    low, high = result.interval
    return f"held out whole, balanced error {result.balanced_error:.1%} ({low:.1%} to {high:.1%})"


def stability(found: Discovery) -> tuple[int, str]:
    """How many features of the signature are stable, and a phrase that says so."""
    assert found.validation.nested is not None
    stable = int(np.count_nonzero(found.frequencies[found.signature.columns] > _STABLE))
    n_sets = len(found.validation.nested.rankings)
    return stable, (f"most of the {n_sets} training sets chose {stable} of {found.signature.size}")


def cautions(found: Discovery) -> list[str]:
    """Lesser reasons for distrust than the warnings."""
    cohort, said = found.cohort, []
    if found.performance and found.batches and not isinstance(found.batches.held_out, str):
        error = found.batches.held_out.balanced_error
        if error > found.performance.interval[1]:
            said.append(f"On a batch that it has not seen, the error rises to {error:.0%}.")
    if found.has_signal:
        stable, phrase = stability(found)
        if 2 * stable <= found.signature.size:
            said.append(f"Other samples would give a rather different list: {phrase}.")
        said += _weak_classes(found)
    sizes = independent_sizes(cohort.y, cohort.groups)
    if found.performance and sizes.min() < _SMALL_CLASS:
        unit = "sample" if cohort.groups is None else "group"
        name = cohort.class_names[sizes.argmin()]
        said.append(f"{name} has only {counted(sizes.min(), unit)}, so its figures are rough.")
    if found.has_signal is not False:
        said.append(
            "All this comes from one cohort. Whatever else sets its classes apart, such as how the "
            "samples were handled, counts as signal. Test it on a second cohort."
        )
    return said


def _weak_classes(found: Discovery) -> list[str]:
    assert found.performance is not None
    names = found.cohort.class_names
    weak = [name for name, got in zip(names, found.performance.recalls, strict=True) if got <= 0.5]
    return [f"Half or more of these classes' samples are missed: {listing(weak)}."] if weak else []
