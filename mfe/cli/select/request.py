"""What `mfe select` was asked to do, and the checks that need no data."""

from dataclasses import dataclass
from pathlib import Path

from mfe.data.reading import ReadOptions
from mfe.errors import MFEError
from mfe.selection.signature.settings import Settings


@dataclass(frozen=True)
class Request:
    file: str | None
    example: bool
    reading: ReadOptions
    settings: Settings
    keep: tuple[str, ...]
    permutations: int | None
    covariates: tuple[str, ...]
    batch: str | None
    jobs: int
    output: Path
    command: str

    def check(self) -> None:
        if (self.file is None) != self.example:
            raise MFEError("Give either a FILE or --example.")
        if not self.settings.chooses_size and self.settings.max_features:
            raise MFEError("--max-features applies only with --n-features auto or fewest.")
        if self.jobs == 0:
            raise MFEError("--jobs must be a number of cores, or -1 for all.")
