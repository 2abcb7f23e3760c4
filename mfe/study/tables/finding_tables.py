"""Findings as the rows of the claims and variants tables."""

import pandas as pd

from mfe.study.tables.display import Block, interval_text, p_text, signed
from mfe.study.tables.measures import MEASURES
from mfe.study.tables.verdicts import OF_THE_PAPER, Finding

COLUMNS = {
    "family": lambda finding: finding.comparison.family,
    "claim": lambda finding: finding.claim.id,
    "statement": lambda finding: finding.claim.statement,
    "dataset": lambda finding: finding.comparison.dataset.info.name,
    "method": lambda finding: finding.comparison.method.method.name,
    "other": lambda finding: finding.comparison.other.method.name,
    "verdict": lambda finding: finding.verdict,
    "direction": lambda finding: finding.direction,
    "difference": lambda finding: finding.difference,
    "ci_low": lambda finding: finding.interval[0],
    "ci_high": lambda finding: finding.interval[1],
    "p_value": lambda finding: finding.p_value,
    "p_holm": lambda finding: finding.p_holm,
    "method_mean": lambda finding: finding.method_mean,
    "other_mean": lambda finding: finding.other_mean,
    "n_splits": lambda finding: finding.n_splits,
    "splits_as_claimed": lambda finding: finding.splits_as_claimed,
    "measure": lambda finding: finding.claim.measure,
    "min_features": lambda finding: finding.sizes[0],
    "max_features": lambda finding: finding.sizes[1],
    "kind": lambda finding: finding.claim.kind,
    "margin": lambda finding: finding.claim.margin or None,
    "source": lambda finding: finding.claim.source,
    "note": lambda finding: finding.note,
    "verdict_this_data": lambda finding: finding.this_data.verdict,
    "ci_low_this_data": lambda finding: finding.this_data.interval[0],
    "ci_high_this_data": lambda finding: finding.this_data.interval[1],
    "p_value_this_data": lambda finding: finding.this_data.p_value,
    "p_holm_this_data": lambda finding: finding.this_data.p_holm,
    "difference_all_sizes": lambda finding: finding.all_sizes.difference,
    "verdict_all_sizes": lambda finding: finding.all_sizes.verdict,
    "verdict_this_data_all_sizes": lambda finding: finding.all_sizes.this_data.verdict,
}


def findings_frame(findings: list[Finding]) -> pd.DataFrame:
    return pd.DataFrame({name: list(map(value, findings)) for name, value in COLUMNS.items()})


def findings_block(findings: list[Finding]) -> Block:
    """The findings on one data set."""
    header = ["Claim", "Difference", "95% interval", "Holm p", "For new samples"]
    header += ["On this data set", "Direction"]
    label = findings[0].comparison.dataset.label
    return Block(label, header, list(map(_row, findings)), numeric=range(1, 4))


def numbers(finding: Finding) -> list[str]:
    """The difference, its interval and the adjusted p-value."""
    decimals = MEASURES[finding.claim.measure].decimals
    return [
        signed(finding.difference, decimals),
        interval_text(finding.interval, decimals),
        p_text(finding.p_holm),
    ]


def _row(finding: Finding) -> list[str]:
    verdicts = finding.verdict, finding.this_data.verdict
    return [_sentence(finding), *numbers(finding), *verdicts, finding.direction]


def _sentence(finding: Finding) -> str:
    comparison, statement = finding.comparison, finding.claim.statement
    if comparison.family in OF_THE_PAPER:
        return statement
    if comparison.family == "beside":
        return f"{statement}, with {comparison.method.label} in its place"
    predicate = statement[0].lower() + statement[1:]
    predicate = predicate.replace("its base method", comparison.other.label)
    return f"{comparison.method.label} {predicate}"
