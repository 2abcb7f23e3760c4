"""What `mfe rank` was asked to do, and the checks that need no data."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mfe.cli.common.output import check_outputs
from mfe.data.reading import ReadOptions, input_files
from mfe.engine.settings import EliminationSettings, SVMSettings
from mfe.errors import MFEError

_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


@dataclass(frozen=True)
class Request:
    file: str
    reading: ReadOptions
    method: str
    svm: SVMSettings
    elimination: EliminationSettings
    keep: tuple[str, ...]
    scale: bool
    seed: int
    top: int | None
    output: Path | None
    estimate: bool
    plot: Path | None
    repeats: int
    max_features: int | None
    jobs: int

    @property
    def settings(self) -> dict[str, Any]:
        """As keywords of `mfe.eliminate`."""
        return asdict(self.svm) | asdict(self.elimination)

    def check(self) -> None:
        if not self.estimate and (self.repeats > 1 or self.max_features):
            raise MFEError("--repeats and --max-features apply only with --estimate.")
        if self.estimate and self.svm.folds < 3:
            raise MFEError("--estimate needs at least 3 --folds.")
        if self.seed >= 2**32:
            raise MFEError("--seed must be less than 2^32.")
        if self.jobs == 0:
            raise MFEError("--jobs must be a number of cores, or -1 for all.")
        if self.svm.gamma is not None and self.svm.kernel == "linear":
            raise MFEError("--gamma applies only with --kernel rbf or --kernel poly.")
        if self.svm.degree is not None and self.svm.kernel != "poly":
            raise MFEError("--degree applies only with --kernel poly.")
        if self.plot and self.plot.suffix.lower() not in _PLOT_SUFFIXES:
            raise MFEError(f"{self.plot}: --plot must end in {', '.join(_PLOT_SUFFIXES)}.")
        outputs = [path for path in (self.output, self.plot) if path]
        check_outputs(outputs, input_files(self.file, self.reading))
