"""Samples that are not independent: copies, near-copies, and the samples of one donor."""

import re
from collections.abc import Iterator
from dataclasses import replace
from shlex import quote

import numpy as np
import scipy

from mfe.arrays import Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.reading.names import LABEL, PATIENT_ID, listing, means
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced
from mfe.selection.checks.findings import Evidence, Finding, Terms, one_hot, outcome_columns
from mfe.selection.checks.neighbours import nearest_neighbours
from mfe.selection.checks.sheet import levels_of

_DONOR = re.compile(
    rf".*(?:{PATIENT_ID.pattern})|origident|(mouse|animal|rat|person)(id|no)?|indiv|pid"
)
_NO_DONOR = re.compile(
    r".+case(id)?|.*(age|sex|gender|type|status|class|group)(of)?(patient|subject|donor)"
)
_KIND = re.compile(
    r".*(type|subgroup|cluster|stage|grade|histology|tissue|diagnosis|disease|pam50).*|age.*"
)
_LARGEST_SET, _NEIGHBOURS = 8, 16
_CLOSER = 0.5  # near-copies are at most half as far from each other as from any other sample
_BY_CHANCE = 0.001  # that a cohort has two samples so close, given how many ways its samples vary
_WIDESPREAD = 0.25  # of the samples
_EXACT = 1e-5
_FEWEST_FEATURES = 10
_MOST_UNITS, _SHUFFLES, _LEVEL = 500, 199, 0.01


def keep_together(
    evidence: Evidence, may_group: bool, n_jobs: int | None = None
) -> tuple[Cohort, list[Finding]]:
    """The cohort with donors and near-copies as groups, and what the user must know of them."""
    cohort, findings = with_donors(evidence.cohort) if may_group else evidence.cohort, []
    groups = np.arange(len(cohort.y)) if cohort.groups is None else cohort.groups
    is_sparse = int(np.count_nonzero(cohort.X)) < cohort.X.size / 2
    sets, are_exact = near_copies(evidence.profiles, cohort.y, is_sparse, n_jobs)
    if sets := [rows for rows in sets if len(set(groups[rows])) > 1]:
        findings.append(_copies_finding(cohort, sets, are_exact, may_group))
        codes = np.full(len(groups), -1)
        for code, rows in enumerate(sets if may_group else ()):
            codes[rows] = code
        groups = _joined(groups, codes)
        cohort = replace(cohort, groups=groups) if may_group else cohort
    return cohort, findings


def with_donors(cohort: Cohort) -> Cohort:
    """The cohort, grouped by a column that is named like a donor if it has no groups yet."""
    if cohort.groups is not None or not (donor := _donor_column(cohort)):
        return cohort
    groups = _joined(np.arange(len(cohort.y)), levels_of(cohort.annotations[donor])[1])
    # The reader suggests --groups for the commands that do not group unasked.
    notes = [note for note in cohort.notes if not note.startswith(f"Values of {donor!r} repeat")]
    note = f"Samples that share {donor!r} are kept together in folds (--groups none parts them)."
    return replace(cohort, groups=groups, notes=[*notes, note])


def near_copies(
    profiles: Floats, y: Ints, is_sparse: bool, n_jobs: int | None = None
) -> tuple[list[Ints], bool]:
    """Small sets of samples that are far closer to each other than samples usually are.

    It also says whether all of them are exact copies. A set that makes up much of a class is that
    class or a subtype of it, and does not count.
    """
    is_assay = profiles.shape[1] >= FEWEST_OF_AN_ASSAY
    # A few features of a few values each come out the same by chance.
    is_rich = profiles.shape[1] >= _FEWEST_FEATURES and len(np.unique(profiles[:, -1])) > len(y) / 4
    if len(y) < 4 or not (is_assay or is_rich):
        return [], False
    neighbours, distances = nearest_neighbours(profiles, min(_NEIGHBOURS, len(y) - 1), n_jobs)
    rows, positions = np.nonzero(distances < _EXACT)
    exact = codes = _components(len(y), rows, neighbours[rows, positions])
    for members in _tight_sets(neighbours, distances, is_sparse) if is_assay else ():
        in_classes = np.bincount(y[members], minlength=y.max() + 1)
        if (in_classes <= np.maximum(1, np.bincount(y) / 3)).all():
            codes = np.where(np.isin(codes, codes[members]), codes[members[0]], codes)
    sets = [np.flatnonzero(codes == code) for code in np.flatnonzero(np.bincount(codes) > 1)]
    return sorted(sets, key=min), len(set(codes)) == len(set(exact))


