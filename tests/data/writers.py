"""The `study` of conftest.py, or a part of it, as each format and tool would save it."""

import io
import json
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
from scipy import sparse
from scipy.io import savemat


def tabbed(rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def by_gene(study, gap="NA"):
    """Each gene's name, and its values as text."""
    cells = np.where(np.isnan(study.X), gap, study.X.astype(str))
    return list(zip(study.genes, cells.T.tolist(), strict=True))


def by_sample(study, gap="NA"):
    return np.where(np.isnan(study.X), gap, study.X.astype(str)).tolist()


def series_matrix(study, *more_lines):
    def line(name, cells):
        return [name, *(f'"{cell}"' for cell in cells)]

    above = [
        line("!Series_title", ["A 5' end, studied; twice"]),
        line("!Series_supplementary_file", ["GSE1_counts.csv.gz"]),
        [],
        line("!Sample_title", [f"biopsy {name}" for name in study.ids]),
        line("!Sample_geo_accession", study.ids),
        *(
            line("!Sample_characteristics_ch1", [f"{key}: {cell}" for cell in cells])
            for key, cells in study.facts.items()
        ),
        *more_lines,
        ["!series_matrix_table_begin"],
        line('"ID_REF"', study.ids),
    ]
    table = [[f'"{gene}"', *cells] for gene, cells in by_gene(study, "null")]
    return tabbed([*above, *table, ["!series_matrix_table_end"]])


def geo_dataset(study):
    lines = ["^DATABASE = Geo", "!Database_name = GEO", "^DATASET = GDS1"]
    for kind, cells in study.facts.items():
        for value in dict.fromkeys(cells):
            members = [name for name, cell in zip(study.ids, cells, strict=True) if cell == value]
            lines += [
                f"^SUBSET = GDS1_{len(lines)}",
                f"!subset_description = {value}",
                f"!subset_sample_id = {','.join(members)}",
                f"!subset_type = {kind}",
            ]
    lines += ["^DATASET = GDS1", "#ID_REF = Platform reference identifier", "!dataset_table_begin"]
    table = [[gene, 7157, *cells] for gene, cells in by_gene(study, "null")]
    table = [["ID_REF", "IDENTIFIER", *study.ids], *table, ["!dataset_table_end"]]
    return "\n".join(lines) + "\n" + tabbed(table)


def gct_13(study):
    counts = [len(study.genes), len(study.ids), 1, len(study.facts)]
    facts = [[name, "na", *cells] for name, cells in study.facts.items()]
    table = [[gene, 7157, *cells] for gene, cells in by_gene(study)]
    return tabbed([["#1.3"], counts, ["id", "code", *study.ids], *facts, *table])


def orange(study):
    facts, count = study.facts, len(study.genes)
    roles = ["class" if name == "diagnosis" else "meta" for name in facts]
    header = [
        ["name", *facts, *study.genes],
        ["string", *["discrete"] * len(facts), *["continuous"] * count],
        ["meta", *roles, *[""] * count],
    ]
    starts = zip(study.ids, *facts.values(), strict=True)
    rows = [[*start, *cells] for start, cells in zip(starts, by_sample(study, "?"), strict=True)]
    return tabbed(header + rows)


def arff(study):
    facts = dict(reversed(study.facts.items()))  # the label is last
    lines = ["@relation study", "@attribute id string"]
    lines += [f"@attribute '{gene}' numeric" for gene in study.genes]
    lines += [f"@attribute {name} {{{','.join(sorted({*each}))}}}" for name, each in facts.items()]
    rows = zip(study.ids, map(",".join, by_sample(study, "?")), *facts.values(), strict=True)
    return "\n".join([*lines, "@data", *map(",".join, rows)]) + "\n"


def frame(study):
    values = dict(zip(study.genes, study.X.T, strict=True))
    return pd.DataFrame(study.facts | values, pd.Index(study.ids, name="sample"))


def tsv(study):
    return frame(study).to_csv(sep="\t")


def parquet(study):
    return frame(study).to_parquet()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsx(study):
    table = frame(study).reset_index()
    return workbook(values=[list(table), *table.to_numpy().tolist()])


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def matlab(**variables):
    savemat(buffer := io.BytesIO(), variables, do_compression=True)
    return buffer.getvalue()


def matlab_73(**variables):
    """Matrices, dense or sparse, and lists of words, which become cell arrays."""

    def add(name, array, kind):
        file.create_dataset(name, data=array.T).attrs["MATLAB_class"] = np.bytes_(kind)
        return file[name].ref

    with h5py.File(buffer := io.BytesIO(), "w", userblock_size=512) as file:
        for name, value in variables.items():
            if sparse.issparse(value):
                value, group = sparse.csc_array(value), file.create_group(name)
                group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=value.shape[0])
                group.update(data=value.data, ir=value.indices, jc=value.indptr)
            elif isinstance(value[0], str):
                words = [np.frombuffer(word.encode("utf-16-le"), "<u2")[None] for word in value]
                entries = [add(f"#refs#/{name}{n}", word, "char") for n, word in enumerate(words)]
                add(name, np.array([entries], dtype=h5py.ref_dtype), "cell")
            else:
                add(name, np.atleast_2d(value).astype(float), "double")
    return b"MATLAB 7.3 MAT-file".ljust(512) + buffer.getvalue()[512:]


