import numpy as np
import pytest

from mfe.data.cohort import WARNING
from mfe.data.labels.ids import match_ids


@pytest.fixture
def rename(study):
    """Give the table and its sheet other ids."""

    def give(in_table, in_sheet):
        study.tall[0][1:] = in_table
        study.sheet[1:] = list(map(list, zip(in_sheet, study.labels, strict=True)))[::-1]

    return give


def numbered(pattern):
    return [pattern.format(number) for number in range(1, 9)]


@pytest.mark.parametrize(
    ("in_table", "in_sheet"),
    [
        ("/data/run 1/S{}.bam", "S{}"),
        ("C:\\runs\\S{}_sorted.bam", "S{}"),
        ("star/S{}Aligned.sortedByCoord.out.bam", "S{}"),
        ("star/S{}/Aligned.out.bam", "S{}"),
        ("X.data.star.S{}.sorted.bam", "S{}"),
        ("S{0}_S1{0}_L001_R1_001.fastq.gz", "S{}"),
        ("GSM10{}_liver.CEL.gz", "GSM10{}"),
        ("S{}", "raw/S{}.mzML"),
        ("S{}.bam", "S{}.fastq.gz"),
        ("Sample_S{}_quant", "S{}"),
        ("X{}.a.b", "{}-a b"),
        ("TCGA.AB.000{}.01A", "TCGA-AB-000{}-01A"),
        ("TCGA-AB-000{}-01A-11R-A000-07", "TCGA-AB-000{}"),
        ("TCGA.AB.000{}.01A.11R", "tcga-ab-000{}-01"),
        ("TCGA-AB-000{}", "TCGA-AB-000{}-01"),
    ],
)
def test_ids_that_differ_in_a_regular_way(study, rename, read, check, in_table, in_sheet):
    rename(numbered(in_table), numbered(in_sheet))
    assert "Ids matched" in check(read(study.tall, study.sheet))


def test_any_order_and_any_gaps_keep_each_label_with_its_sample(cohort):
    patterns = ["S{}", "s{}", "bam/S{}.sorted.bam", "run_S{}_counts"]
    for seed in range(40):
        rng = np.random.default_rng(seed)
        ours, theirs = (rng.permutation(24)[: rng.integers(18, 25)].tolist() for _ in range(2))
        pattern = patterns[seed % len(patterns)]
        table = [["gene", *map(pattern.format, ours)], ["g", *ours], ["h", *ours]]
        sheet = [["sample", "class"], *([f"S{number}", "ab"[number % 2]] for number in theirs)]
        found = cohort(table, sheet)
        both = [number for number in ours if number in theirs]
        assert (found.X[:, 0].tolist(), found.y.tolist()) == (both, [n % 2 for n in both])


@pytest.mark.parametrize("order", [1, -1])
def test_samples_that_the_sheet_lacks_are_left_out_and_named(study, read, order):
    dataset = read(study.tall, [study.sheet[0], *study.sheet[1:-1][::order], ["P9", "normal"]])
    assert (dataset.X.tolist(), dataset.y.tolist()) == (study.X[1:].tolist(), study.y[1:])
    assert "Samples left out (no label): P1." in dataset.notes


def test_so_few_matches_that_the_ids_are_probably_wrong(study, rename, refusal):
    rename(study.ids, [*study.ids[:2], *"abcdef"])
    assert "only 2 of its 8 samples are in" in refusal(study.tall, labels=study.sheet)


def test_a_sheet_of_a_few_samples_is_joined_with_a_warning(read):
    table = [["gene", *(f"S{number}" for number in range(20))], ["g", *range(0, 200, 10)]]
    dataset = read(table, [["id", "class"], *zip(["S3", "S9", "S4", "S7"], "abab", strict=True)])
    assert dataset.X.ravel().tolist() == [30, 40, 70, 90]
    assert any(note.startswith(f"{WARNING}most samples") for note in dataset.notes)


def test_a_match_that_is_not_unique_is_refused(study, rename, refusal):
    rename([*numbered("a/S{}.bam")[:7], "b/S1.bam"], numbered("S{}"))
    assert "'a/S1.bam' and 'b/S1.bam'" in refusal(study.tall, labels=study.sheet)
    rename([f"S{number // 2}_{'TN'[number % 2]}" for number in range(8)], numbered("S{}"))
    assert "match none" in refusal(study.tall, labels=study.sheet)


