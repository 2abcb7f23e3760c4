import io
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import yaml
from PIL import Image

from mfe.engine.methods import METHODS, Method
from mfe.output.theme import themed
from mfe.study.report import figures
from mfe.study.report.drawing import draw, figure_files
from mfe.study.report.panels import DPI, DotPanel, assign_styles
from mfe.study.report.processes import map_in_processes
from mfe.study.results import MethodInfo
from mfe.study.tables.study import group_runs
from mfe.study.tables.verdicts import judge
from tests.study.tables.studies import (
    level_study,
    make_dataset,
    make_run,
    make_study,
    random_study,
)

PAPER_SETS = ["colon", "duke", "leukemia", "splice", "ionosphere"]


def of_paper(study):
    datasets = group_runs(study)
    return dict(figures.figures_of_paper(datasets, judge(datasets), assign_styles(study.methods)))


def of_dataset(study):
    return dict(figures.figures_of_dataset(group_runs(study)[0], assign_styles(study.methods)))


def lines(panel):
    return {line.label: line for line in panel.lines}


def test_the_full_study_has_every_figure_with_a_caption_and_a_line_in_the_docs():
    datasets = [make_dataset(name, 700, planted=[0]) for name in PAPER_SETS]
    study = random_study(datasets, list(METHODS), n_splits=2)
    paper = of_paper(study)
    assert {int(name[3:5]) for name in paper if name != "claims"} == set(range(1, 13))
    assert [panel.lines[0].sizes[0] for panel in paper["fig07"]] == [300, 600, 300, 600]
    names = {*paper, *of_dataset(study), "critical_difference", "error_against_time"}
    assert names == set(figures.figure_captions())
    docs = (Path(__file__).parents[3] / "docs" / "report.md").read_text()
    assert [name for name in names if f"{name}`" not in docs] == []


def test_paper_figures_name_methods_that_exist():
    declared = yaml.safe_load(Path(figures.__file__).with_name("paper_figures.yaml").read_text())
    panels = [panel for figure in declared.values() for panel in figure["panels"]]
    assert {method for panel in panels for method in panel["methods"]} <= set(METHODS)


def test_curves_show_the_means_the_sd_and_the_majority_error():
    paper = of_paper(level_study({"mfe-lo": [0.1, 0.3], "mfeh": [0.3, 0.3]}))
    test, train = map(lines, paper["fig01"][:2])
    assert {label: line.values[0] for label, line in test.items()} == pytest.approx(
        {"MFEh": 0.3, "MFE-LO": 0.2, "Majority class": 0.4}
    )
    assert train["MFE-LO"].values == pytest.approx(0.05)
    low, high = lines(paper["fig02"][0])["MFE-LO"].band
    assert (low[0], high[0]) == pytest.approx((0.2 - 0.02**0.5, 0.2 + 0.02**0.5))
    assert paper["claims"].dots[0].value == pytest.approx(-0.1)


def test_winning_c_is_relative_to_each_splits_initial_c():
    dataset = make_dataset(n_features=3)
    runs = [
        make_run(dataset, "qp1-er", index, initial_C=C, C=C * np.array([1, 2.0**-30, 0.25]))
        for index, C in enumerate([0.5, 8.0])
    ]
    line = of_dataset(make_study([dataset], runs))["winning_c"][0].lines[0]
    assert (line.sizes.tolist(), line.values.tolist()) == ([2, 1], [-30, -2])


def test_many_methods_are_spread_over_panels_in_which_they_can_be_told_apart():
    variants = [MethodInfo(f"step {k}", "mfe-lo", {"step": k}) for k in range(2, 14)]
    study = random_study([make_dataset("mine")], [*METHODS, *variants])
    layouts = of_dataset(study)
    styles = {}
    for panel in [*layouts["test_error"], *layouts["variants"], *layouts["stability"]]:
        methods = [line for line in panel.lines if not line.style.is_reference]
        assert len(methods) <= 5
        assert all(styles.setdefault(line.label, line.style) == line.style for line in methods)
    assert len(set(styles.values())) == len(study.methods)
    assert all({"SVM-RFE", "F-test"} < set(lines(panel)) for panel in layouts["test_error"])


def test_no_panel_of_the_papers_study_uses_a_colour_twice():
    methods = [name for name, method in METHODS.items() if method.radius != "tr"]
    study = random_study([make_dataset(name) for name in PAPER_SETS], methods, n_splits=2)
    for layout in [*of_paper(study).values(), of_dataset(study)["test_error"]]:
        for panel in [] if isinstance(layout, DotPanel) else layout:
            styles = [line.style for line in panel.lines if not line.style.is_reference]
            assert all(first.colour != second.colour for first, second in combinations(styles, 2))


def test_a_new_method_needs_only_its_row(monkeypatch):
    monkeypatch.setitem(METHODS, "new", Method("New", "weight", "none", "Has no line of its own"))
    (panel, _) = of_dataset(random_study([make_dataset("colon")], ["new", "rfe"]))["test_error"]
    styles = {line.label: line.style for line in panel.lines}
    assert styles["New"].colour != styles["SVM-RFE"].colour


def test_names_are_drawn_as_they_are_written():
    names = ["_hidden", r"$\nonsense$ <b>", "long " * 40]
    methods = [MethodInfo(name, "qp1", {"step": 2}) for name in names]
    with themed():
        figure = draw(of_dataset(random_study([make_dataset("$x^$")], methods))["stability"])
        figure.draw_without_rendering()
        (axes,) = figure.axes
        legend = axes.get_legend()
        assert [text.get_text() for text in legend.get_texts()][:2] == names[:2]
        assert axes.get_title("left") == "$x^$"
        assert legend.get_window_extent().x1 <= figure.bbox.x1


def test_folder_names_are_safe_and_distinct():
    names = ["../x", "X", "x--2", "paper", "Légère étude", "癌", "$(rm)"]
    study = random_study([make_dataset(name) for name in names], ["rfe"], n_splits=1)
    expected = ["x", "x--2", "x-2", "paper--2", "legere-etude", "data", "rm"]
    assert figures.folder_names(group_runs(study)) == expected


def test_files_are_fit_for_print_and_the_same_every_time(monkeypatch):
    layout = of_dataset(level_study({"rfe": [0.1, 0.2]}))["stability"]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    files = figure_files(layout)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "2000000000")
    assert list(map_in_processes(figure_files, [layout] * 2, 2)) == [files] * 2
    assert b"/Type3" not in files[".pdf"]
    with themed():
        draw(layout).savefig(usual := io.BytesIO(), format="png", dpi=DPI)
    with Image.open(io.BytesIO(files[".png"])) as image, Image.open(usual) as expected:
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        np.testing.assert_array_equal(image.convert("RGBA"), expected)