def h5ad(study, store=np.array, edit=None):
    """`edit` may change the open file."""
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        add_matrix(file, "X", store(study.X))
        for name, index, columns in (("obs", study.ids, study.facts), ("var", study.genes, {})):
            add_frame(file, name, index, columns)
        if edit:
            edit(file)
    return buffer.getvalue()


def add_matrix(file, name, X):
    if sparse.issparse(X):
        group = file.create_group(name)
        group.attrs.update({"encoding-type": f"{X.format}_matrix", "shape": X.shape})
        group.update(data=X.data, indices=X.indices, indptr=X.indptr)
    else:
        file[name] = X


def add_frame(file, name, index, columns):
    """Its columns are categorical, and None is missing."""
    group = file.create_group(name)
    group.attrs.update({"_index": "_index", "column-order": list(columns)})
    group["_index"] = index
    for title, cells in columns.items():
        column = pd.Categorical(cells)
        group[f"{title}/codes"], group[f"{title}/categories"] = column.codes, [*column.categories]


# The tools' tables have no labels, which come from a sheet.


def _tool_table(study, before, of_gene, name_sample="{}"):
    header = [*before, *map(name_sample.format, study.ids)]
    return tabbed([header, *([gene, *of_gene, *cells] for gene, cells in by_gene(study))])


def featurecounts(study):
    before = ["Geneid", "Chr", "Start", "End", "Strand", "Length"]
    table = _tool_table(study, before, ["1;1", "5;90", "40;120", "+;+", 66], "bam/{}.sorted.bam")
    return '# Program:featureCounts v2.0.1; Command:"featureCounts" "-a" "genes.gtf"\n' + table


def htseq(study):
    names = ["__no_feature", "__ambiguous", "__too_low_aQual", "__alignment_not_unique"]
    totals = [[name, *[9000] * len(study.ids)] for name in names]
    return _tool_table(study, [""], []) + tabbed(totals)


def salmon(study):
    return _tool_table(study, ["gene_id", "gene_name"], ["unnamed"])


def rsem(study):
    return _tool_table(study, ["gene_id", "transcript_id(s)"], ["T1,T2"])


def cbioportal(study):
    return _tool_table(study, ["Hugo_Symbol", "Entrez_Gene_Id"], [7157])


def otu(study):
    rows = [[gene, *cells, "k__Bacteria; p__Firmicutes; c__"] for gene, cells in by_gene(study)]
    return tabbed([["# Constructed from biom file"], ["#OTU ID", *study.ids, "taxonomy"], *rows])


def mothur(study):
    rows = zip(study.ids, by_sample(study), strict=True)
    rows = [[0.03, name, len(study.genes), *cells] for name, cells in rows]
    return tabbed([["label", "Group", "numOtus", *study.genes], *rows])


def maxquant(study):
    """Its plain intensities are all 5."""
    count = len(study.ids)
    families = [f"{each} {name}" for each in ("Intensity", "LFQ intensity") for name in study.ids]
    flags = ["Only identified by site", "Reverse", "Potential contaminant"]
    header = ["Protein IDs", "Majority protein IDs", "Score", "Intensity", *families, *flags, "id"]
    proteins = [(gene, cells, ["", "", ""]) for gene, cells in by_gene(study, "0")]
    for name, marks in {"SITE": "+  ", "REV__A": " + ", "KRT1": "  +", "CON__B": "   "}.items():
        proteins.append((name, [7] * count, map(str.strip, marks)))
    rows = [
        [f"{name};Q1", name, 31.5, 5 * count, *[5] * count, *cells, *marks, number]
        for number, (name, cells, marks) in enumerate(proteins)
    ]
    return tabbed([header, *rows])


