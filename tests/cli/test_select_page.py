from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.browser import opened
from tests.cohorts import frame, logs

PAGE = Path("out/report.html")
NAMES = ["<script>alert(1)</script>", "$x^$", "=A1", "遺伝子", "long" * 40]


@pytest.mark.parametrize("width", [1200, 360])
def test_names_stay_text(select, width):
    X, y = logs((10, 10, 10), shift=4)
    table = frame(X, y, classes=("_<b>a</b>", "$b_$", "腫瘍"))
    table = table.rename(columns={f"g{column}": name for column, name in enumerate(NAMES)})
    result = select(table, f"--n-features 5 --keep '{','.join(NAMES)}'")
    assert "'=A1" in result.ranking.index
    for figure, wanted in (("heat_map", NAMES[:4]), ("roc", ["_<b>a</b>", "$b_$"])):
        text = "".join(ElementTree.parse(f"out/figures/{figure}.svg").getroot().itertext())
        assert all(name in text for name in wanted)
    with opened(PAGE, width) as page:
        assert sorted(page.locator("#features tbody th").all_inner_texts()) == sorted(NAMES)
        assert page.locator("img").count() == 8
        assert page.locator("b").count() == 0


def test_the_table_sorts_and_searches(select):
    chosen = select(frame(*logs()), "--n-features 12").ranking[:12]
    with opened(PAGE) as page:
        shown = page.locator("#features tbody tr:visible th")
        assert page.locator("#distrust").bounding_box()["y"] < 500
        assert shown.all_inner_texts() == chosen.index.tolist()
        ascending = chosen.sort_values("log2_fold_change").index.tolist()
        for expected in (ascending, ascending[::-1]):
            page.get_by_role("button", name="log2 fold change").click()
            assert shown.all_inner_texts() == expected
        page.get_by_role("searchbox").fill("G0")
        assert "g0" in shown.all_inner_texts()
        assert shown.count() < 4


def test_without_signal_no_feature_is_shown(select):
    select(frame(*logs((60, 60), shift=0)))
    with opened(PAGE, 360) as page:
        assert page.locator("h1").inner_text().startswith("No reliable signal")
        assert page.locator("#features tbody tr:visible").count() == 0
