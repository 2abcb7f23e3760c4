import bz2
import gzip

import pytest

from mfe.data.formats.libsvm import parse_libsvm
from mfe.errors import MFEError


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_parse_libsvm(pack):
    X, labels = parse_libsvm(pack(b"# c\r\n+1 qid:4 3:-.5 1:2e1 # c\r\n\r\n-1\r\n"), "f", 4)
    assert (X.tolist(), labels.tolist()) == ([[20, 0, -0.5, 0], [0, 0, 0, 0]], [1, -1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1:1\n-1 1:x\n", "line 2: '1:x' is not an index:value pair"),
        ("1 1:1\n-1 1:2 2:", "line 2: '2:' is not"),
        ("1 1:1\n1:2\n", "line 2: '1:2' is not a label"),
        ("1 1:1 1:2\n", "index 1 occurs twice"),
        ("1 1:1\n-1 2:nan\n", "line 2, feature 2"),
        ("1 1:1 2:1\n1 1:1 2:1\n-1 1:1", "cut off"),
        ("1 1:1\n-1 2000000000:1\n", "2,000,000,000 features are past the limit"),
        ("1 1:1\n" * 20_001, "20,001 samples"),
        ("1 2000000:1\n" * 126, "252,000,000 entries"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_libsvm(text, message):
    with pytest.raises(MFEError, match=message):
        parse_libsvm(text.encode(), "f")


def test_libsvm_data_set(read, refusal):
    text = "2 0:1 2:3\n2 1:5\n4 2:7\n4 0:9\n"
    dataset = read(text, drop=("1",))
    assert dataset.X.tolist() == [[1, 3], [0, 0], [0, 7], [9, 0]]
    assert (dataset.feature_names, dataset.class_names) == (["0", "2"], ("2", "4"))
    assert "--groups does not apply" in refusal(text, groups="patient")
