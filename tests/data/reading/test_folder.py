import gzip
import io
import re
import tarfile

import numpy as np
import pytest

from mfe.data.grid.template import Template
from mfe.data.reading import ReadOptions, input_files, limits, read_cohort
from mfe.data.reading.options import Needs
from mfe.errors import MFEError
from tests.data.writers import tabbed, zipped


def salmon(pairs):
    titles = ["Name", "Length", "EffectiveLength", "TPM", "NumReads"]
    return tabbed([titles, *([gene, 900, 700.5, 1.5, value] for gene, value in pairs)])


def kallisto(pairs):
    titles = ["target_id", "length", "eff_length", "est_counts", "tpm"]
    return tabbed([titles, *([gene, 900, 700.5, value, 1.5] for gene, value in pairs)])


def star(pairs):
    totals = [[f"N_{name}", 9, 9, 9] for name in ("unmapped", "multimapping", "noFeature")]
    return tabbed([*totals, *([gene, value, 1, 2] for gene, value in pairs)])


def htseq(pairs):
    return tabbed([*pairs, ["__no_feature", 9], ["__ambiguous", 9]])


def rcc(pairs):
    counts = "".join(f"Endogenous,{gene},NM_1,{value}\n" for gene, value in pairs)
    return (
        "<Header>\nFileVersion,1.7\n</Header>\n\n<Lane_Attributes>\nCartridgeID,c 1\n"
        "</Lane_Attributes>\n\n<Code_Summary>\nCodeClass,Name,Accession,Count\n"
        f"Positive,POS_A(128),ERCC,900\n{counts}Housekeeping,TBP,NM_2,40\n</Code_Summary>\n"
    )


def titled(pairs):
    return tabbed([["gene", "reads"], *pairs])


LAYOUTS = {
    "{}/quant.sf": salmon,
    "out/{}/kallisto/abundance.tsv": kallisto,
    "{}_ReadsPerGene.out.tab": star,
    "{}.htseq.counts": htseq,
    "{}.RCC": rcc,
    "{}.reads.tsv": titled,
    "{}/table.txt": tabbed,
}


def contents(study, layout):
    return {
        layout.format(name): LAYOUTS[layout](list(zip(study.genes, row, strict=True)))
        for name, row in zip(study.ids, study.X, strict=True)
    }


@pytest.fixture
def folder(tmp_path, study, as_text):
    """Save files, with the label sheet and some clutter among them, and read the folder."""

    def read(files, needs=Needs(), **options):  # noqa: B008
        clutter = {"meta.txt": as_text(study.sheet), "run.log": "done", ".DS_Store": "\0"}
        for name, content in (clutter | files).items():
            (path := tmp_path / "runs" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        labels = str(tmp_path / "runs" / "meta.txt")
        return read_cohort(tmp_path / "runs", ReadOptions(labels=labels, **options), needs)

    return read


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("packed", [False, True])
def test_a_file_for_each_sample(study, folder, layout, packed):
    files = contents(study, layout)
    if packed:
        files = {f"{name}.gz": gzip.compress(text.encode()) for name, text in files.items()}
    signature = Needs(features=frozenset(study.genes), classes=("normal", "tumour"))
    for found in (folder(files), folder(files, signature)):
        np.testing.assert_array_equal(found.X, study.X)
        assert (found.sample_names, found.feature_names) == (study.ids, study.genes)
        assert [found.class_names[code] for code in found.y] == study.labels


@pytest.mark.parametrize("layout", [layout for layout in LAYOUTS if "RCC" not in layout])
def test_the_fast_path_agrees_with_reading_each_file_in_full(study, folder, monkeypatch, layout):
    def outcome(files):
        try:
            found = folder(files, impute="median")
        except MFEError as error:
            return str(error)
        return found.X, found.feature_names

    fast, served, rng = Template.values, [], np.random.default_rng(0)
    for odd in ["7", "NA", "1_0", "-Inf", "1,5", "x", "1\t2", "", "#"]:
        files = contents(study, layout)
        name = list(files)[rng.integers(1, 8)]
        entries = re.split(r"([\t\n])", files[name])
        entries[2 * rng.integers(len(entries) // 2)] = odd
        files[name] = "".join(entries)
        monkeypatch.setattr(Template, "values", lambda *_: None)
        expected = outcome(files)
        monkeypatch.setattr(Template, "values", lambda *a: served.append(fast(*a)) or served[-1])
        np.testing.assert_equal(outcome(files), expected, err_msg=files[name])
    assert sum(values is not None for values in served) > 20


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [zipped, tarred, lambda files: gzip.compress(tarred(files))])
def test_an_archive_is_read_as_a_folder(study, read, refusal, check, pack):
    data = pack(contents(study, "{}/quant.sf") | {"P1/logs/salmon.log": "done"})
    check(read(data, study.sheet))
    assert "truncated" in refusal(data[: len(data) // 3])


def test_values_picks_a_strand_and_an_rcc_file_describes_its_run(study, folder):
    assert (folder(contents(study, "{}_ReadsPerGene.out.tab"), values="reverse").X == 2).all()
    files = contents(study, "{}.RCC") | {"extra.RCC": rcc([(gene, 1) for gene in study.genes])}
    assert folder(files).annotations["CartridgeID"] == ["c 1"] * 8


def test_files_may_differ_in_order_but_not_in_features(study, folder):
    files = contents(study, "{}.reads.tsv")
    pairs = list(zip(study.genes, study.X[0], strict=True))
    found = folder(files | {"P1.reads.tsv": titled(pairs[::-1])})
    np.testing.assert_array_equal(found.X[:, ::-1], study.X)
    files["P1.reads.tsv"] = titled([*pairs[1:], ("MYC", 4)])
    with pytest.raises(
        MFEError, match=r"P2.reads.tsv: P1.reads.tsv. The first lacks TP53 and adds MYC"
    ):
        folder(files)
    assert folder(files, drop=("P1",)).X.shape == (7, 3)
    assert folder(files, absent="zero").X[:2, 2:].tolist() == [[4, 0], [0, study.X[1, 0]]]


def test_the_folder_of_a_failed_run_is_named(study, folder):
    files = contents(study, "{}/quant.sf")
    files["P8/logs/salmon.log"] = files.pop("P8/quant.sf")
    assert "Not read: P8, run.log." in folder(files).notes


def test_a_table_of_all_samples_is_to_be_named(study, folder, as_text):
    with pytest.raises(MFEError, match=r"8 columns of numbers.*name the file and not the folder"):
        folder({"counts.csv": as_text(study.tall)})


@pytest.mark.parametrize(
    ("limit", "value", "unit"),
    [
        ("SAMPLES", 7, "samples"),
        ("ENTRIES", 23, "entries"),
        ("BYTES", 200, "bytes"),
        ("FILES", 7, "files"),
    ],
)
def test_the_limits_hold_for_all_files_together(
    study, folder, refusal, monkeypatch, limit, value, unit
):
    files = contents(study, "{}.reads.tsv")
    monkeypatch.setattr(limits, f"MAX_{limit}", value)
    with pytest.raises(MFEError, match=f"{unit}.* past the limit of {value}"):
        folder(files)
    assert "past the limit" in refusal(zipped(files), labels=study.sheet)


def test_input_files_lists_what_is_read(study, folder, tmp_path):
    folder(files := contents(study, "{}/table.txt"))
    runs = tmp_path / "runs"
    listed = input_files(runs, ReadOptions(labels=str(runs / "meta.txt")))
    assert listed == [runs / name for name in (*files, "meta.txt")]
