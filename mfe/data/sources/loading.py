"""From a name in the catalogue to verified values."""

import hashlib
import os
import warnings
from pathlib import Path

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.data.cohort import Cohort, Dataset
from mfe.data.formats.libsvm import parse_libsvm
from mfe.data.locations import workflow_root
from mfe.data.sources import places
from mfe.data.sources.catalogue import Entry, find_entry
from mfe.data.sources.synthetic import generate
from mfe.errors import MFEError
from mfe.output.files import atomic_writer


def fetch(name: str, mirror: str | Path | None = None, cache: str | Path | None = None) -> Dataset:
    """A data set of the catalogue, verified by its values.

    Parameters
    ----------
    name : "colon", "duke", "leukemia", "splice", "ionosphere" or "synthetic".
    mirror : a folder or URL to use in place of the LIBSVM site. Default: ``MFE_DATA_MIRROR``.
    cache : the folder that keeps the files. Default: ``MFE_DATA_CACHE``, or the user's cache.
    """
    return Dataset.of(fetch_cohort(name, mirror, cache))


def fetch_cohort(
    name: str, mirror: str | Path | None = None, cache: str | Path | None = None
) -> Cohort:
    """The cohort behind `fetch`."""
    entry = find_entry(name)
    if entry.recipe:
        X, y, _ = _generate(entry)
    elif entry.bundled:
        file = workflow_root() / "resources" / "data" / entry.bundled
        X, y = parse_libsvm(places.read(file), str(file), entry.n_features)
    else:
        source, folder = places.upstream(mirror), places.cache_folder(cache)
        parts = [_obtain(entry, part, source, folder) for part in entry.files]
        X, y = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    verify(X, y, entry.digest, f"The data set {name}")
    prefix = "gene" if entry.recipe else ""
    features = [f"{prefix}{column + 1}" for column in range(X.shape[1])]
    samples = [str(row + 1) for row in range(len(y))]
    return Cohort(X, features, samples, (y > 0).astype(np.int64), list(entry.class_names))


def planted_features(name: str) -> list[int]:
    """The columns that were made informative; none for real data."""
    entry = find_entry(name)
    return _generate(entry)[2].tolist() if entry.recipe else []


def _generate(entry: Entry) -> tuple[Floats, Floats, Ints]:
    return generate(entry.n_samples, entry.n_features, **entry.recipe)


def _obtain(entry: Entry, name: str, source: places.Place, cache: Path) -> tuple[Floats, Floats]:
    """The values of one file: from the cache if its copy is sound, or else from the source."""
    cached = places.locate(cache, name)
    candidates = [cached] if os.path.exists(cached) else []
    causes = []
    for file in [*candidates, places.locate(source, name)]:
        try:
            content = places.read(file)
            X, y = parse_libsvm(content, places.shown(file), entry.n_features)
            verify(X, y, entry.files[name], places.shown(file))
        except MFEError as error:
            causes.append(str(error))
            continue
        if file != cached:
            _keep(content, cache / name)
        return X, y
    raise MFEError(_advice(entry, name, causes, cache))


def _keep(content: bytes, path: Path) -> None:
    try:
        with atomic_writer(path) as file:
            file.write(content)
    except MFEError as error:
        warnings.warn(f"{error} Going on without a cache; MFE_DATA_CACHE sets one.", stacklevel=5)


def _advice(entry: Entry, name: str, causes: list[str], cache: Path) -> str:
    return "\n".join(
        [
            f"Cannot get {name} for the data set {entry.name}.",
            *(f"  {cause}" for cause in causes),
            "On a machine with a network, download",
            *(f"  {places.LIBSVM_SITE}/{file}" for file in entry.files),
            f"into the folder {cache}",
            "or set MFE_DATA_MIRROR to a folder or URL that has the same file names.",
            "`make demo` and `mfe run demo` need no download.",
        ]
    )


def value_digest(X: Floats, y: Floats) -> str:
    """The SHA-256 of the labels (-1 or +1) and the values, rounded to six decimals."""
    # A user's data may hold NaN or huge values, whose cast would differ between processors.
    limit = 2.0**62
    with np.errstate(over="ignore"):
        millionths = np.rint(np.column_stack([y, X]) * 1e6)
    bounded = np.nan_to_num(np.clip(millionths, -limit, limit), nan=-2 * limit)
    return hashlib.sha256(bounded.astype("<i8").tobytes()).hexdigest()


def verify(X: Floats, y: Floats, digest: str, source: str) -> None:
    if value_digest(X, y) != digest:
        raise MFEError(f"{source}: its {len(y)} samples do not have the expected values.")