def test_numbers_are_never_joined_as_positions(study, rename, refusal, add_column):
    rename(range(8), range(1, 9))
    assert "never joined by position" in refusal(study.tall, labels=study.sheet)
    table = add_column([row[2:] for row in study.wide], "", range(8))
    assert "never joined by position" in refusal(table, labels=study.sheet)
    rename(numbered("lane_{}"), range(1, 9))
    assert "match none" in refusal(study.tall, labels=study.sheet)


def test_aliquots_of_one_patient_become_a_group(study, read, check):
    patients = [f"TCGA-AB-000{number}" for number in (1, 2, 2, 3, 1, 4, 5, 6)]
    study.tall[0][1:] = [f"{patient}-01A-1{n}R" for n, patient in enumerate(patients)]
    sheet = [["patient", "outcome"], *dict(zip(patients, study.labels, strict=True)).items()]
    dataset = read(study.tall, sheet)
    assert "Ids matched by patient" in check(dataset)
    assert dataset.groups.tolist() == [0, 1, 1, 2, 0, 3, 4, 5]
    assert read(study.tall, sheet, groups="none").groups is None


def test_normal_tissue_under_its_patients_label_is_warned_of(study, rename, read):
    rename([*numbered("TCGA-AB-000{}-01A")[:7], "TCGA-AB-0008-11A"], numbered("TCGA-AB-000{}"))
    (warning,) = [note for note in read(study.tall, study.sheet).notes if WARNING in note]
    assert "normal tissue" in warning
    assert "TCGA-AB-0008-11A" in warning


def test_a_clinical_sheet_of_cbioportal(study, read, check):
    patients = numbered("TCGA-AB-000{}")
    study.tall[0][1:] = [f"{patient}-01A-11R" for patient in patients]
    sheet = [
        ["#Patient Identifier", "Sample Identifier", "Subtype"],
        ["#STRING", "STRING", "STRING"],
        ["#1", "1", "1"],
        ["PATIENT_ID", "SAMPLE_ID", "SUBTYPE"],
        [patients[0], f"{patients[0]}-06", "metastasis"],
        *([name, f"{name}-01", label] for name, label in zip(patients, study.labels, strict=True)),
    ]
    assert "by the ids in 'SAMPLE_ID'" in check(read(study.tall, sheet))


def test_a_repeated_patient_id_becomes_a_group_with_a_warning(study, read, check):
    study.wide[0][0], study.wide[2][0] = "Patient ID", "P1"
    dataset = read(study.wide)
    assert f"{WARNING}samples of the same id" in check(dataset)
    assert dataset.groups.tolist() == [0, 0, 1, 2, 3, 4, 5, 6]
    assert WARNING not in check(read(study.wide, groups="Patient ID"))


def test_the_advice_on_a_repeated_sample_id_works(study, read, refusal):
    study.wide[2][0] = "P1"
    assert "--groups" in refusal(study.wide)
    assert read(study.wide, groups="sample").groups.tolist() == [0, 0, 1, 2, 3, 4, 5, 6]


def test_a_column_that_pairs_the_samples_is_suggested_as_groups(study, read, add_column):
    sheet = add_column(study.sheet, "cell line", "abcdabcd", at=2)
    assert "--groups 'cell line'" in read(study.tall, sheet).notes[-1]


@pytest.mark.parametrize("ending", ["", "-01A"])
def test_a_small_sheet_finds_its_samples_among_very_many(cohort, ending):
    table = [["sample", "g"], *([f"TCGA-AB-{n:04}{ending}", n / 2] for n in range(1200))]
    sheet = [["patient", "class"], *([f"TCGA-AB-{n:04}", "ab"[n % 2]] for n in (900, 3, 8, 71))]
    found = cohort(table, sheet)
    assert (found.X.ravel().tolist(), found.y.tolist()) == ([1.5, 4, 35.5, 450], [1, 0, 1, 0])


def test_names_of_genes_are_not_tried_once_the_header_matches(study, read, monkeypatch):
    lengths = []
    monkeypatch.setattr(
        "mfe.data.labels.sheet.match_ids",
        lambda ids, *others: lengths.append(len(ids)) or match_ids(ids, *others),
    )
    header = ["gene", *(f"{name}.bam" for name in study.ids)]
    read([header, *([f"G{n}", *study.tall[1][1:]] for n in range(1200))], study.sheet)
    assert set(lengths) == {len(header)}
