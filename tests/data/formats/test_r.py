"""Files that R itself wrote, by saved/write.R."""

import lzma
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from mfe.data.reading import ReadOptions, limits, read_cohort
from mfe.data.reading.options import Needs
from mfe.errors import MFEError

SAVED = Path(__file__).parent / "saved"
COUNTS = np.arange(1.0, 19).reshape(6, 3)
CONTAINERS = ["summarized", "deseq", "sparse", "framed", "eset", "dgelist", "elist"]


def read(name, **options):
    return read_cohort(SAVED / name, ReadOptions(**options))


def check(cohort, X=COUNTS):
    np.testing.assert_array_equal(cohort.X, X)
    assert cohort.feature_names == ["g1", "g2", "g3"]
    assert cohort.sample_names == [f"s{number}" for number in range(1, 7)]
    assert [cohort.class_names[code] for code in cohort.y] == list("bababa")


@pytest.mark.parametrize("name", CONTAINERS)
def test_a_container_brings_its_sheet_and_its_symbols(name):
    check(found := read(f"{name}.rds"))
    assert found.annotations["age"] == ["31", "", "33", "34", "35", "36"]
    assert found.annotations["smoker"][:3] == ["TRUE", "FALSE", ""]
    assert found.descriptions == ["TP53", "", "IL-1é"]
    assert read(f"{name}.rds", names="symbol").feature_names == ["TP53", "g2", "IL-1é"]


@pytest.mark.parametrize(
    "name", ["frame.rds", "ascii.rds", "list.rds", "long.rds", "workspace.rda", "old.xls.gz"]
)
def test_plain_objects(name):
    check(read(name))


@pytest.mark.parametrize("sheet", ["samples.rds", "eset.rds", "workspace.rda"])
def test_an_r_file_serves_as_the_label_sheet(sheet):
    check(read("matrix.rds", labels=str(SAVED / sheet)))


def test_values_picks_an_assay_or_an_object():
    check(read("summarized.rds", values="tpm"), COUNTS / 2)
    with pytest.raises(MFEError, match=r"counts, logs\. Pick one with --values"):
        read("two.rda")
    check(read("two.rda", values="counts"))
    with pytest.raises(MFEError, match="Choose from counts, tpm"):
        read("summarized.rds", values="fpkm")


@pytest.mark.parametrize("name", ["matrix.rds", "eset.rds", "long.rds"])
def test_samples_to_predict(name):
    needs = Needs(features=frozenset({"g2", "g3"}), classes=("a", "b"))
    np.testing.assert_array_equal(read_cohort(SAVED / name, needs=needs).X, COUNTS)


def test_what_is_refused(monkeypatch):
    with pytest.raises(MFEError, match="holds no matrix, data frame"):
        read("function.rds")
    with pytest.raises(MFEError, match="2,000,000,000 entries are past the limit"):
        read("sequence.rds")
    monkeypatch.setattr(limits, "MAX_SAMPLES", 5)
    with pytest.raises(MFEError, match="6 samples are past the limit"):
        read("eset.rds")


@pytest.mark.parametrize("name", ["summarized", "frame", "list"])
def test_damage_is_read_or_refused_and_never_crashes(cohort, name):
    data, rng = lzma.decompress((SAVED / f"{name}.rds").read_bytes()), np.random.default_rng(0)
    for start in rng.integers(len(data) - 1, size=20):
        with pytest.raises(MFEError):
            cohort(data[:start])
        with suppress(MFEError):
            cohort(data[:start] + b"\x07" + data[start + 1 :])