def fragpipe(study):
    """Its spectral counts are all 0."""
    count = len(study.ids)
    kinds = ("Spectral Count", "Intensity", "MaxLFQ Intensity")
    families = [f"{name} {kind}" for kind in kinds for name in study.ids]
    header = ["Protein", "Protein ID", "Protein Length", "Combined Spectral Count", *families]
    proteins = [*by_gene(study, "0"), ("contam_sp|P00761", [7] * count), ("rev_A", [7] * count)]
    rows = [[name, "Q1", 393, 9, *[0] * count, *[5] * count, *cells] for name, cells in proteins]
    return tabbed([header, *rows])


def nanostring(study):
    rows = [["Endogenous", gene, "NM_1", *cells] for gene, cells in by_gene(study)]
    rows += [[kind, f"{kind}_A", "E1", *[9] * len(study.ids)] for kind in ("Positive", "Negative")]
    return tabbed([["Code Class", "Name", "Accession", *study.ids], *rows])


def proteome_discoverer(study):
    count = len(study.ids)
    families = [
        f"{kind}: F{number}: Sample, {name}"
        for kind in ("Abundances (Normalized)", "Abundance")
        for number, name in enumerate(study.ids, 1)
    ]
    header = ["Checked", "Accession", "Contaminant", "Abundance Ratio: (a) / (b)", *families]
    proteins = [(gene, "False", cells) for gene, cells in by_gene(study, "")]
    proteins.append(("KRT1", "True", [7] * count))
    rows = [["False", name, flag, 2, *[5] * count, *cells] for name, flag, cells in proteins]
    return tabbed([header, *rows])


def spectronaut(study):
    runs = [f"[{number}] {name}.raw" for number, name in enumerate(study.ids, 1)]
    families = [f"{run}.PG.{kind}" for kind in ("NrOfPrecursors", "Quantity") for run in runs]
    rows = [[0.01, gene, *[3] * len(runs), *cells] for gene, cells in by_gene(study, "Filtered")]
    return tabbed([["PG.Qvalue", "PG.ProteinGroups", *families], *rows])


def diann(study):
    before = ["Protein.Group", "Protein.Names", "First.Protein.Description", "N.Sequences"]
    return _tool_table(study, before, ["A_HUMAN", "a protein", 4], "D:\\runs\\{}.d")


def metabolights(study):
    header = ["database_identifier", "metabolite_identification", "charge", "taxid", *study.ids]
    return tabbed([header, *(["CHEBI:1", name, 1, 9606, *cells] for name, cells in by_gene(study))])


def msdial(study):
    facts = {"File type": ["Sample"] * len(study.ids)} | study.facts
    above = [["", "", "", name, *cells, "NA", "NA"] for name, cells in facts.items()]
    above.append(["", "", "", "Batch ID", *[1] * len(study.ids), "Average", "Stdev"])
    header = ["Alignment ID", "Average Mz", "Metabolite name", "MS/MS spectrum", *study.ids, 1, 1]
    rows = [[7, 73.1, gene, "71.9:175 72.9:12", *cells, 5, 2] for gene, cells in by_gene(study)]
    return tabbed([*above, header, *rows])


def metabolon(study):
    """Its header holds groups, as the laboratory's does."""
    facts = {"RUN DAY": [1] * len(study.ids), "SAMPLE_NAME": study.ids} | study.facts
    above = [["", "", name, *cells] for name, cells in facts.items()]
    header = ["BIOCHEMICAL", "COMP ID", "Group      HMDB", *["plasma"] * len(study.ids)]
    if len(study.ids) == 1:
        header[-1] = study.ids[0]
    rows = [[gene, 63, "HMDB1", *cells] for gene, cells in by_gene(study, "")]
    return tabbed([*above, header, *rows])


def somascan(study):
    titles, count = ["PlateId", "SampleId", "SampleType", *study.facts], len(study.genes)
    start = [["^HEADER"], ["!Version", 1.2], ["^ROW_DATA"], ["!Name", *titles], ["^TABLE_BEGIN"]]
    described = {"SeqId": study.genes, "Target": ["protein"] * count, "Dilution": [20] * count}
    above = [[*[""] * len(titles), name, *cells] for name, cells in described.items()]
    starts = zip(study.ids, ["Sample"] * len(study.ids), *study.facts.values(), strict=True)
    rows = [["P", *each, "", *cells] for each, cells in zip(starts, by_sample(study), strict=True)]
    rows += [["P", 170261, "Calibrator", *[""] * len(study.facts), "", *[9] * count]] * 2
    return tabbed([*start, *above, [*titles, *[""] * (1 + count)], *rows])


