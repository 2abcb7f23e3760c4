"""How good mfe's short lists are, against the usual tools on the same splits."""

import warnings
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from sklearn.preprocessing import StandardScaler

from benchmarks.labelled_sets import (
    labelled_sets,
    on_every_split,
    percent_wrong,
    with_standard_error,
)
from benchmarks.measuring import print_table
from benchmarks.peers import PEERS, SIZES, classifiers
from mfe import SignatureClassifier
from mfe.arrays import Bools, Floats, Ints
from mfe.selection.outcomes.classes import Classes
from mfe.selection.signature.procedure import SignatureProcedure
from mfe.selection.signature.settings import Settings

N_SPLITS = 12
OVERLAP_AT = 20


@dataclass(frozen=True)
class Split:
    errors: dict[str, dict[str, list[float]]]  # per tool, classifier and size
    lists: dict[str, set[int]]
    auto_size: int
    auto_error: float


def report() -> None:
    sets = labelled_sets()
    results = on_every_split(_split, sets, N_SPLITS)
    is_binary = np.array([y.max() == 1 for _, y in sets.values()])
    rows = []
    for title, among in (("Two classes", is_binary), ("More classes", ~is_binary)):
        if chosen := [each for each, is_in in zip(results, among, strict=True) if is_in]:
            _print_comparison(f"{title}, {len(chosen)} sets", chosen)
            rows.append(_auto_row(title, chosen))
    header = ["Sets", "Median size", "Error", "Best fixed size", "Its error", "Difference"]
    print_table('n_features="auto"', header, [*rows, _auto_row("All", results)])


def _split(X: Floats, y: Ints, test: Bools) -> Split:
    train = ~test
    # One ranking serves every size; SignatureClassifier would redo it for each.
    procedure = SignatureProcedure(Settings(), X.shape, tuple(SIZES))
    outcome = Classes.of(y)
    ranking, scores = procedure.fit(X, test, outcome.subset(train), outcome.covariates)
    errors = {"mfe": {"its own": [percent_wrong(each.argmax(1), y[test]) for each in scores]}}
    lists = {"mfe": set(ranking.order[:OVERLAP_AT].tolist())}
    values = ranking.scale.apply(X)
    Z = StandardScaler().fit(values[train]).transform(values)
    with warnings.catch_warnings(action="ignore"):  # of constant features and slow convergence
        for peer, select in PEERS.items():
            chosen, errors[peer] = select(Z[train], y[train]), {}
            lists[peer] = set(chosen[SIZES.index(OVERLAP_AT)].tolist())
            for columns in chosen:
                for name, model in classifiers(peer, len(columns), y.max() + 1).items():
                    predicted = model.fit(Z[train][:, columns], y[train]).predict(
                        Z[test][:, columns]
                    )
                    errors[peer].setdefault(name, []).append(percent_wrong(predicted, y[test]))
    auto = SignatureClassifier("auto").fit(X[train], y[train])
    return Split(errors, lists, auto.n_features_, percent_wrong(auto.predict(X[test]), y[test]))


def _errors(results: list[list[Split]], tool: str, classifier: str = "its own") -> Floats:
    """Per set and size."""
    return np.mean([[split.errors[tool][classifier] for split in each] for each in results], axis=1)


def _print_comparison(title: str, results: list[list[Split]]) -> None:
    ours, rows = _errors(results, "mfe").mean(axis=1), []
    for tool, tried in results[0][0].errors.items():
        best = min(tried, key=lambda name: _errors(results, tool, name).mean())
        errors = _errors(results, tool, best)
        pairs = [pair for each in results for pair in combinations(each, 2)]
        overlap = np.mean([len(one.lists[tool] & other.lists[tool]) for one, other in pairs])
        rows.append(
            [
                f"{tool} ({best})" if len(tried) > 1 else tool,
                *(f"{error:.1f}" for error in [*errors.mean(axis=0), errors.mean()]),
                "" if tool == "mfe" else with_standard_error(errors.mean(axis=1) - ours),
                f"{overlap / OVERLAP_AT:.2f}",
            ]
        )
    print_table(title, ["Tool", *map(str, SIZES), "Mean", "Against mfe", "Overlap"], rows)


def _auto_row(title: str, results: list[list[Split]]) -> list[str]:
    fixed = _errors(results, "mfe")
    best = fixed.mean(axis=0).argmin()
    auto = np.mean([[split.auto_error for split in each] for each in results], axis=1)
    median = np.median([split.auto_size for each in results for split in each])
    figures = f"{median:g}", f"{auto.mean():.1f}", f"{SIZES[best]}", f"{fixed[:, best].mean():.1f}"
    return [title, *figures, with_standard_error(auto - fixed[:, best])]
