"""What a finished study cost, and what a larger one with data and methods like it would."""

import csv
from pathlib import Path

import click

from mfe.study.jobs import MEMORY_MARK

PER_TRIAL = ("split", "initial", "eliminate")
PER_DATASET = ("data", "rank_all")


def read_benchmarks(study: Path) -> dict[str, list[dict[str, str]]]:
    """Per rule, each job's benchmark. Snakemake only samples memory, so the log's peak wins."""
    folder = study / "benchmarks"
    rules: dict[str, list[dict[str, str]]] = {}
    for file in sorted(folder.rglob("*.tsv")):
        rule = file.relative_to(folder).parts[0].removesuffix(".tsv")
        rows = csv.DictReader(file.read_text().splitlines(), delimiter="\t")
        log = (study / "logs" / file.relative_to(folder)).with_suffix(".log")
        peak = log.read_text(errors="replace").partition(MEMORY_MARK)[2] if log.exists() else ""
        rules.setdefault(rule, []).extend(row | {"max_rss": peak or row["max_rss"]} for row in rows)
    return rules


def _seconds(jobs: list[dict[str, str]]) -> float:
    return sum(float(job["s"]) for job in jobs)


def _peak_mb(jobs: list[dict[str, str]]) -> str:
    # Snakemake samples the memory, and has no figure for a job that was over too soon.
    peaks = [float(job["max_rss"]) for job in jobs if job["max_rss"][:1].isdigit()]
    return f"{max(peaks):.0f}" if peaks else "-"


@click.command(help=__doc__)
@click.argument("study", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--datasets", type=click.IntRange(1), default=100, show_default=True)
@click.option("--trials", type=click.IntRange(1), default=100, show_default=True)
def main(study: Path, datasets: int, trials: int) -> None:
    rules = read_benchmarks(study)
    if not all(rules.get(rule) for rule in ("data", *PER_TRIAL)):
        raise click.ClickException(f"{study}: no finished study. Name one, such as results/paper.")
    click.echo(f"{'rule':<10} {'jobs':>7} {'mean s':>8} {'peak MB':>8}")
    for rule, jobs in rules.items():
        click.echo(
            f"{rule:<10} {len(jobs):>7} {_seconds(jobs) / len(jobs):>8.2f} {_peak_mb(jobs):>8}"
        )

    # There is a split job per trial of a data set, and a data job per data set.
    by_trial = datasets * trials / len(rules["split"])
    by_dataset = datasets / len(rules["data"])
    growth = dict.fromkeys(PER_TRIAL, by_trial) | dict.fromkeys(PER_DATASET, by_dataset)
    count = sum(len(jobs) * growth.get(rule, 1) for rule, jobs in rules.items())
    hours = sum(_seconds(jobs) * growth.get(rule, 1) for rule, jobs in rules.items()) / 3600
    files = {
        file: by_trial if file.name.startswith("trial") else by_dataset
        for file in study.rglob("*")
        if file.is_file()
    }
    gigabytes = sum(file.stat().st_size * factor for file, factor in files.items()) / 1e9
    click.echo(
        f"\nEstimate for {datasets} data sets x {trials} trials: {count:,.0f} jobs, "
        f"{hours:,.1f} core-hours, {gigabytes:,.1f} GB in {sum(files.values()):,.0f} files."
    )


if __name__ == "__main__":
    main()
