import base64
import io
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image

from mfe.errors import MFEError
from mfe.study.report import overview, write_figures, write_report
from mfe.study.results import MethodInfo
from mfe.study.tables.study import group_runs
from mfe.study.tables.verdicts import judge
from tests.browser import opened
from tests.study.tables.studies import (
    level_study,
    make_dataset,
    make_run,
    make_study,
    random_study,
)

MARKUP = '<b>x</b>"&{{7*7}}'


class Page(HTMLParser):
    """A study's report, with its figures written first."""

    def __init__(self, study, folder):
        super().__init__()
        write_figures(study, folder / "figures")
        write_report(study, folder)
        self.folder, self.tags, self.parts = folder, [], []
        self.html = (folder / "report.html").read_text("utf-8")
        self.feed(self.html)
        self.text = " ".join(" ".join(self.parts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.parts.append(data)

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


@pytest.fixture(scope="module")
def ionosphere(tmp_path_factory):
    noise = np.linspace(-0.002, 0.002, 10)
    errors = {
        "mfeh-fr": 0.2 + noise,
        "mfe-lo": 0.3 - 2 * noise,
        "qp1": 0.1 - noise,
        "rfe": [0.2] * 10,
    }
    study = level_study(errors, make_dataset("ionosphere"))
    return Page(study, tmp_path_factory.mktemp("ionosphere"))


def test_verdicts_come_first_and_only_those_that_apply(ionosphere):
    text = ionosphere.text
    assert "on these data sets 2 supported, 1 contradicted and 0 inconclusive" in text
    assert "Holds: With few features, full retraining beats MFE-LO (Ionosphere); QP1 beats" in text
    assert "full retraining beats MFE-LO ✓✓ With few features, full retraining beats QP1 ✗✗" in text
    assert "1 to 12 features 0.200 0.100 +0.100 0/10 contradicted" in text
    assert "final 300" not in text
    assert "Refitted SVMs have the initial C." in text
    assert "Ionosphere better QP1 worse MFE-LO lower error: 1 of 3" in text
    assert "MFE-LO beats MFEh" not in text
    assert "optimistic estimate" in text
    assert ionosphere.values("id")[0] == "findings"


def test_page_ends_with_its_provenance(ionosphere):
    end = ionosphere.text.rpartition("Provenance")[2]
    assert all(fact in end for fact in ["seed: 7", "0123456789abcdef" * 4, "mfe 9.8.7"])


def test_page_holds_every_figure_and_fetches_nothing(ionosphere):
    sources = ionosphere.values("src")
    pngs = list(ionosphere.folder.glob("figures/*/*.png"))
    assert len(sources) == len(pngs) == 5
    assert all(path.with_suffix(".pdf").exists() for path in pngs)
    for source in sources:
        data = base64.b64decode(source.removeprefix("data:image/png;base64,"))
        assert np.asarray(Image.open(io.BytesIO(data)).convert("L")).std() > 10
    anchors = {f"#{name}" for name in ionosphere.values("id")}
    assert set(ionosphere.values("href")) <= anchors | {"data:,"}
    assert not re.search(r"<script [^>]*src|url\(|@import", ionosphere.html)


def test_one_trial_says_that_it_cannot_judge(tmp_path):
    errors = {"hbmfe-lo-er": [0.1], "hbmfe-lo-tr": [0.2], "rfe": [0.3]}
    page = Page(level_study(errors, make_dataset("mine", 1)), tmp_path)
    assert "0 better 0 worse 4 inconclusive One trial gives too few splits to judge" in page.text
    assert "Beats the F-test" not in page.text
    assert "its base method? Of 2 comparisons" in page.text
    assert "None of the paper's claims applies" in page.text


def test_own_data_with_markup_in_every_name(tmp_path):
    dataset = make_dataset(
        f"../{MARKUP}",
        feature_names=[f"gene{MARKUP}", "other"],
        class_names=(MARKUP, "b"),
        notes=[MARKUP],
        full_orders={MARKUP: np.array([1, 0])},
    )
    study = random_study([dataset], [MethodInfo(MARKUP, "qp1-er", {"keep": [MARKUP]})], name=MARKUP)
    page = Page(study, tmp_path / "study")
    assert "b" not in {tag for tag, _ in page.tags}
    assert f"Study: {MARKUP}" in page.text
    assert "Ranking fitted on all samples" in page.text
    assert f"Rank {MARKUP} 1 gene{MARKUP} (" in page.text
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_a_missing_figure_is_named_and_leaves_no_page(tmp_path):
    with pytest.raises(MFEError, match=r"test_error\.png: cannot read"):
        write_report(level_study({"rfe": [0.1]}), tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("width", [1200, 360])
def test_curves_can_be_read_and_switched(width, tmp_path):
    dataset = make_dataset(n_features=400)
    falling = np.linspace(0.1, 0.499, 400)
    errors = {"mfeh": falling, "mfe-slack": falling, MARKUP: 0.25}
    runs = [make_run(dataset, name, at, errors[name]) for name in errors for at in range(4)]
    Page(make_study([dataset], runs, ["mfeh", "mfe-slack", MethodInfo(MARKUP, "rfe")]), tmp_path)
    with opened(tmp_path / "report.html", width) as page:
        explorer = page.locator(".explorer")
        values, lines = explorer.locator(".number"), explorer.locator("polyline")
        assert values.all_inner_texts() == ["0.490", "0.490", "0.250"]
        assert MARKUP in explorer.inner_text()
        assert "coincides with MFE-Slack" in explorer.inner_text()
        widths = [float(line.get_attribute("stroke-width")) for line in lines.all()]
        assert widths[0] > widths[1] == widths[2]

        chart = explorer.get_by_role("img", name="Mean error")
        chart.hover(position={"x": chart.bounding_box()["width"] - 2, "y": 100})
        assert (explorer.locator("output").inner_text(), values.first.inner_text()) == (
            "400",
            "0.100",
        )
        explorer.get_by_role("checkbox").nth(1).uncheck()
        assert lines.count() == 2
        assert "coincides" not in explorer.inner_text()
        explorer.locator("select").select_option("refit_test_error")
        assert values.first.inner_text() == "0.050"


def test_a_finding_on_many_data_sets_counts_them():
    datasets = [
        make_dataset(f"s{n}", origin="paper", catalogue_name="ionosphere") for n in range(10)
    ]
    runs = [
        make_run(dataset, method, index, error + 0.001 * index * error)
        for dataset in datasets
        for method, error in {"qp1": 0.4 if dataset.name == "s3" else 0.1, "mfe-lo": 0.3}.items()
        for index in range(10)
    ]
    rows = overview.claim_rows(judge(group_runs(make_study(datasets, runs))))
    assert overview.main_findings(rows) == {
        "supported": ["QP1 beats MFE-LO (9 of 10 data sets)"],
        "contradicted": ["QP1 beats MFE-LO (s3)"],
    }
