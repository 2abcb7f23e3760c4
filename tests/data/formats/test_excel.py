import datetime
import io
import zipfile

import openpyxl

from mfe.data.reading import ReadOptions, read_dataset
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
