"""The findings, arranged for the top of the page."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from mfe.study.results import VERDICTS
from mfe.study.tables.claims import Claim, declared_claims
from mfe.study.tables.verdicts import OF_THE_PAPER, Finding, by_dataset

_MOST_NAMED = 8  # data sets in a sentence


@dataclass(frozen=True)
class ClaimRow:
    """A claim of the paper with its finding on each data set, by name."""

    claim: Claim
    substitute: str  # the method tested in place of the paper's, if any
    findings: dict[str, Finding]
    is_added: bool = False  # declared after the first results


@dataclass(frozen=True)
class Tally:
    """How the findings of some comparisons came out."""

    findings: list[Finding]

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(finding.verdict for finding in self.findings)
        return {verdict: counted[verdict] for verdict in VERDICTS}

    @property
    def this_data(self) -> "Tally":
        return Tally([finding.this_data for finding in self.findings])

    @property
    def span(self) -> str:
        """The sizes that the measures cover, in words."""
        cut = {f.sizes[1] for f in self.findings if f.sizes[1] < f.comparison.dataset.n_features}
        if not cut:
            return "all sizes"
        has_small = any(each.comparison.dataset.n_features < max(cut) for each in self.findings)
        return f"the final {max(cut)} features" + (" (all, in a smaller set)" if has_small else "")

    @property
    def too_few_splits(self) -> bool:
        return not any(finding.was_tested for finding in self.findings)

    def methods(self, verdict: str) -> list[str]:
        return [each.comparison.method.label for each in self.findings if each.verdict == verdict]


@dataclass(frozen=True)
class QuestionTable:
    """Questions put to many methods: per data set, its label and a tally for each question."""

    total: Tally
    questions: list[Claim]
    rows: list[tuple[str, list[Tally]]]


def of_family(findings: list[Finding], *families: str) -> list[Finding]:
    return [finding for finding in findings if finding.comparison.family in families]


def claim_rows(findings: list[Finding]) -> list[ClaimRow]:
    """A row per claim in the declared order, each followed by the same with our substitute."""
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
    for family in ("added", "cost"):
        claims = (claim for claim in declared_claims()[family] if grouped[claim.id, family])
        rows += [ClaimRow(claim, "", grouped[claim.id, family], is_added=True) for claim in claims]
    return rows


def main_findings(rows: list[ClaimRow]) -> dict[str, list[str]]:
    """Per verdict on these data sets, the claims that got it, each with where it did."""
    found: dict[str, list[str]] = {"supported": [], "contradicted": []}
    for row in (row for row in rows if not row.substitute):
        for verdict, sentences in found.items():
            each = [each for each in row.findings.values() if each.this_data.verdict == verdict]
            where = ", ".join(finding.comparison.dataset.label for finding in each)
            if len(each) > _MOST_NAMED:
                where = f"{len(each)} of {len(row.findings)} data sets"
            if each:
                sentences.append(f"{row.claim.statement} ({where})")
    return found


def claim_columns(findings: list[Finding]) -> dict[str, str]:
    """The name and label of each data set on which a claim of the paper was tested."""
    groups = by_dataset(of_family(findings, "beside", *OF_THE_PAPER))
    return {name: group[0].comparison.dataset.label for name, group in groups.items()}


def question_table(findings: list[Finding], family: str) -> QuestionTable:
    members = of_family(findings, family)
    asked = {finding.claim for finding in members}
    questions = [claim for claim in declared_claims()[family] if claim in asked]
    rows = [
        (
            group[0].comparison.dataset.label,
            [Tally([each for each in group if each.claim == claim]) for claim in questions],
        )
        for group in by_dataset(members).values()
    ]
    return QuestionTable(Tally(members), questions, rows)
