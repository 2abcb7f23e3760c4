import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from mfe.data.formats.excel import read_excel
from mfe.data.grid import building, bulk
from mfe.data.reading import ReadOptions, read_dataset
from mfe.data.reading.options import Needs
from tests.data.writers import saved, workbook, zipped


def test_xlsx(study, read, check):
    rows = [[None, *row[:2], *map(float, row[2:])] for row in study.wide[1:]]
    check(read(workbook(values=[[None, "My study"], [], [None, *study.wide[0]], *rows])))


def test_xlsx_with_its_labels_on_another_sheet(study, write, refusal, check):
    book = workbook(values=study.tall, patients=study.sheet)
    assert "'values', 'patients'. Pick with --sheet" in refusal(book)
    path = write(book)
    check(read_dataset(path, ReadOptions(sheet="values", labels=path)))


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_a_distant_formatted_cell_is_no_part_of_the_table(study, read, check):
    book = book_of(study.wide)
    book.active["XFD1048576"].font = openpyxl.styles.Font(bold=True)
    check(read(saved(book)))


def test_distant_values_are_past_the_limit(refusal):
    book = book_of([number] for number in range(16_000))
    book.active["XFD16001"] = 1
    assert "entries are past the limit" in refusal(saved(book))


def test_a_stray_value_far_from_the_table_is_named(study, refusal):
    book = book_of(study.wide)
    book.active["XFD9000"] = 1
    assert "as far as column XFD and row 9,000" in refusal(saved(book))


@pytest.mark.parametrize("seed", range(12))
def test_both_parsers_of_a_worksheet_agree(monkeypatch, seed):
    rng = np.random.default_rng(seed)
    rows = [[f"g{row}", *rng.normal(size=9).tolist()] for row in range(12)]
    for odd in rng.choice(np.array([None, "NA", "ND", "1_0", " 7 ", True, "x", 3], object), 3):
        rows[rng.integers(12)][rng.integers(1, 10)] = odd
    data, outcomes = workbook(values=[list("abcdefghij"), *rows]), []
    monkeypatch.setattr(bulk, "_BLOCK_ENTRIES", 20)
    for entries in (10**9, 0):
        monkeypatch.setattr(building, "_BULK_FROM_ENTRIES", entries)
        table = read_excel(data, "f", ReadOptions(), Needs(), [])
        outcomes.append((table.values, table.is_text, list(map(table.column, range(10)))))
    np.testing.assert_equal(outcomes[0][:2], outcomes[1][:2])
    np.testing.assert_equal(*(np.array(texts).T[is_text] for _, is_text, texts in outcomes))


def test_strict_open_xml(study, read, check):
    def strict(content):
        for name in (b"spreadsheetml/%bmain", b"officeDocument/%brelationships"):
            usual = b"http://schemas.openxmlformats.org/" + name % b"2006/"
            content = content.replace(usual, b"http://purl.oclc.org/ooxml/" + name % b"")
        return content

    with zipfile.ZipFile(io.BytesIO(workbook(values=study.wide))) as archive:
        members = {name: strict(archive.read(name)) for name in archive.namelist()}
    assert b"purl.oclc.org" in members["xl/workbook.xml"]
    check(read(zipped(members)))


def test_a_gene_that_became_a_date_cell(study, read):
    study.tall[1][0] = datetime.date(2020, 9, 2)
    assert "into dates: 2020-09-02" in read(workbook(values=study.tall), study.sheet).notes[-1]
