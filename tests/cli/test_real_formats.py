import shlex
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from mfe.data.reading import ReadOptions, read_cohort
from mfe.data.reading.options import Needs
from mfe.data.transforms.scale_guess import guess_scale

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

# The arguments, the numbers of samples and features, the classes, and a feature with its name.
# Features that have no value at all are not counted.
EXPORTS = {
    "Spectronaut, long": (
        "spectronaut-long/Toy_Spectronaut_Data.csv --label R.Condition",
        (12, 51), {"50pmol": 4, "100pmol": 4, "200pmol": 4}, "A0A075B6F9"),
    "Olink, long": (
        "olink-long/serum_npx_level.csv --labels olink-long/serum_sample_level.csv "
        "--label Case_Control", (63, 436), {"POSITIVE": 52, "NEGATIVE": 11}, "PRCP"),
    "Olink, wide": (
        "olink-wide/npx_data1.xlsx --labels olink-wide/npx_data1_meta.csv --label Treatment",
        (156, 184), {"Untreated": 87, "Treated": 69}, "CHL1"),
    "ADAT": ("adat/example_data10.adat --label Sex", (9, 5284), {"F": 6, "M": 3}, "10000-28"),
    "mwTab, MS": (
        "mwtab/ST000057_AN000095.txt", (71, 181), {"Non-diabetic": 41, "Diabetic": 30}, "xylose"),
    "mwTab, NMR": (
        "mwtab/ST000022_AN000041.txt", (36, 216), {"Control": 20, "Cases": 16}, "0.4...0.46"),
    "MS-DIAL, GC": (
        "msdial/full_EO.txt --labels msdial/samples.csv",
        (18, 650), {"A": 9, "B": 9}, "Alignment ID 0"),
    "Metabolon": (
        "metabolon/atkin.metabolon.xlsx --label Diabetes",
        (67, 20), {"T2DM": 40, "Control": 27}, "cholesterol"),
    "Proteome Discoverer": (
        "proteome-discoverer/pxd001819_PD24_Proteins.txt.gz "
        "--labels proteome-discoverer/samples.csv", (27, 1263), {"high": 15, "low": 12}, "P07259"),
    "DIA-NN": (
        "diann/report.pg_matrix.tsv --labels diann/samples.csv --label Group",
        (40, 3502), {"Intact": 20, "Plaque": 20}, "A0A075B6I0"),
    "MetaboLights": (
        "metabolights-maf/m_MTBLS1_metabolite_profiling_NMR_spectroscopy_v2_maf.tsv "
        "--labels metabolights-maf/s_MTBLS1.txt --label 'Factor Value[Metabolic syndrome]'",
        (132, 217), {"Control Group": 84, "diabetes mellitus": 48}, "glutamine"),
    "MetaboAnalyst": (
        "metaboanalyst/data1.csv", (86, 152), {"Adenocarcinoma": 43, "Control": 43}, "1-monoolein"),
    "clinical columns": (
        "clinical-columns/MTBLS92.xlsx --sheet Data", (253, 138), {"0": 142, "1": 111}, "M1"),
    "QIIME 2, bar plot": (
        "qiime2-barplot/level-6.csv --label reported-antibiotic-usage", (34, 166),
        {"No": 27, "Yes": 7}, "k__Bacteria;p__Firmicutes;c__Bacilli;o__Gemellales;f__;g__"),
    "QIIME 2, artifact": (
        "qiime2-qza/table.qza --labels qiime2-qza/sample-metadata.tsv --label body-site", (34, 770),
        {"right palm": 9, "tongue": 9, "gut": 8, "left palm": 8}, None),
    "BIOM": (
        "biom/feature-table.biom --labels biom/metadata.tsv --label sex",
        (128, 8775), {"male": 88, "female": 40}, None),
    "MetaPhlAn": (
        "metaphlan/merged_abundance_table.txt --labels metaphlan/samples.csv --label site",
        (80, 396), {"gastric": 40, "tongue": 40}, None),
    "NanoString": (
        "nanostring/raw.csv --labels nanostring/annot.csv --label covid",
        (304, 773), {"CCD": 264, "HD": 40}, "ALOX12"),
    "SummarizedExperiment": (
        "r/TB_hiv.rda --label Disease", (31, 25369), {"hiv_only": 16, "tb_hiv": 15}, "WASH7P"),
    "ExpressionSet": (
        "r/montgomery.rda --label gender",
        (60, 52580), {"female": 33, "male": 27}, "ENSG00000000003"),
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
    cohort = read_with(f"{arguments} {flag}")
    n_groups = None if cohort.groups is None else len(set(cohort.groups))
    assert (*cohort.X.shape, n_groups) == shape
    assert Counter(cohort.class_names[code] for code in cohort.y) == counts
    assert_scale(cohort, arguments)


def read_with(arguments):
    file, *words = shlex.split(arguments)
    given = {name[2:]: value for name, value in zip(words[::2], words[1::2], strict=True)}
    return read_cohort(file, ReadOptions(**given))


@pytest.mark.parametrize(("arguments", "shape", "counts", "name"), EXPORTS.values(), ids=EXPORTS)
def test_the_exports_of_instruments(real, arguments, shape, counts, name):
    cohort = read_with(f"{arguments} --impute low")
    assert cohort.X.shape == shape
    assert Counter(cohort.class_names[code] for code in cohort.y) == counts
    assert name is None or name in cohort.feature_names
    assert "ids or codes" not in "".join(cohort.notes)
    assert_scale(cohort, arguments)


# fmt: off
SCALES = {
    "counts": [
        "QIIME 2, bar plot", "QIIME 2, artifact", "BIOM", "NanoString", "SummarizedExperiment",
        "ExpressionSet", "featureCounts", "counts", "salmon", "OTU table"],
    "proportions": ["MetaPhlAn"],
    "log2": ["Olink, long", "Olink, wide", "series matrix"],
    "none": [
        "series matrix with gaps", "series matrix of three classes", "AnnData", "cBioPortal",
        "GCT 1.3"],
}  # all others hold intensities
# fmt: on


def assert_scale(cohort, arguments):
    title = next(key for key, each in (EXPORTS | LAB_FILES).items() if each[0] == arguments)
    expected = next((kind for kind, titles in SCALES.items() if title in titles), "intensities")
    assert guess_scale(cohort.X) == expected


def test_msdial_with_a_blank(real, invoke):
    said = invoke("inspect msdial/MSDIAL_Alignment_result_LC-MS.txt").stdout
    assert said.startswith("5 samples, 230 features")
    assert "--label Class --classes 1,2" in said


def test_a_long_report_agrees_with_pandas(real):
    file = "spectronaut-long/Toy_Spectronaut_Data.csv"
    table = pd.read_csv(file)
    wide = table.pivot(index="R.FileName", columns="PG.ProteinAccessions", values="PG.Quantity")
    cohort = read_cohort(file, needs=Needs(features=frozenset("?")))
    assert cohort.X.shape == (12, 56)
    np.testing.assert_allclose(cohort.X, wide.loc[cohort.sample_names, cohort.feature_names])


def test_an_rcc_file_agrees_with_its_row_of_the_merged_table(real):
    merged = pd.read_csv("nanostring/raw.csv", index_col=0).loc["X12590"]
    cohort = read_cohort("nanostring/12590.RCC", needs=Needs(features=frozenset(merged.index)))
    assert dict(zip(cohort.feature_names, cohort.X[0], strict=True)) == merged.to_dict()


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
