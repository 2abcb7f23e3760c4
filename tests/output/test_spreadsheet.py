import csv
import io

import numpy as np
import pytest

from mfe.output.spreadsheet import csv_text, safe_entry


@pytest.mark.parametrize("text", ["=A1", "+A1", "-2+3", "@SUM(A1)", "  =A1", "\tx", "\rx"])
def test_formulas_are_defused(text):
    assert safe_entry(text) == "'" + text


@pytest.mark.parametrize("text", ["", "TP53", "a=b", "HLA-A", "-1", "+1", "-2.5e-3"])
def test_names_and_numbers_are_left_alone(text):
    assert safe_entry(text) == text


def test_csv_reads_back():
    text = csv_text(["=h", "n"], [['a,"b"\rc', np.float64(-0.5)], [None, float("nan")]])
    rows = list(csv.reader(io.StringIO(text, newline="")))
    assert rows == [["'=h", "n"], ['a,"b"\rc', "-0.5"], ["", ""]]
