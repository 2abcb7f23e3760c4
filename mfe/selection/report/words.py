"""The findings in plain sentences, for the terminal and the page alike."""

import numpy as np

from mfe.data.cohort import WARNING, Cohort
from mfe.data.reading.names import listing
from mfe.selection.checks.chance import ALPHA, LEAST_USEFUL_GAIN, USEFUL, Verdict
from mfe.selection.checks.gain import Gain
from mfe.selection.discovery import FEWEST_FOR_AN_ESTIMATE, Discovery
from mfe.selection.folds import independent_sizes
from mfe.selection.outcomes.performance import Performance

_GRADES = ((0.1, "very well"), (0.3, "well"), (0.6, "moderately well"), (np.inf, "only weakly"))
_MOST_IN_A_HEADLINE = 2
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
    """The verdict in one sentence, with the gravest reasons to doubt it."""
    if found.performance is None:
        return "There are too few samples to estimate the error, so this list is untested."
    beyond = _baseline(found)
    if found.verdict is Verdict.NO_SIGNAL:
        beyond = beyond and f" beyond {beyond}"
        return f"No reliable signal was found{beyond}, so no features are recommended."
    if found.verdict is Verdict.TOO_FEW:
        question = f"the features add to {beyond}" if beyond else "the classes differ"
        return (
            f"There are too few samples to tell whether {question}, so no features are recommended."
        )
    size, classes = found.signature.size, found.cohort.class_names
    claim = tells_apart(found.performance, size, classes).removesuffix(".")
    if found.gain:
        claim = (
            f"{counted(size, 'feature')} add{'s' * (size == 1)} to {beyond}: the balanced error "
            f"goes from {found.gain.covariates.balanced_error:.0%} to "
            f"{found.performance.balanced_error:.0%}"
        )
    claim += (
        " in cohorts that were held out whole" if found.pool else " in samples from the same source"
    )
    doubts = [
        each.clause + (f" (see {each.flag})" if each.flag else "")
        for each in found.findings
        if each.clause
    ][:_MOST_IN_A_HEADLINE]
    if len(classes) > 2 and (pairs := found.performance.confused_pairs):
        named = _pairs(pairs, classes, _MOST_IN_A_HEADLINE)
        many = f"{len(pairs)} pairs of classes are not told apart ({named})"
        doubts.append(many if len(pairs) > 1 else f"{named} are not told apart")
    return claim + (", but " + ", and ".join(doubts) if doubts else "") + "."


def _baseline(found: Discovery) -> str:
    """What the features had to beat, if that is more than guessing."""
    if found.gain:
        *others, last = (each.name for each in found.signature.covariates)
        return f"{', '.join(others)} and {last}" if others else last
    is_baseline = found.batches and (found.batches.share_explained or found.chance)
    return "the batches" if is_baseline else ""


def _pairs(pairs: list[tuple[int, int]], classes: list[str], most: int) -> str:
    named = [f"{classes[first]} and {classes[second]}" for first, second in pairs[:most]]
    more = [counted(len(pairs) - most, "more pair")] if len(pairs) > most else []
    return "; ".join(named + more)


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
    held_out = "samples whose whole cohort was" if found.pool else "samples that were"
    text = in_a_hundred(performance, f"{held_out} held out from all fitting")
    if found.gain:
        text += f" The covariates alone get {1 - found.gain.covariates.balanced_error:.0%}."
    if found.chance:
        text += f" With shuffled labels, {shuffles(found)}."
    return " ".join([text, *what_is_ruled_out(found)])


def shuffles(found: Discovery) -> str:
    """The p-value, and what it came from."""
    assert found.chance is not None
    text = f"p = {found.chance.p_value:.2g} from {counted(len(found.chance.shuffled), 'shuffle')}"
    text += " within batches" if found.batches else " within cohorts" if found.pool else ""
    return text if found.chance.can_decide else f"{text}, too few to show anything"