def olink(study):
    count = len(study.genes)
    above = [
        ["a project", "NPX Manager"],
        ["NPX data"],
        ["Panel", *["Olink INFLAMMATION"] * (count + 2)],
        ["Assay", *study.genes, "Plate ID", "QC Deviation from median"],
        ["OlinkID", *(f"OID{number}" for number in range(count)), "", ""],
    ]
    rows = [
        [name, *cells, "P", 0.1] for name, cells in zip(study.ids, by_sample(study), strict=True)
    ]
    rows += [["CONTROL_SAMPLE_AS 1", *[9] * count, "P", 0.1]] * 2
    return tabbed([*above, *rows, ["LOD", *[1] * count, "", ""]])


def long_rows(study):
    """Per sample and gene: the id, the gene, the value, and the sample's facts."""
    samples = zip(study.ids, by_sample(study), *study.facts.values(), strict=True)
    return [
        [name, gene, value, *facts]
        for name, values, *facts in samples
        for gene, value in zip(study.genes, values, strict=True)
    ]


def olink_long(study):
    controls = [
        ["NEG_CTRL", gene, value, *[""] * len(study.facts)]
        for gene in study.genes
        for value in (1, 2)
    ]
    rows = [[*row, 0.5 + at] for at, row in enumerate(long_rows(study) + controls)]
    return tabbed([["SampleID", "Assay", "NPX", *study.facts, "LOD"], *rows])


def spectronaut_long(study):
    rows = [[at / 7, *row] for at, row in enumerate(long_rows(study))]
    return tabbed(
        [["PG.Qvalue", "R.FileName", "PG.ProteinGroups", "PG.Quantity", *study.facts], *rows]
    )


def diann_long(study):
    """Each protein has two precursors."""
    rows = [[*row, f"{row[1]}{charge}", charge] for row in long_rows(study) for charge in (2, 3)]
    titles = ["Run", "Protein.Group", "PG.MaxLFQ", *study.facts, "Precursor.Id", "Precursor.Charge"]
    return tabbed([titles, *rows])


def tidy(study):
    return tabbed([["sample", "gene", "expr", *study.facts], *long_rows(study)])


def mwtab(study):
    samples = [
        [
            "SUBJECT_SAMPLE_FACTORS   ",
            "-",
            name,
            " | ".join(map(":".join, zip(study.facts, facts, strict=True))),
            "run=1; day=2",
        ]
        for name, *facts in zip(study.ids, *study.facts.values(), strict=True)
    ]
    table = [["Samples", *study.ids], *([gene, *cells] for gene, cells in by_gene(study, ""))]
    start = [["#METABOLOMICS WORKBENCH STUDY_ID:ST1"], ["VERSION   ", 1], *samples[::-1]]
    marks = [[f"MS_METABOLITE_DATA_{mark}"] for mark in ("START", "END")]
    return tabbed([*start, marks[0], *table, marks[1], ["#END"]])


def biom(study):
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        add_matrix(file, "sample/matrix", sparse.csr_array(study.X))
        file["sample/ids"], file["observation/ids"] = study.ids, study.genes
        file["observation/metadata/taxonomy"] = [["k__Bacteria", "p__A", ""]] * len(study.genes)
        for name, cells in study.facts.items():
            file[f"sample/metadata/{name}"] = cells
    return buffer.getvalue()


def biom_json(study):
    facts = [{name: each[row] for name, each in study.facts.items()} for row in range(len(study.X))]
    table = {
        "id": None,
        "matrix_type": "sparse",
        "rows": [{"id": gene, "metadata": None} for gene in study.genes],
        "columns": [{"id": i, "metadata": each} for i, each in zip(study.ids, facts, strict=True)],
        "data": [[gene, sample, value] for (sample, gene), value in np.ndenumerate(study.X)],
    }
    return json.dumps(table).encode()


def qza(study):
    folder = "5e8bdf07-6a46-40e6-abe3-76e18f8cf344"
    members = {"metadata.yaml": "uuid", "provenance/barcodes.tsv": "a", "data/t.biom": biom(study)}
    return zipped({f"{folder}/{name}": content for name, content in members.items()})


TEXT_FORMATS = [tsv, series_matrix, geo_dataset, gct_13, orange, arff, tidy, mwtab]
BINARY_FORMATS = [xlsx, parquet, h5ad, biom, biom_json, qza]
TOOLS = [featurecounts, htseq, salmon, rsem, cbioportal, otu, mothur, maxquant, fragpipe]
TOOLS += [nanostring, proteome_discoverer, spectronaut, diann, metabolights, olink]
# These carry their own labels.
TEXT_FORMATS += [msdial, metabolon, somascan, olink_long, spectronaut_long, diann_long]
