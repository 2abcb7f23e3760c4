import json
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import balanced_accuracy_score, roc_auc_score

from mfe import SignatureClassifier
from mfe.cli.select import work
from tests.cohorts import counts, frame, logs


def files_in(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


def test_the_files_and_the_summary_agree(select):
    table = frame(*logs((20, 12), shift=2))
    result = select(table)
    ranking, predictions = result.ranking, result.predictions
    assert ranking["rank"].tolist() == list(range(1, 61))
    assert ranking.loc[["g0", "g1"], "higher_in"].tolist() == ["normal", "tumour"]
    assert np.sign(ranking.loc[["g0", "g1"], "weight"]).tolist() == [-1, 1]
    assert ranking.loc[["g0", "g1"], "selection_frequency"].min() > 0.5
    means = table.groupby("diagnosis").mean()
    change = (means.loc["tumour"] - means.loc["normal"])[ranking.index]
    np.testing.assert_allclose(ranking["log2_fold_change"], change, rtol=1e-3)

    assert predictions["class"].equals(table["diagnosis"])
    error = 1 - balanced_accuracy_score(predictions["class"], predictions["predicted"])
    auc = roc_auc_score(predictions["class"], predictions["probability_tumour"])
    assert f"Balanced error:  {error:.1%}" in result.stdout
    assert f"{auc:.3f}" in result.stdout
    assert len(result.stdout.splitlines()) <= 12

    values = table.drop(columns="diagnosis")
    stored = SignatureClassifier.load("out/signature.json")
    fitted = SignatureClassifier("auto").fit(values, table["diagnosis"])
    np.testing.assert_allclose(stored.predict_proba(values), fitted.predict_proba(values))
    assert set(stored.get_feature_names_out()) == set(ranking.index[ranking["selected"] == 1])


def test_three_classes(select):
    result = select(frame(*logs((10, 10, 10), shift=5)), "--n-features 4 --keep g40")
    assert set(result.ranking.index[:4]) == {"g40", "g0", "g1", "g2"}
    assert result.ranking.loc["g2", "higher_in"] == "other"
    assert (result.ranking.loc[["g0", "g1", "g2"], "weight"] > 0).all()
    assert "4 features tell the 3 classes apart very well" in result.stdout


def test_depth_alone_is_no_signal(select):
    table = frame(*counts((50, 50), shift=0, depth=np.repeat([1, 3], 50)))
    result = select(table)
    assert "normalised by library size" in result.stderr
    assert result.stdout.startswith("No reliable signal")
    assert "Features:" not in result.stdout
    assert "<h1>No reliable signal" in result.page
    assert not Path("out/figures/heat_map.svg").exists()
    assert "very well" in select(table, "--scale none").stdout


def test_too_few_samples_still_rank(select):
    result = select(frame(*logs((3, 3), shift=9)), "--permutations 5")
    assert set(result.ranking.index[:2]) == {"g0", "g1"}
    assert "No error can be estimated: normal has only 3 samples" in result.stdout
    assert result.predictions["predicted"].isna().all()


def test_a_rare_class_only_widens_the_interval(select):
    result = select(frame(*logs((15, 15, 2), shift=6)))
    assert result.predictions["predicted"].notna().all()
    assert "other has only 2 samples, so its figures are rough" in result.page
    assert "--classes can name" in select(frame(*logs((6, 6, 2)))).stdout


def test_shuffles_give_a_p_value(select):
    quick = "--n-features 2 --folds 3 --permutations 19 --jobs 1"
    assert "p = 0.05 from 19 shuffles" in select(frame(*logs()), quick).stdout
    assert Path("out/figures/shuffles.svg").exists()
    assert "no features are recommended" in select(frame(*logs(shift=0)), quick).stdout


def test_batches_leaking_features_and_scales_are_warned_of(select):
    X, y = logs()
    X[:, 5] = y
    X[0, 6:] -= 8
    table = frame(X, y, run=np.array(["one", "two"])[y])
    result = select(table, "--batch run")
    for warning in (
        "and class are confounded",
        "straight from",
        "another scale than the rest: S0.",
    ):
        assert warning in result.stderr
        assert warning in result.page.split("</header>")[0]
    assert "cannot be held out" in result.stdout
    assert "Column 'run' nearly equals the class" in select(table).stderr


def test_pairs_and_repeats(select):
    X, y = logs(shift=4)
    X[0, :2] = 8, 13  # a tumour by its values
    table = frame(X, y, patient=[f"P{row % 15}" for row in range(30)])
    result = select(table, "--groups patient --repeats 3 --n-features 2")
    assert "Rises in 1" in Path("out/figures/pairs.svg").read_text()
    assert result.predictions.loc["S0", "share_wrong"] == 1
    assert ">S0<" in result.page.split("misclassified in all 3 repeats")[1]


def test_the_result_does_not_depend_on_the_cores(select, monkeypatch):
    monkeypatch.setattr("mfe.selection.signature.procedure.FEWEST_VALUES_FOR_THREADS", 0)
    table, results = frame(*logs(shift=1.5)), []
    for jobs in (1, 2):
        select(table, f"--jobs {jobs} --permutations 2")
        results.append(files_in("out"))
        del results[-1]["report.html"]  # which holds the command
    assert results[0] == results[1]


def test_a_second_run_replaces_only_its_own_files(select):
    select(frame(*logs()))
    Path("out/notes.txt").write_text("mine")
    select(frame(*logs((3, 3))))
    assert files_in("out")["notes.txt"] == b"mine"
    assert "figures/roc.svg" not in files_in("out")


def test_a_failure_while_writing_leaves_nothing(table, refusal, monkeypatch):
    monkeypatch.setattr(work, "discovery_page", lambda *_: {"ranking.csv/figure": b""})
    assert "out: cannot write it" in refusal("data.csv -o out", "select")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("data.csv", "Missing option"),
        ("-o out", "either a FILE or --example"),
        ("data.csv -o data.csv", "is not a folder"),
        ("ranking.csv -o .", "this is an input file"),
        ("data.csv -o out --n-features 13", "has only 12"),
        ("data.csv -o out --n-features some", "neither auto nor"),
        ("data.csv -o out --n-features 2 --max-features 3", "only with --n-features auto"),
        ("data.csv -o out --n-features 1 --keep g1,g2", "2 features are to be kept"),
        ("data.csv -o out --keep G99", "cannot keep 'G99'"),
        ("data.csv -o out --batch run", "'run' was not found"),
        ("data.csv -o out --scale counts", "'g4' is negative in sample 'S0'"),
        ("data.csv -o out --jobs 0", "--jobs"),
    ],
)
def test_refusals(table, refusal, arguments, message):
    table.to_csv("ranking.csv")
    assert message in refusal(arguments, "select")


def test_the_example_finds_its_markers(invoke, tmp_path):
    assert invoke(f"select --example -o '{tmp_path}'").exit_code == 0
    text = (tmp_path / "signature.json").read_text()
    assert all(name.startswith("MARKER") for name in json.loads(text)["features"][:5])
    assert str(tmp_path) not in text


def test_real_counts_are_led_by_well_measured_genes(invoke, mirror, tmp_path):
    data = mirror / "real" / "counts"
    if not data.exists():
        pytest.skip("The mirror lacks the airway counts.")
    files = f"'{data}/airway_rawcounts.csv' --labels '{data}/airway_metadata.csv'"
    assert invoke(f"select {files} --label dex --groups celltype -o '{tmp_path}'").exit_code == 0
    best = [line.split(",")[1] for line in (tmp_path / "ranking.csv").read_text().split("\n")[1:51]]
    rows = (line.split(",") for line in (data / "airway_rawcounts.csv").read_text().splitlines())
    reads = [sum(map(float, row[1:])) for row in rows if row[0].strip('"') in best]
    assert len(reads) == 50
    assert min(reads) > 200
