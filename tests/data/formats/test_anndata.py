import h5py
import numpy as np
import pytest
from scipy import sparse

from mfe.data.reading.options import Needs
from tests.data.writers import add_frame, add_matrix, h5ad


@pytest.mark.parametrize("store", [np.array, sparse.csr_array, sparse.csc_array])
def test_dense_or_sparse_with_labels_and_groups_from_obs(study, read, check, store):
    study.X[study.X < 0] = 0
    dataset = read(h5ad(study, store), groups="batch")
    assert "Labels: column 'diagnosis'" in check(dataset)
    assert dataset.groups.tolist() == [0, 0, 0, 1, 1, 1, 2, 2]


def test_layers_and_raw(study, read, check):
    def edit(file):
        add_matrix(file, "layers/counts", sparse.csr_array(2 * study.X))
        add_matrix(file, "raw/X", study.X[:, :2] + 1)
        add_frame(file, "raw/var", ["A", "B"], {})

    data = h5ad(study, edit=edit)
    assert "Values: X (--values takes raw, counts)" in check(read(data))
    np.testing.assert_array_equal(read(data, values="counts").X, 2 * study.X)
    raw = read(data, values="raw")
    assert (raw.feature_names, raw.X.tolist()) == (["A", "B"], (study.X[:, :2] + 1).tolist())


def test_names_from_var(study, read, cohort):
    def edit(file):
        del file["var"]
        add_frame(file, "var", ["E1", "E2", "E3"], {"symbol": ["TP53", None, "MYC"]})

    data, needs = h5ad(study, edit=edit), Needs(features=frozenset({"MYC"}), classes=("a", "b"))
    assert read(data).feature_names == ["E1", "E2", "E3"]
    for found in (read(data, names="symbol"), cohort(data, needs=needs)):
        assert found.feature_names == ["TP53", "E2", "MYC"]


def test_every_encoding_of_a_column_of_obs(study, cohort):
    def edit(file):
        obs = file["obs"]
        obs["plain"] = np.arange(8) / 2
        obs["masked/values"], obs["masked/mask"] = np.arange(8), np.arange(8) > 1
        obs["old"], obs["__categories/old"] = [1, 0, -1, 0, 0, 0, 0, 0], ["x", "y"]
        obs["old"].attrs["categories"] = obs["__categories/old"].ref
        obs.attrs["column-order"] = ["diagnosis", "plain", "masked", "old"]

    found = cohort(h5ad(study, edit=edit))
    assert found.feature_names == study.genes
    assert [found.annotations[name][:3] for name in ("plain", "masked", "old")] == [
        ["0.0", "0.5", "1.0"],
        ["0", "1", ""],
        ["y", "x", ""],
    ]


def test_records_as_anndata_wrote_them_before_0_7(study, read, check):
    def edit(file):
        del file["obs"]
        records = [(name, y > 0) for name, y in zip(study.ids, study.y, strict=True)]
        file["obs"] = np.array(records, dtype=[("index", "S2"), ("kind", "i1")])
        file["uns/kind_categories"] = ["normal", "tumour"]

    check(read(h5ad(study, edit=edit)))


def _declare_huge(file):
    del file["X"]
    file.create_dataset("X", (20_000, 2_000_000), "f4", chunks=True)


def _point_outside_the_matrix(file):
    file["X/indices"][0] = 10**6


def _link_to_another_file(file):
    del file["X"]
    file["X"] = h5py.ExternalLink("other.h5", "X")


def _shorten_obs(file):
    del file["obs/_index"]
    file["obs/_index"] = ["P1"]


def _put_lists_in_obs(file):
    del file["obs/_index"]
    file.create_dataset("obs/_index", (8,), h5py.vlen_dtype("u1"))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (_declare_huge, "40,000,000,000 entries are past the limit"),
        (lambda file: file["X"].attrs.modify("shape", (10**9, 3)), "samples are past the limit"),
        (_point_outside_the_matrix, "damaged"),
        (_put_lists_in_obs, "damaged"),
        (_link_to_another_file, "stored in another file"),
        (_shorten_obs, "does not have the 8 entries"),
        (lambda file: file.pop("X"), "holds no values"),
        (lambda file: file.pop("obs"), "neither AnnData nor MATLAB"),
    ],
)
def test_bad_files(study, refusal, edit, message):
    assert message in refusal(h5ad(study, sparse.csr_array, edit))


def test_a_column_named_index_replaces_neither_ids_nor_names(study, cohort):
    def edit(file):
        del file["var"]
        add_frame(file, "var", study.genes, {"index": ["7", "8", "9"]})

    study.facts["index"] = [f"lane{row}" for row in range(8)]
    found = cohort(h5ad(study, edit=edit))
    assert (found.sample_names, found.feature_names) == (list(study.ids), study.genes)
    assert found.annotations["index"] == study.facts["index"]
