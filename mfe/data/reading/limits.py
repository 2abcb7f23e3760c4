"""The largest input that is read. Readers check these before they allocate."""

from mfe.errors import MFEError

MAX_SAMPLES = 20_000  # the SVM holds a samples x samples matrix
MAX_FEATURES = 2_000_000
MAX_ENTRIES = 250_000_000
MAX_BYTES = 2_000_000_000
MAX_FILES = 500_000  # in a folder or an archive
# A table also has titles, ids and annotation, and its orientation is not known at first.
_TABLE_MARGIN = 1_000


def check_shape(source: str, samples: int, features: int) -> None:
    _check(source, samples, MAX_SAMPLES, "samples")
    _check(source, features, MAX_FEATURES, "features")
    check_entries(source, samples * features)


def check_table(source: str, rows: int, columns: int) -> None:
    _check(source, rows, MAX_FEATURES + _TABLE_MARGIN, "rows")
    _check(source, columns, MAX_FEATURES + _TABLE_MARGIN, "columns")
    check_entries(source, rows * columns)


def check_entries(source: str, count: int) -> None:
    _check(source, count, MAX_ENTRIES, "entries")


def check_files(source: str, count: int) -> None:
    _check(source, count, MAX_FILES, "files")


def check_bytes(source: str, size: int) -> None:
    _check(source, size, MAX_BYTES, "bytes unpacked")


def _check(source: str, count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise MFEError(
            f"{source}: {count:,} {unit} are past the limit of {limit:,}. "
            "Check the file and its --orientation, or make it smaller."
        )
