import bz2
import gzip
import subprocess
import sys

import pytest

from mfe.data.reading import read_dataset
from mfe.errors import MFEError
from tests.data.writers import matlab, workbook


def test_truncated_files(study, as_text, refusal):
    text = as_text(study.wide).encode()
    for data in (
        gzip.compress(text),
        bz2.compress(text),
        workbook(values=study.wide),
        matlab(Y=study.y, X=study.X),
    ):
        assert "truncated" in refusal(data[:-40])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"class,g\n", "no rows of data"),
        (b"MATLAB 7.3 MAT-file", "truncated"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (b"\x80\x04\x95", "pickles are not read"),
        (b"<!DOCTYPE html>", "web page"),
        ("4 2 1\n# a b\n0 0 1 1\n", "--labels"),
    ],
)
def test_files_that_hold_no_data_set(refusal, content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    "option", ["format", "orientation", "impute", "decimal", "delimiter", "tool", "zeros"]
)
def test_unknown_option_values(study, refusal, option):
    assert f"--{option} 'other' is unknown" in refusal(study.wide, **{option: "other"})


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(MFEError, match="folder"):
        read_dataset(tmp_path)
    with pytest.raises(MFEError, match="cannot be read"):
        read_dataset(tmp_path / "absent.csv")


def test_content_beats_the_extension(study, write, check):
    check(read_dataset(write(study.wide, "data.xlsx")))
    check(read_dataset(write(workbook(values=study.wide), "data.csv")))


def test_import_is_cheap():
    heavy = {"pandas", "scipy", "python_calamine", "rdata", "h5py", "pyarrow"}
    code = f"import sys, mfe.data.reading.read; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