def _tight_sets(neighbours: Ints, distances: Floats, is_sparse: bool) -> Iterator[Ints]:
    """Sets in which each sample's distances jump once the others of the set are passed."""
    limit, nearest = _closeness(distances), distances[:, :_LARGEST_SET]
    jumps = nearest[:, :-1] < limit * np.where(nearest < _EXACT, 0, nearest)[:, 1:]
    counts = (jumps * np.arange(1, nearest.shape[1])).max(axis=1)
    usual = np.median(distances[np.arange(len(counts)), counts])
    # A lone pair may be two similar people, the more so if both lack the same features.
    if np.mean(counts > 0) < _WIDESPREAD:
        limit = min(limit, _CLOSER / (4 if is_sparse else 2))
    sets = [frozenset([row, *neighbours[row, :count].tolist()]) for row, count in enumerate(counts)]
    for members in dict.fromkeys(each for each in sets if len(each) > 1):
        rows = np.array(sorted(members))
        is_mutual = all(sets[row] == members for row in rows)
        if is_mutual and distances[rows, len(rows) - 2].max() < limit * usual:
            yield rows


def nesting_columns(evidence: Evidence) -> Iterator[Finding]:
    """A column, such as the cage, whose values each lie in one class and mark similar samples."""
    cohort, best = evidence.cohort, None
    for name, entries in cohort.annotations.items():
        if name in evidence.handled or (means(name, LABEL, _KIND) and not _is_donor(name)):
            continue
        codes = levels_of(entries)[1]
        if _nests(codes, cohort) and (likeness := _likeness(evidence, codes)) > 0:
            best = max(best or (likeness, name), (likeness, name))
    if best:
        name = best[1]
        yield Finding(
            f"Samples that share {name!r} are of {evidence.terms.one} and resemble each other, so "
            f"the signature may recognise that and not the {evidence.terms.noun}. Give --groups "
            f"{quote(name)} for an honest error.",
            0.9,
            f"samples that share {name!r} are not independent",
            f"--groups {quote(name)}",
            name,
        )


def _is_donor(name: str) -> bool:
    return means(name, _DONOR) and not means(name, _NO_DONOR)


def _donor_column(cohort: Cohort) -> str | None:
    """A column that is named like a donor, and has more values than there are classes."""
    for name in filter(_is_donor, cohort.annotations):
        codes = levels_of(cohort.annotations[name])[1]
        if max(len(cohort.class_names), 3) < codes.max() + 1 < np.count_nonzero(codes >= 0):
            return name
    return None


def _joined(groups: Ints, codes: Ints) -> Ints:
    """Groups in which samples that share a code are together too. A code of -1 joins nothing."""
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    linked = _components(groups.max() + 1, groups[codes >= 0], groups[first[inverse]][codes >= 0])
    return np.unique(linked[groups], return_inverse=True)[1]


def _components(size: int, first: Ints, second: Ints) -> Ints:
    """A code for each sample, shared by those that the pairs connect."""
    if not len(first):  # which is usual, and spares a slow import
        return np.arange(size)
    graph = scipy.sparse.coo_array((np.ones(len(first)), (first, second)), shape=(size, size))
    return scipy.sparse.csgraph.connected_components(graph, directed=False)[1].astype(np.int64)


