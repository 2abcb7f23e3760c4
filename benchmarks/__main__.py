"""`python -m benchmarks [SECTION ...]` prints the tables of docs/performance.md and accuracy.md."""

import argparse
import os
from functools import partial

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"  # before numpy loads, and for the processes that this one starts


def main() -> None:
    from benchmarks import (
        against_rfe,
        artefacts,
        block_steps,
        cohorts,
        coverage,
        job_graph,
        leaderboard,
        measuring,
        outcome_coverage,
        qp1_solvers,
        reading,
        scales,
        scaling,
        selection,
        start_up,
        study,
        survival_speed,
    )

    sections = {
        "select": selection.report,
        "shuffles": selection.report_shuffles,
        "counts": selection.report_counts,
        "rfe": against_rfe.report,
        "scale": scaling.report_large,
        "threads": scaling.report_threads,
        "growth": scaling.report_growth,
        "solvers": qp1_solvers.report,
        "reading": reading.report,
        "start-up": start_up.report,
    }
    default = list(sections)
    sections |= {
        "samples": selection.report_many_samples,
        "study": study.report,
        "demo": partial(study.report_against_earlier, "demo", rounds=3),
        "paper": partial(study.report_against_earlier, "paper"),
        "queue": job_graph.report,
        "accuracy": leaderboard.report,
        "scales": scales.report,
        "artefacts": artefacts.report,
        "verdicts": artefacts.report_verdicts,
        "cohorts": cohorts.report,
        "steps": block_steps.report,
        "coverage": coverage.report,
        "outcome-coverage": outcome_coverage.report_coverage,
        "outcome-alarms": outcome_coverage.report_false_alarms,
        "survival": survival_speed.report,
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", help=f"any of {', '.join(sections)}; by default those of speed"
    )
    chosen = parser.parse_args().sections or default
    if unknown := [name for name in chosen if name not in sections]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(sections)}")
    print(measuring.machine())
    for name in chosen:
        sections[name]()


if __name__ == "__main__":
    main()
