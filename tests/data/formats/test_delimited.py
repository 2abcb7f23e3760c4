import bz2
import gzip
import re

import numpy as np
import pytest

SAVED_AS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "tabs": lambda text: text.replace(",", "\t"),
    "aligned": lambda text: text.replace(",", "   "),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs, decimal commas": lambda text: text.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": lambda text: re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', text),
    "excel hint": lambda text: "sep=|\n" + text.replace(",", "|"),
    "titles": lambda text: "Study 7, second export\n\nby Anna,,,,\n" + text,
    "comments": lambda text: '# a, b, c, d, e\n# 5" wafer\n' + text + "# end\n",
    "commented header": lambda text: "#" + text,
    "blank rows": lambda text: text.replace("\n", "\n\n,,,,\n"),
    "trailing separators": lambda text: text.replace("\n", ",,\n"),
    "stray spaces": lambda text: text.replace(",", " , "),
    "letter case": lambda text: text.replace("diagnosis", "Diagnosis").replace("tum", "TUM", 2),
    "R header": lambda text: text.removeprefix("sample,"),
    "unnamed index": lambda text: text.removeprefix("sample"),
    "minus sign": lambda text: text.replace(",-", ",\N{MINUS SIGN}"),
}


@pytest.mark.parametrize("change", SAVED_AS)
def test_files_as_people_save_them(study, as_text, read, check, change):
    check(read(SAVED_AS[change](as_text(study.wide))))


@pytest.mark.parametrize("change", sorted(set(SAVED_AS) - {"R header", "titles"}))
def test_genes_in_rows_and_their_sheet_as_people_save_them(study, as_text, read, check, change):
    table, sheet = (SAVED_AS[change](as_text(rows)) for rows in (study.tall, study.sheet))
    check(read(table, labels=sheet))


def test_code_page_option(study, as_text, read):
    data = as_text(study.wide).replace("IL-1é", "ИЛ").encode("cp1251")
    assert read(data, encoding="cp1251").feature_names[-1] == "ИЛ"
    assert "--encoding" in read(data).notes[0]


def test_one_bad_byte_in_utf8_is_located(study, as_text, refusal):
    data = as_text(study.wide).replace("P1", "Péè").encode().replace(b"P3", b"P\xe9")
    assert "line 4: a character is not UTF-8" in refusal(data)


def test_ambiguous_decimal_mark(read, refusal):
    text = "class\tg\na\t1,234\na\t12\nb\t2,500\nb\t7\n"
    assert "--decimal" in refusal(text)
    assert read(text, decimal=".").X.ravel().tolist() == [1234, 12, 2500, 7]
    assert read(text, decimal=",").X.ravel().tolist() == [1.234, 12, 2.5, 7]


@pytest.mark.parametrize("big", ["1.234,5", "1\xa0234,5"])
def test_thousands_separators(read, big):
    assert read(f"y;g\na;{big}\na;0,5\nb;2\nb;7\n").X.ravel().tolist() == [1234.5, 0.5, 2, 7]


@pytest.mark.parametrize("typo", ["1.2.3", "12a", "1_2", '"1,234"', "#DIV/0!"])
@pytest.mark.parametrize("impute", [None, "median"])
def test_a_typo_is_an_error_and_drops_no_gene(study, refusal, typo, impute):
    study.wide[3][3] = typo
    message = refusal(study.wide, impute=impute)
    assert "line 4 (P3), column 'ID1'" in message
    assert "not a number" in message


@pytest.mark.parametrize("missing", ["", "NA", "nan", "?"])
def test_missing_value(study, read, refusal, missing):
    study.tall[2][5] = missing
    message = refusal(study.tall, labels=study.sheet)
    assert "line 3 (ID1), column 'P5'" in message
    assert "--impute median" in message
    study.X[4, 1] = np.nan
    np.testing.assert_array_equal(read(study.tall, study.sheet, impute="median").X, study.X)


def test_infinite_value_is_never_imputed(study, refusal):
    study.wide[2][2] = "+Inf"
    assert "(P2), column 'TP53': the value is infinite" in refusal(study.wide, impute="median")


def test_feature_without_values_cannot_be_imputed(study, read, check, add_column):
    rows = add_column(study.wide, "MYC", ["NA"] * 8, at=3)
    assert "(no values): MYC" in check(read(rows, impute="median"))


def test_ragged_lines(study, as_text, refusal):
    assert "line 9: 4 entries, but the header has 5. The file looks cut off" in refusal(
        as_text(study.wide).rpartition(",")[0]
    )
    study.wide[2].append("1.5")
    assert "line 3: 6 entries" in refusal(study.wide)


def test_open_quote_hides_no_rows(study, refusal):
    study.wide[2][0], study.wide[4][0] = '"P2', 'P4"'
    assert "line 3: a quote is not closed" in refusal(study.wide)


def test_no_header(study, read, refusal, check):
    assert "--header-row 0" in refusal(study.wide[1:])
    check(read(study.wide[1:], header_row=0), ["column 3", "column 4", "column 5"])


def test_header_row_option(study, read, check):
    check(read([list("abcde"), *study.wide], header_row=2))
