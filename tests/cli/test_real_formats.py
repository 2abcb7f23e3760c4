import shlex
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from mfe.data.reading import ReadOptions, read_cohort
from mfe.data.reading.options import Needs

# The arguments, the further flag, the numbers of samples, features and groups, and the classes.
# fmt: off
LAB_FILES = {
    "series matrix": (
        "geo/GSE19161_series_matrix.txt.gz --label 'event indicator'", "",
        (61, 658, None), {"event": 32, "censored": 29}),
    "series matrix with gaps": (
        "geo/GSE51280_series_matrix.txt.gz --label clinicalbenefit", "--impute median",
        (24, 123, None), {"0": 12, "1": 12}),
    "series matrix of three classes": (
        "geo/GSE51280_series_matrix.txt.gz --label pam50_call", "--impute median",
        (24, 123, None), {"Basal": 19, "Normal": 3, "Her2": 2}),
    "GEO DataSet": (
        "geo/GDS507.soft.gz --label 'disease state'", "",
        (17, 22645, None), {"RCC": 9, "normal": 8}),
    "featureCounts": (
        "featurecounts/gene_counts.txt --labels featurecounts/samples.csv --label condition", "",
        (6, 7127, None), {"control": 2, "treated": 4}),
    "counts": (
        "counts/airway_rawcounts.csv --labels counts/airway_metadata.csv --label dex",
        "--groups celltype", (8, 64102, 4), {"control": 4, "treated": 4}),
    "salmon": (
        "salmon/salmon.merged.gene_counts.tsv --labels salmon/Metadata.csv "
        "--label DNB_AUDPS_BV_group", "--groups genotype",
        (96, 7989, 48), {"Average": 50, "Susceptible": 26, "Resistant": 20}),
    "AnnData": (
        "h5ad/10x_pbmc68k_reduced.h5ad --label bulk_labels", "", (700, 765, None),
        {"Dendritic": 240, "CD14+ Monocyte": 129, "CD19+ B": 95, "CD4+/CD25 T Reg": 68,
         "CD8+ Cytotoxic T": 54, "CD8+/CD45RA+ Naive Cytotoxic": 43, "CD56+ NK": 31,
         "CD4+/CD45RO+ Memory": 19, "CD34+": 13, "CD4+/CD45RA+/CD25- Naive T": 8}),
    "cBioPortal": (
        "cbioportal/data_expression_median.txt --labels cbioportal/data_clinical_samples.txt "
        "--label SUBTYPE", "", (501, 6, None),
        {"Luminal A": 232, "Luminal B": 129, "basal-like": 80, "Her2 enriched": 58,
         "Claudin low": 2}),
    "MaxQuant": (  # 13 of its 3,727 proteins have no value
        "maxquant/proteinGroups.txt.gz --labels maxquant/metadata.txt --label condition",
        "--impute median", (14, 3714, None), {"A": 7, "B": 7}),
    "metabolites": (  # one of the 64 gives the label away
        "metabolomics/human_cachexia.csv --label 'Muscle loss'", "",
        (101, 64, 100), {"cachexic": 55, "control": 46}),
    "OTU table": (
        "otu/otutable.txt --labels otu/task.txt --label Var", "--groups ControlVar",
        (172, 908, 86), {"Healthy": 86, "Tumor": 86}),
    "GCT 1.3": (
        "gct/test_p100.gct --label pert_type", "--impute median",
        (96, 96, None), {"trt_cp": 93, "ctrl_vehicle": 3}),
    "Orange": ("orange/01_leukemia.tab", "", (72, 5147, None), {"ALL": 47, "AML": 25}),
}
# fmt: on


@pytest.mark.parametrize(
    ("arguments", "n_samples", "n_features", "classes"),
    [
        ("all_aml_test.gct", 35, 7129, "ALL (21), AML (14)"),
        ("data_set_ALL_AML_train.csv --labels actual.csv", 38, 7129, "ALL (27), AML (11)"),
        ("04_DLBCL.arff", 77, 7070, "DLBCL (58), FL (19)"),
        ("arcene.mat --step 0.05", 200, 10000, "-1 (112), 1 (88)"),
        ("../colon-cancer.bz2", 62, 2000, "-1 (40), 1 (22)"),
    ],
)
def test_published_files_rank(rank, mirror, monkeypatch, arguments, n_samples, n_features, classes):
    if not (mirror / "formats").is_dir():
        pytest.skip("the mirror has no formats folder")
    monkeypatch.chdir(mirror / "formats")
    result = rank(arguments)
    assert f"{n_samples} samples, {n_features} features\nClasses: {classes}" in result.stderr
    assert len(result.features) == len(set(result.features)) == n_features


@pytest.fixture
def real(mirror, monkeypatch):
    if not (mirror / "real").is_dir():
        pytest.skip("the mirror has no real folder")
    monkeypatch.chdir(mirror / "real")


@pytest.mark.parametrize(
    ("arguments", "flag", "shape", "counts"), LAB_FILES.values(), ids=LAB_FILES
)
def test_the_files_of_labs(real, invoke, arguments, flag, shape, counts):
    """Each reads as it should with at most one more flag, which the first message names."""
    smallest = min(counts, key=counts.get)
    ranking = "--method f-test --C 1" + f" --positive '{smallest}'" * (len(counts) > 2)
    first = invoke(f"rank {arguments} {ranking}")
    assert flag in first.stderr.replace("'", "")
    assert (first.exit_code != 0) == flag.startswith("--impute")
    file, *words = shlex.split(f"{arguments} {flag}")
    given = {name[2:]: value for name, value in zip(words[::2], words[1::2], strict=True)}
    cohort = read_cohort(file, ReadOptions(**given))
    n_groups = None if cohort.groups is None else len(set(cohort.groups))
    assert (*cohort.X.shape, n_groups) == shape
    assert Counter(cohort.class_names[code] for code in cohort.y) == counts


def test_a_series_of_rna_seq_says_where_its_values_are(real, invoke):
    result = invoke("rank geo/GSE99709_series_matrix.txt.gz")
    assert result.exit_code != 0
    assert "12 samples but holds no values" in result.stderr
    assert "suppl/GSE99709_Stat3RNA-Seq-counts.csv.gz" in result.stderr


def test_maxquant_values_agree_with_pandas(real):
    table = pd.read_csv("maxquant/proteinGroups.txt.gz", sep="\t", low_memory=False)
    flags = table[["Reverse", "Potential contaminant", "Only identified by site"]]
    values = table[flags.isna().all(axis=1)].filter(like="LFQ intensity").T
    cohort = read_cohort("maxquant/proteinGroups.txt.gz", needs=Needs(features=frozenset("?")))
    assert cohort.X.shape == (14, 3727)
    np.testing.assert_array_equal(cohort.X, values.where(values > 0))
