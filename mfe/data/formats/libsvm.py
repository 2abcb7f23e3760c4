"""LIBSVM text: a label and index:value pairs on each line."""

import re
from collections.abc import Sequence

import numpy as np

from mfe.arrays import Floats
from mfe.data.grid.source import decode, decompress
from mfe.data.reading.limits import check_shape
from mfe.data.reading.options import Needs
from mfe.data.reading.samples import Samples
from mfe.errors import MFEError

_NUMBER = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
_LABEL = re.compile(_NUMBER)
_PAIRS = re.compile(rf"(?:[0-9]{{1,18}}+:(?:{_NUMBER}|[-+]?(?i:nan|inf(?:inity)?))(?:\s++|$))*+")


def parse_libsvm(data: bytes, name: str, n_features: int | None = None) -> tuple[Floats, Floats]:
    """The dense values and the labels of LIBSVM data, which may be packed."""
    X, labels, lines, first_index = _parse_text(
        decode(decompress(data, name), name, None, []), name, n_features
    )
    for row, column in np.argwhere(~np.isfinite(X))[:1]:
        raise MFEError(
            f"{name}, line {lines[row]}, feature {column + first_index}: "
            f"{X[row, column]} is not a finite number. Correct the value."
        )
    return X, labels


def read_libsvm(text: str, source: str, needs: Needs, notes: list[str]) -> Samples:
    wanted = [int(name) for name in needs.features if re.fullmatch(r"[0-9]{1,18}", name)]
    X, labels, lines, first_index = _parse_text(text, source, None, bool(needs.features), wanted)
    if first_index == 0:
        notes.append("The file counts features from 0, and so do their names.")
    if not np.isnan(labels).all():
        notes.append("Labels: the first number of each line.")
    return Samples(
        source,
        X,
        feature_names=[str(first_index + column) for column in range(X.shape[1])],
        labels=["" if np.isnan(label) else str(label) for label in labels],
        place=lambda row, column: f"{source}, line {lines[row]}, feature {first_index + column}",
    )


def _parse_text(
    text: str,
    source: str,
    n_features: int | None = None,
    to_predict: bool = False,
    wanted: Sequence[int] = (),
) -> tuple[Floats, Floats, list[int], int]:
    """The values, the labels, each sample's line and the index of the first feature (0 or 1).

    The `wanted` indices get a column even if no line has them, since the format omits zeros.
    """
    records = {
        number: content
        for number, line in enumerate(text.split("\n"), 1)
        if (content := line.partition("#")[0].strip())
    }
    check_shape(source, len(records), 1)
    parsed = [
        _parse_line(line, f"{source}, line {number}", to_predict)
        for number, line in records.items()
    ]
    indices = [pairs[:, 0] for _, pairs in parsed if len(pairs)]
    if not indices:
        raise MFEError(f"{source}: there are no index:value pairs. Check the file and --format.")
    counts = [len(pairs) for _, pairs in parsed]
    if not text.endswith("\n") and len(counts) > 2 and counts[-1] < min(counts[:-1]) == max(counts):
        raise MFEError(
            f"{source}, line {max(records)}: the file looks cut off, as its last line is short "
            "and has no line end. Copy it again, or add the line end if it is whole."
        )
    first_index = int(min(1, *(row.min() for row in indices), *wanted))
    width = int(max([*(row.max() for row in indices), *wanted])) + 1 - first_index
    if n_features is not None and width > n_features:
        raise MFEError(f"{source}: has {width} features, not {n_features}. Copy the file again.")
    width = n_features or width
    check_shape(source, len(parsed), width)
    X = np.zeros((len(parsed), width))
    for row, (_, pairs) in zip(X, parsed, strict=True):
        row[pairs[:, 0].astype(np.int64) - first_index] = pairs[:, 1]
    return X, np.array([label for label, _ in parsed]), list(records), first_index


def _parse_line(line: str, place: str, to_predict: bool) -> tuple[float, Floats]:
    label = line.split(maxsplit=1)[0]
    if to_predict and ":" in label:
        label = ""
    elif not _LABEL.fullmatch(label):
        raise MFEError(f"{place}: {label[:40]!r} is not a label. Start each line with a number.")
    body = re.sub(r"^qid:\d+\s*", "", line[len(label) :].lstrip())
    if not _PAIRS.fullmatch(body):
        wrong = next(token for token in body.split() if not _PAIRS.fullmatch(token))
        raise MFEError(
            f"{place}: {wrong[:40]!r} is not an index:value pair such as 3:0.5. "
            "Correct it, or copy the file again if it is cut off."
        )
    pairs = np.array(body.replace(":", " ").split(), dtype=float).reshape(-1, 2)
    ordered = np.sort(pairs[:, 0])
    for repeated in ordered[1:][np.diff(ordered) == 0][:1]:
        raise MFEError(f"{place}: index {repeated:.0f} occurs twice. Keep one of its values.")
    return float(label or "nan"), pairs
