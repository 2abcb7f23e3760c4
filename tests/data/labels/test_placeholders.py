import pytest

from mfe.data.reading.options import Needs


@pytest.mark.parametrize(
    "word", ["Unknown", "not provided", "Not_Collected", "missing: not provided"]
)
def test_a_placeholder_is_no_label_unless_it_is_asked_for(study, cohort, word):
    study.wide[1][1] = study.wide[4][1] = word
    found = cohort(study.wide)
    assert (found.class_names, len(found.X)) == (["normal", "tumour"], 6)
    assert f"makes them classes): {word} (2)." in "".join(found.notes)
    assert word in cohort(study.wide, placeholders="class").class_names
    assert cohort(study.wide, classes=("normal", word)).class_names == ["normal", word]


@pytest.mark.parametrize("word", ["None", "Other", "unknown primary", "-", "Indeterminate"])
def test_real_classes_stay(study, cohort, word):
    study.wide[1][1] = study.wide[4][1] = word
    assert word in cohort(study.wide).class_names


def test_it_stays_a_class_where_no_second_is_left(study, cohort, as_text):
    found = cohort(as_text(study.wide).replace("normal", "Unknown"))
    assert found.class_names == ["tumour", "Unknown"]
    assert "Warning: Unknown (3) may mean no label" in "".join(found.notes)


def test_samples_to_predict(study, cohort):
    study.wide[1][1] = "Unknown"
    for classes, code in ((("rest", "tumour"), -1), (("Unknown", "tumour"), 0)):
        needs = Needs(features=frozenset(study.genes), classes=classes, pools_rest=code < 0)
        assert cohort(study.wide, needs=needs, label="diagnosis").y[0] == code


def test_the_types_of_a_qiime_sheet_are_no_sample(study, read, check):
    notes = check(
        read(study.tall, [study.sheet[0], ["#q2:types", "categorical"], *study.sheet[1:]])
    )
    assert "q2:types" not in notes


@pytest.mark.parametrize(
    "decorated", ["[{0}] {1}.raw.PG.Quantity", "X.{0}..{1}.raw.area", "C:\\runs\\{1}.d"]
)
def test_ids_are_joined_through_an_exports_decoration(study, read, check, decorated):
    study.tall[0][1:] = [decorated.format(*pair) for pair in enumerate(study.ids, 3)]
    check(read(study.tall, study.sheet))


def test_a_quantity_under_the_name_of_a_label_is_none(cohort):
    rows = [[f"s{n}", n % 12, "ab"[n % 2], n / 7, n / 3] for n in range(40)]
    sheet = [["id", "diagnosis", "covid"], *(row[:3] for row in rows)]
    found = cohort([["id", "g1", "g2"], *([row[0], *row[3:]] for row in rows)], sheet)
    assert found.class_names == ["a", "b"]
