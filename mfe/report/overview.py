"""The findings, arranged for the top of the page."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from mfe.aggregate.claims import Claim, declared_claims
from mfe.aggregate.finding_tables import by_dataset
from mfe.aggregate.verdicts import VERDICTS, Finding


@dataclass(frozen=True)
class ClaimRow:
    """A claim of the paper with its finding on each data set, by name."""

    claim: Claim
    stand_in: str  # the method tested in place of the paper's, if any
    findings: dict[str, Finding]


@dataclass(frozen=True)
class Tally:
    """How the findings of some comparisons came out."""

    findings: list[Finding]

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(finding.verdict for finding in self.findings)
        return {verdict: counted[verdict] for verdict in VERDICTS}

    @property
    def leaning(self) -> Counter[str]:
        """The directions of the inconclusive ones."""
        return Counter(each.direction for each in self.findings if each.verdict == "inconclusive")

    @property
    def too_few_splits(self) -> bool:
        return not any(finding.was_tested for finding in self.findings)

    def methods(self, verdict: str) -> list[str]:
        return [each.comparison.method.label for each in self.findings if each.verdict == verdict]


def of_family(findings: list[Finding], *families: str) -> list[Finding]:
    return [finding for finding in findings if finding.comparison.family in families]


def claim_rows(findings: list[Finding]) -> list[ClaimRow]:
    """In the declared order, each claim followed by the same with our stand-in."""
    grouped: dict[tuple[str, str], dict[str, Finding]] = defaultdict(dict)
    for each in findings:
        grouped[each.claim.id, each.comparison.family][each.comparison.dataset.info.name] = each
    rows = []
    for claim in declared_claims()["paper"]:
        if published := grouped[claim.id, "paper"]:
            rows.append(ClaimRow(claim, "", published))
        if beside := grouped[claim.id, "beside"]:
            rows.append(
                ClaimRow(claim, next(iter(beside.values())).comparison.method.label, beside)
            )
    return rows


def claim_columns(findings: list[Finding]) -> dict[str, str]:
    """The name and label of each data set on which a claim of the paper was tested."""
    groups = by_dataset(of_family(findings, "paper", "beside"))
    return {name: group[0].comparison.dataset.label for name, group in groups.items()}


def baseline_rows(findings: list[Finding]) -> list[tuple[str, dict[str, Tally]]]:
    """Per data set, its label and a tally for each baseline question that was asked on it."""
    rows = []
    for group in by_dataset(of_family(findings, "baseline")).values():
        tallies: dict[str, Tally] = defaultdict(lambda: Tally([]))
        for finding in group:
            tallies[finding.claim.id].findings.append(finding)
        rows.append((group[0].comparison.dataset.label, dict(tallies)))
    return rows