def what_is_ruled_out(found: Discovery) -> list[str]:
    """Why a result without signal is a "no", or why it is only a "do not know"."""
    if found.verdict in (None, Verdict.SIGNAL):
        return []
    useful = f"halve the error of {_baseline(found) or 'guessing'}"
    if found.gain and USEFUL * found.gain.covariates.balanced_error < LEAST_USEFUL_GAIN:
        useful = f"lower the error by {100 * LEAST_USEFUL_GAIN:.0f} points"
    if found.verdict is Verdict.NO_SIGNAL:
        return [f"The interval rules out that a list chosen from these samples would {useful}."]
    return [f"It may be chance, but the interval does not rule out a list that would {useful}."]


def gain_figures(gain: Gain) -> dict[str, str]:
    low, high = gain.interval
    parts = {
        "Covariates alone": gain.covariates,
        "Features alone": gain.features,
        "Both": gain.both,
    }
    return {
        name: f"balanced error {each.balanced_error:.1%}, AUC {each.auc:.3f}"
        for name, each in parts.items()
    } | {
        "Gain": f"{100 * gain.points:.1f} points (95% interval {100 * low:.1f} to {100 * high:.1f})"
    }


def cohort_figures(found: Discovery) -> dict[str, str]:
    """The error of each training cohort when it was held out."""
    return {
        f"In {name}": f"balanced error {each.balanced_error:.1%} ({each.interval[0]:.1%} to "
        f"{each.interval[1]:.1%}), AUC {each.auc:.3f}, {counted(len(each.y), 'sample')}"
        for name, each in found.by_cohort.items()
    }


def lengths(found: Discovery) -> str:
    """The range of lengths that do about as well."""
    least, most = found.good_sizes[0], found.good_sizes[-1]
    if least == most:
        return f"a list of {counted(least, 'feature')} does best"
    if not least <= found.signature.size <= most:
        return f"lists of {least} to {most} features do better"
    hint = least < found.signature.size and found.signature.settings.n_features != "fewest"
    text = f"lists of {least} to {most} features do about as well"
    return text + " (--n-features fewest takes the shortest)" * hint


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


def stability(found: Discovery) -> str:
    """How many features of the signature are stable."""
    assert found.validation.nested is not None
    n_stable = found.is_stable.sum()
    have, were = ("has", "was") if n_stable == 1 else ("have", "were")
    return (
        f"{n_stable} of {found.signature.size} {have} a q-value of {ALPHA} or less and {were} "
        f"chosen by most of the {len(found.validation.nested.rankings)} training sets"
    )


def cautions(found: Discovery) -> list[str]:
    """Lesser reasons for distrust than the warnings."""
    cohort, said = found.cohort, []
    if found.performance and found.batches and not isinstance(found.batches.held_out, str):
        error = found.batches.held_out.balanced_error
        if error > found.performance.interval[1]:
            said.append(f"On a batch that it has not seen, the error rises to {error:.0%}.")
    if found.has_signal:
        if 2 * found.is_stable.sum() <= found.signature.size:
            said.append(f"Other samples would give a rather different list: {stability(found)}.")
        said += _weak_classes(found)
    sizes = independent_sizes(cohort.y, cohort.groups)
    if found.performance and sizes.min() < _SMALL_CLASS:
        unit = "sample" if cohort.groups is None else "group"
        name = cohort.class_names[sizes.argmin()]
        said.append(f"{name} has only {counted(sizes.min(), unit)}, so its figures are rough.")
    if found.pool:
        said.append(
            "The interval allows for the number of samples, but not for how cohorts differ."
        )
    elif found.has_signal is not False:
        said.append(
            "All this comes from one cohort. Whatever else sets its classes apart, such as how the "
            "samples were handled, counts as signal. Test it on a second cohort."
        )
    return said


def _weak_classes(found: Discovery) -> list[str]:
    assert found.performance is not None
    names = found.cohort.class_names
    weak = [name for name, got in zip(names, found.performance.recalls, strict=True) if got <= 0.5]
    said = [f"Half or more of these classes' samples are missed: {listing(weak)}."] if weak else []
    if len(pairs := found.performance.confused_pairs) > _MOST_IN_A_HEADLINE:
        said.append(f"These pairs of classes are not told apart: {_pairs(pairs, names, 20)}.")
    return said