def _closeness(distances: Floats) -> float:
    """The ratio of distances that chance does not reach. It is small where few factors dominate.

    In m dimensions, the k-th distance over the next is below t with a chance of t^(k m / 2).
    """
    logs = np.log(np.maximum(distances, _EXACT))
    steps = (np.diff(logs, axis=1) * np.arange(1, logs.shape[1]))[:, min(2, logs.shape[1] - 2) :]
    two_over_m = np.median(steps) / np.log(2)
    return float(min(_CLOSER, (_BY_CHANCE / len(distances)) ** two_over_m))


def _copies_finding(cohort: Cohort, sets: list[Ints], are_exact: bool, grouped: bool) -> Finding:
    named = listing(" = ".join(cohort.sample_names[row] for row in rows) for rows in sets)
    what = "copies" if are_exact else "near-copies"
    seen = f"{sum(map(len, sets))} samples are {what} of one another, in {len(sets)} sets: {named}."
    seen = seen.replace("in 1 sets", "in one set")
    if any(len(set(cohort.y[rows])) > 1 for rows in sets):
        seen += f" Some sets hold more than one {Terms.of(cohort).noun}."
    if grouped:
        return Finding(f"{seen} Each set is kept together in the folds (--groups none parts them).")
    return Finding(
        f"{seen} Parted in the folds, they make the error too low. Leave out --groups none.",
        0.9,
        f"some samples are {what} of others",
        "--groups",
    )


def _nests(codes: Ints, cohort: Cohort) -> bool:
    """Whether values often repeat, each within one class, and every class has several."""
    known = codes >= 0
    if known.mean() < 0.8 or np.mean(np.bincount(codes[known])[codes[known]] > 1) < _WIDESPREAD:
        return False
    pairs = np.unique([codes[known], cohort.y[known]], axis=1)
    per_class = np.bincount(pairs[1], minlength=len(cohort.class_names))
    n_levels = codes.max() + 1
    n_groups = len(cohort.y) if cohort.groups is None else len(set(cohort.groups))
    return bool(pairs.shape[1] <= 1.1 * n_levels and per_class.min() >= 2 and n_levels < n_groups)


def _likeness(evidence: Evidence, codes: Ints) -> float:
    """How much more alike a level's samples are than others of their class; 0 if by chance."""
    means_of, y = evidence.by_group(np.column_stack([codes, evidence.profiles]))
    rows = np.flatnonzero(means_of[:, 0] >= 0)
    rows = rows[np.argsort(means_of[rows, 0], kind="stable")]
    if len(rows) > _MOST_UNITS:  # in runs, so that small levels stay whole
        rows = rows[
            (evenly_spaced(len(rows) - 4, _MOST_UNITS // 5)[:, None] + np.arange(5)).ravel()
        ]
    levels, values, y = means_of[rows, 0], means_of[rows, 1:], y[rows]
    known = np.hstack([one_hot(y), evidence.by_group(outcome_columns(evidence.cohort))[0][rows]])
    values = values - known @ np.linalg.lstsq(known, values)[0]
    values /= np.maximum(np.linalg.norm(values, axis=1, keepdims=True), 1e-30)
    similar = values @ values.T
    first, second = np.nonzero(np.triu(levels[:, None] == levels, 1))
    if not len(first):
        return 0.0
    random, by_chance, moved = np.random.default_rng(0), [], np.arange(len(y))
    for _ in range(_SHUFFLES):
        for code in np.unique(y):
            moved[y == code] = random.permutation(np.flatnonzero(y == code))
        by_chance.append(similar[moved[first], moved[second]].mean())
    observed = similar[first, second].mean()
    p_value = (1 + np.count_nonzero(by_chance >= observed - 1e-12)) / (1 + _SHUFFLES)
    return float(observed - np.mean(by_chance)) if p_value <= _LEVEL else 0.0
