import pytest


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
