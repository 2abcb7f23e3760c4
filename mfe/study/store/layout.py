"""Where each file is in a study's folder. The fields are the workflow's wildcards."""

import re
import unicodedata

from mfe.study.store.checksums import text_checksum

INDEX = "store/study.json"
RUN = "store/cells/{dataset}/{method}/trial{trial}-split{split}.npz"
FULL_ORDER = "store/full-orders/{dataset}/{method}.npz"

COMPILED = "work/compiled"
DATA = "work/data/{dataset}.npz"
HALVES = "work/halves/{dataset}/trial{trial}.npz"
INITIAL = "work/initial/{dataset}/{svm}/trial{trial}-split{split}.npz"

SPLITS = (1, 2)


def as_ascii(name: str) -> str:
    """`name` without its accents, and without the characters that ASCII still lacks."""
    return unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()


def slug(name: str) -> str:
    """A form of `name` that is safe in a path, a wildcard and a scheduler's command line."""
    plain = re.sub(r"\W+", "-", as_ascii(name)).strip("-")
    if plain == name:
        return name
    return f"{plain}-{text_checksum(name)}".lstrip("-")


def run_paths(dataset: str, method: str, trials: int) -> list[str]:
    names = {"dataset": slug(dataset), "method": slug(method)}
    return [
        RUN.format(**names, trial=trial, split=split)
        for trial in range(1, trials + 1)
        for split in SPLITS
    ]


def full_order_path(dataset: str, method: str) -> str:
    return FULL_ORDER.format(dataset=slug(dataset), method=slug(method))
