"""Writing a study's tables as CSV, Markdown and LaTeX."""

from collections.abc import Iterable
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from mfe.output.files import atomic_writer, write_text
from mfe.output.spreadsheet import csv_line, csv_text
from mfe.study.results import StudyResults
from mfe.study.tables.display import Block, latex, markdown
from mfe.study.tables.elsewhere import elsewhere_table, judge_elsewhere
from mfe.study.tables.finding_tables import findings_block, findings_frame
from mfe.study.tables.leaderboard import leaderboards
from mfe.study.tables.leaderboard_tables import leaderboard_tables
from mfe.study.tables.study import group_runs
from mfe.study.tables.tables import TABLES, Part
from mfe.study.tables.verdicts import Finding, by_dataset, judge

SIGNIFICANT_DIGITS = 8
_OWN_TABLES = {"variant": "variants", "cost": "run_time_claims"}


def write_tables(results: StudyResults, folder: Path) -> None:
    """Write into `folder` every table that applies to the study; docs/report.md lists them."""
    datasets = group_runs(results)
    findings = judge(datasets)
    tables: dict[str, list[Finding]] = {"claims": []}
    for each in findings:
        tables.setdefault(_OWN_TABLES.get(each.comparison.family, "claims"), []).append(each)
    for name, members in tables.items():
        _write_findings(Path(folder, name), members)
    for name, table in TABLES.items():
        parts = filter(None, map(table, datasets))
        if first := next(parts, None):
            _write_parts(Path(folder, name), chain([first], parts))
    for name, whole in leaderboard_tables(leaderboards(results, datasets)):
        _write_parts(Path(folder, name), whole)
    if judged := judge_elsewhere(datasets):
        _write_parts(Path(folder, "claims_elsewhere"), [elsewhere_table(judged)])


@cache
def table_captions() -> dict[str, dict[str, str]]:
    return yaml.safe_load(Path(__file__).with_name("captions.yaml").read_text("utf-8"))


def _write_findings(stem: Path, findings: list[Finding]) -> None:
    _write_parts(stem, [Part(findings_frame(findings))])
    _write_blocks(stem, list(map(findings_block, by_dataset(findings).values())))


def _write_parts(stem: Path, parts: Iterable[Part]) -> None:
    """Write a table one data set at a time, so that a large one is never in memory whole."""
    blocks: list[Block] = []
    with atomic_writer(stem.with_suffix(".csv")) as file:
        for part in parts:
            text, header = _csv(part.data), csv_line(part.data.columns)
            file.write((text.removeprefix(header) if file.tell() else text).encode())
            blocks += part.blocks
    if blocks:
        _write_blocks(stem, blocks)


def _write_blocks(stem: Path, blocks: list[Block]) -> None:
    caption = table_captions()[stem.name]
    write_text(stem.with_suffix(".md"), markdown(caption["title"], caption["text"], blocks))
    write_text(stem.with_suffix(".tex"), latex(caption["title"], caption["text"], blocks))


def _csv(data: pd.DataFrame) -> str:
    columns = [_rounded(data[name]) for name in data]
    return csv_text(data.columns, zip(*columns, strict=True))


def _rounded(column: pd.Series) -> list[object]:
    if column.dtype.kind != "f":
        return column.tolist()
    # Errors take few distinct values. Their bits tell 0 from -0.
    bits, places = np.unique(column.to_numpy(float).view(np.int64), return_inverse=True)
    rounded = [float(f"{value:.{SIGNIFICANT_DIGITS}g}") for value in bits.view(float).tolist()]
    return np.array(rounded)[places].tolist()
