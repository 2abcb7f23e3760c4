"""Samples that are not independent: copies, near-copies, and the samples of one donor."""

import re
from collections.abc import Iterator
from dataclasses import replace
from shlex import quote

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mfe.arrays import Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.reading.names import LABEL, PATIENT_ID, listing, means
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced
from mfe.selection.checks.findings import Evidence, Finding, one_hot
from mfe.selection.checks.sheet import levels_of

_DONOR = re.compile(
    rf".*(?:{PATIENT_ID.pattern})|origident|(mouse|animal|rat|person)(id|no)?|indiv|pid"
)
_NO_DONOR = re.compile(
    r".+case(id)?|.*(age|sex|gender|type|status|class|group)(of)?(patient|subject|donor)"
)
_KIND = re.compile(
    r".*(type|subgroup|cluster|stage|grade|histology|tissue|diagnosis|disease|pam50).*"
)
_LARGEST_SET, _NEIGHBOURS = 8, 16
_CLOSER = 0.5  # near-copies are at most half as far from each other as from any other sample
_BY_CHANCE = 0.001  # that a cohort has two samples so close, given how many ways its samples vary
_WIDESPREAD = 0.25  # of the samples
_EXACT = 1e-5
_FEWEST_FEATURES = 10
_BLOCK_ROWS = 500
_MOST_UNITS, _SHUFFLES, _LEVEL = 500, 199, 0.01


def keep_together(evidence: Evidence, may_group: bool) -> tuple[Cohort, list[Finding]]:
    """The cohort with donors and near-copies as groups, and what the user must know of them."""
    cohort, findings = evidence.cohort, []
    groups = np.arange(len(cohort.y)) if cohort.groups is None else cohort.groups
    notes = list(cohort.notes)
    if may_group and cohort.groups is None and (donor := _donor_column(cohort)):
        groups = _joined(groups, levels_of(cohort.annotations[donor])[1])
        notes = [note for note in notes if not note.startswith(f"Values of {donor!r} repeat")]
        notes.append(
            f"Samples that share {donor!r} are kept together in folds (--groups none parts them)."
        )
    sets, are_exact = near_copies(evidence.profiles, cohort.y)
    if sets := [rows for rows in sets if len(set(groups[rows])) > 1]:
        findings.append(_copies_finding(cohort, sets, are_exact, may_group))
        codes = np.full(len(groups), -1)
        for code, rows in enumerate(sets if may_group else ()):
            codes[rows] = code
        groups = _joined(groups, codes)
    if len(set(groups)) == len(groups if cohort.groups is None else set(cohort.groups)):
        return cohort, findings
    return replace(cohort, groups=groups, notes=notes), findings


def near_copies(profiles: Floats, y: Ints) -> tuple[list[Ints], bool]:
    """Small sets of samples that are far closer to each other than samples usually are.

    It also says whether all of them are exact copies. A set that makes up much of a class is that
    class or a subtype of it, and does not count.
    """
    if profiles.shape[1] < _FEWEST_FEATURES or len(y) < 4:
        return [], False
    neighbours, distances = nearest_neighbours(profiles, min(_NEIGHBOURS, len(y) - 1))
    counts = np.count_nonzero(distances < _EXACT, axis=1)
    exact, limit = counts.copy(), _closeness(distances)
    if profiles.shape[1] >= FEWEST_OF_AN_ASSAY:
        jumps = distances[:, :-1][:, : _LARGEST_SET - 1] < limit * distances[:, 1:_LARGEST_SET]
        counts = np.maximum(counts, (jumps * np.arange(1, jumps.shape[1] + 1)).max(axis=1))
    rows = np.arange(len(y))
    usual = np.median(distances[rows, np.minimum(counts, distances.shape[1] - 1)])
    sets = [frozenset([row, *neighbours[row, :count].tolist()]) for row, count in enumerate(counts)]
    if np.mean(counts > 0) < _WIDESPREAD:  # a lone pair is more likely to be two similar people
        limit = min(limit, _CLOSER / 2)
    found, class_sizes = [], np.bincount(y)
    for members in dict.fromkeys(each for each in sets if len(each) > 1):
        inside = np.array(sorted(members))
        if all(sets[row] == members for row in inside):
            is_close = distances[inside, len(inside) - 2].max() < limit * usual
            is_small = (
                np.bincount(y[inside], minlength=len(class_sizes)) <= np.maximum(1, class_sizes / 3)
            ).all()
            if (is_close and is_small) or (exact[inside] == counts[inside]).all():
                found.append(inside)
    # Copies within a set that was not accepted are still copies.
    taken = {row for each in found for row in each.tolist()}
    for row in np.flatnonzero(exact).tolist():
        if row not in taken:
            found.append(np.sort([row, *neighbours[row, : exact[row]]]))
            taken.update(found[-1].tolist())
    return found, all(exact[each].min() >= len(each) - 1 for each in found)


def nearest_neighbours(profiles: Floats, count: int) -> tuple[Ints, Floats]:
    """Each sample's nearest others, and their distances as one less the correlation."""
    unit = (profiles - profiles.mean(axis=1, keepdims=True)).astype(np.float32)
    unit /= np.maximum(np.linalg.norm(unit, axis=1, keepdims=True), 1e-30)
    neighbours, distances = np.empty((len(unit), count), np.int64), np.empty((len(unit), count))
    for top in range(0, len(unit), _BLOCK_ROWS):
        rows = np.arange(top, min(top + _BLOCK_ROWS, len(unit)))
        apart = 1 - unit[rows] @ unit.T
        apart[np.arange(len(rows)), rows] = np.inf
        nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, order, axis=1)
        distances[rows] = np.maximum(np.take_along_axis(apart, neighbours[rows], axis=1), 0)
    return neighbours, distances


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
            f"Samples that share {name!r} are of one class and resemble each other, so the "
            f"signature may recognise that and not the class. Give --groups {quote(name)} for an "
            "honest error.",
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
    rows, linked = np.arange(len(groups)), np.flatnonzero(codes >= 0)
    offset = len(groups) + groups.max() + 1
    edges = np.r_[rows, linked], np.r_[len(groups) + groups, offset + codes[linked]]
    size = offset + codes.max() + 1
    graph = coo_array((np.ones(len(edges[0])), edges), shape=(size, size))
    return connected_components(graph, directed=False)[1][: len(groups)].astype(np.int64)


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
        seen += " Some sets hold more than one class."
    if grouped:
        return Finding(f"{seen} Each set is kept together in the folds (--groups none parts them).")
    return Finding(
        f"{seen} Parted in the folds, they make the error too low. Leave out --groups none.",
        0.9,
        f"some samples are {what} of others",
        "--groups",
    )


def _nests(codes: Ints, cohort: Cohort) -> bool:
    """Whether values repeat, each within one class, and every class has several."""
    known = codes >= 0
    if known.mean() < 0.8:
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
    members = one_hot(y)
    values = values - members @ (members.T @ values / members.sum(axis=0)[:, None])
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
