"""What the user is told when a run ends, or cannot begin."""

import csv
import json
import math
import shlex
from collections import Counter, defaultdict
from pathlib import Path

from mfe.errors import MFEError
from mfe.study.jobs import ERROR_MARK
from mfe.study.planning.plan import DataPlan, Plan
from mfe.study.results import VERDICTS
from mfe.study.store.index import stored_stamp

_MOST_SHOWN = 10
RUNS_PER_BATCH = 4000  # what the cluster profiles keep in the queue
_QUESTIONS = {
    ("paper", "added"): ("The paper's claims about error", *VERDICTS),
    ("baseline",): ("Against SVM-RFE and the F-test", "better", "worse", "inconclusive"),
}
_TESTS = {"verdict_this_data": "on these data sets", "verdict": "for new samples"}


def check_unchanged(plan: Plan) -> None:
    """Refuse a finished study whose config, data or code differ from the plan's."""
    if stored_stamp(plan.study.folder) != plan.stamp:
        raise MFEError(
            f"{plan.study.folder} was computed from another config, data file or code, and "
            "this folder's .snakemake/ has no record of it to tell what is still valid. Run from "
            "the folder that it was first run from, choose another `name`, or add --forceall."
        )


def advice_on_size(plan: Plan) -> str:
    """A sentence that suggests --batches for a large unfinished study; otherwise nothing."""
    results = plan.results()
    if len(results) <= 2 * RUNS_PER_BATCH or Path(results[-1]).exists():
        return ""
    return (
        f"Planning {len(results):,} runs at once takes long. To begin sooner, use "
        f"`mfe run STUDY --batches {math.ceil(len(results) / RUNS_PER_BATCH)}`."
    )


def success_message(plan: Plan) -> str:
    """The last lines of a run that succeeded: the main findings, and where the report is."""
    folder = plan.study.folder.absolute()
    lines = [f"\nResults are in {folder}"]
    if (report := folder / "report.html").exists():
        lines += [*_findings(folder / "tables" / "claims.csv"), f"Open {report}"]
    return "\n".join(lines)


def _findings(table: Path) -> list[str]:
    """Lines that count the verdicts. They come from the table, as the results are slow to load."""
    rows = list(csv.DictReader(table.read_text("utf-8").splitlines())) if table.exists() else []
    lines = []
    for families, (title, *words) in _QUESTIONS.items():
        if tested := [row for row in rows if row["family"] in families and row["p_value"]]:
            lines.append(f"{title}, in {len(tested)} comparisons:")
            for column, where in _TESTS.items():
                counts = Counter(row.get(column) for row in tested)
                tallies = (
                    f"{counts[verdict]} {word}"
                    for verdict, word in zip(VERDICTS, words, strict=True)
                )
                lines.append(f"  {where}: {', '.join(tallies)}")
    return lines


def failure_message(plan: Plan, started: float) -> str:
    """The last lines of a failed run. They repeat the jobs' errors, which have scrolled away."""
    errors = _errors_in_logs(plan.study.folder / "logs", started)
    lines = [f"\nThe study {plan.study.name} is not complete."]
    for message, logs in list(errors.items())[:_MOST_SHOWN]:
        others = f" and {len(logs) - 1} more" if len(logs) > 1 else ""
        lines += ["", f"{ERROR_MARK}{message}", f"(log: {logs[0]}{others})"]
    lines += ["", "Finished jobs are kept, and the same command goes on from them."]
    complete = [data.spec.name for data in plan.datasets.values() if _is_complete(data, plan)]
    if len(complete) < len(plan.datasets):
        lines.append("No table is built from an incomplete set of results.")
        if (plan.study.folder / "tables").exists():
            lines.append("The tables and figures that are there come from an earlier run.")
        if complete:
            lines.append(f"For a report on the complete data sets, add: {_selection(complete)}")
    return "\n".join(lines) + "\n"


def _errors_in_logs(folder: Path, started: float) -> dict[str, list[Path]]:
    errors = defaultdict(list)
    for log in sorted(folder.rglob("*.log")):
        if log.stat().st_mtime >= started:
            text = log.read_text(encoding="utf-8", errors="replace")
            if message := f"\n{text}".partition(f"\n{ERROR_MARK}")[2].strip():
                errors[message].append(log)
    return errors


def _is_complete(data: DataPlan, plan: Plan) -> bool:
    files = data.work() + data.runs() + data.full_orders()
    return all((plan.study.folder / file).exists() for file in files)


def _selection(names: list[str]) -> str:
    words = [json.dumps(name, ensure_ascii=False) if "," in name else name for name in names]
    return "--config " + shlex.quote(f"datasets=[{','.join(words)}]")
