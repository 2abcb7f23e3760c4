"""The last steps for every format: choose the classes, check the values, name the features."""

from collections import Counter
from itertools import compress

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.data.cohort import UNLABELLED, WARNING, Cohort
from mfe.data.labels.classes import canonical, code_classes, code_known_classes
from mfe.data.reading.names import listing
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.reading.samples import Samples
from mfe.data.reading.values import checked_values, warn_of_names


def assemble(samples: Samples, options: ReadOptions, needs: Needs, notes: list[str]) -> Cohort:
    pools_rest = False
    if needs.features:
        y = code_known_classes(samples.labels, needs, options, samples.source, notes)
        class_names, rows = list(needs.classes), np.arange(len(y))
    else:
        _note_unlabelled(samples, notes)
        y, class_names, pools_rest = code_classes(
            samples.labels, options, samples.source, notes, needs.only_two
        )
        rows = np.flatnonzero(y != UNLABELLED)
    X, names = _features(samples, rows, options, needs, notes)
    ids = _numbered([_sample_name(samples, row) for row in rows.tolist()])
    annotations = {name: [each[row] for row in rows] for name, each in samples.annotations.items()}
    groups = _group_codes(samples, rows)
    return Cohort(X, names, ids, y[rows], class_names, groups, annotations, notes, pools_rest)


def _sample_name(samples: Samples, row: int) -> str:
    return (samples.ids and samples.ids[row]) or str(row + 1)


def _note_unlabelled(samples: Samples, notes: list[str]) -> None:
    names = [_sample_name(samples, row) for row, label in enumerate(samples.labels) if not label]
    if names:
        start = f"{WARNING}most samples are" if 2 * len(names) > len(samples.labels) else "Samples"
        notes.append(f"{start} left out (no label): {listing(names, 30)}.")


def _features(
    samples: Samples, rows: Ints, options: ReadOptions, needs: Needs, notes: list[str]
) -> tuple[Floats, list[str]]:
    X, kept = checked_values(samples, rows, options, needs, notes)
    names = _numbered(samples.feature_names)
    if names is not samples.feature_names:
        repeated = listing(name for name, n in Counter(samples.feature_names).items() if n > 1)
        notes.append(f"Repeated feature names were numbered (2), (3) and so on: {repeated}.")
    warn_of_names(samples.feature_names, samples.ids or [], notes)
    if not kept.all():
        notes.append(f"Features left out (no values): {listing(compress(names, ~kept))}.")
    return X, list(compress(names, kept.tolist()))


def _group_codes(samples: Samples, rows: Ints) -> Ints | None:
    """Codes follow first appearance, so that respelling the groups changes no split."""
    if samples.groups is None:
        return None
    codes: dict[str | int, int] = {}
    keys = [canonical(samples.groups[row]) or row for row in rows.tolist()]
    return np.array([codes.setdefault(key, len(codes)) for key in keys], dtype=np.int64)


def _numbered(names: list[str]) -> list[str]:
    """The second TP53 becomes "TP53 (2)"."""
    used = set(names)
    if len(used) == len(names):
        return names
    copies: Counter[str] = Counter()
    distinct = []
    for name in names:
        copies[name] += 1
        while copies[name] > 1 and f"{name} ({copies[name]})" in used:
            copies[name] += 1
        distinct.append(name if copies[name] == 1 else f"{name} ({copies[name]})")
    return distinct
