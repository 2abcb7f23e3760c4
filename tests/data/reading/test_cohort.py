import pytest

from mfe.data.reading import ReadOptions, read_cohort
from mfe.data.reading.options import Needs
from mfe.errors import MFEError

TABLE = """sample,class,site,scanner,g1,g2
s1,b,x,7,1.5,2.5
s2,a,x,7,0.5,3.5
s3,c,y,9,1.1,2.2
s4,a,y,9,0.2,3.1
s5,b,x,7,1.7,2.6
s6,c,y,7,0.9,3.3
"""
SIGNATURE = Needs(features=frozenset({"g1", "g2"}), classes=("a", "b"))


@pytest.fixture
def read(tmp_path):
    def read(text, needs=None, **options):
        (tmp_path / "t.csv").write_text(text)
        return read_cohort(tmp_path / "t.csv", ReadOptions(**options), needs or Needs())

    return read


def test_any_number_of_classes_with_ids_and_annotation(read):
    cohort = read(TABLE)
    assert (cohort.class_names, cohort.y.tolist()) == (["a", "b", "c"], [1, 0, 2, 0, 1, 2])
    assert cohort.annotations["site"] == list("xxyyxy")
    assert "class" not in cohort.annotations
    pair = read(TABLE, classes=("c", "a"))
    assert (pair.class_names, pair.sample_names) == (["c", "a"], ["s2", "s3", "s4", "s6"])
    assert pair.annotations["site"] == list("xyyy")
    assert read(TABLE, classes=("c", "a", "b")).class_names == ["c", "a", "b"]
    assert read(TABLE, positive="b").class_names == ["rest", "b"]


def test_the_batch_is_never_a_feature(read):
    assert read(TABLE).feature_names == ["scanner", "g1", "g2"]
    cohort = read(TABLE, Needs(batch="Scanner"))
    assert (cohort.feature_names, cohort.annotations["Scanner"]) == (["g1", "g2"], list("779977"))
    with pytest.raises(MFEError, match="--batch 'lab' was not found"):
        read(TABLE, Needs(batch="lab"))


@pytest.mark.parametrize(
    "text",
    [
        "sample,g2,g1\nnew,2.5,1.5\n",
        "gene,new\ng2,2.5\ng1,1.5\n",
        "probe,symbol,new\n1_at,g2,2.5\n2_at,g1,1.5\n",
    ],
)
def test_one_sample_to_predict_needs_no_label(read, text):
    cohort = read(text, SIGNATURE)
    assert (cohort.sample_names, cohort.y.tolist()) == (["new"], [-1])
    assert (cohort.feature_names, cohort.X.tolist()) == (["g2", "g1"], [[2.5, 1.5]])


@pytest.mark.parametrize(
    "text", ["gene,sample\ng2,2.5\ng1,1.5\n", "g2,2.5\ng1,1.5\n", "x\ng2,2.5\ng1,1.5\n"]
)
def test_one_sample_to_predict_needs_no_name(read, text):
    cohort = read(text, SIGNATURE)
    assert (cohort.feature_names, cohort.X.tolist()) == (["g2", "g1"], [[2.5, 1.5]])


def test_labels_of_samples_to_predict(read):
    assert read(TABLE.replace(",c,", ",A,"), SIGNATURE).y.tolist() == [1, 0, 0, 0, 1, 0]
    assert read(TABLE, SIGNATURE, label="class").y.tolist() == [1, 0, -1, 0, 1, -1]
    with pytest.raises(MFEError, match="the signature's classes are a, b"):
        read(TABLE, SIGNATURE, label="site")


@pytest.mark.parametrize(
    ("titles", "entries", "expected"),
    [
        ("Description", ["a kinase", "na", "g3"], ["a kinase", ""]),
        ("Description,Gene Symbol", ["a kinase,AKT1", "none,", "x,MYC"], ["AKT1", "MYC"]),
        ("Chr", ["X", "Y", "Y"], []),
    ],
)
def test_descriptions_follow_their_features(read, titles, entries, expected):
    values = ["1,2,3,5", "NA,NA,NA,NA", "4,3,2,0"]
    rows = [f"g{n + 1},{entries[n]},{values[n]}\n" for n in range(3)]
    labels = f"class,{',' * titles.count(',')},a,a,b,b\n"
    assert read(f"gene,{titles},s1,s2,s3,s4\n{labels}{''.join(rows)}").descriptions == expected
