"""The commands give the columns and the answers that they gave, and stored files still open."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mfe

HERE = Path(__file__).parent
FLAGS = {"logs": [], "counts": ["--scale", "counts", "--n-features", "6"]}


def command(*arguments):
    done = subprocess.run([sys.executable, "-m", "mfe", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


def assert_starts_with_the_same_columns(now, then):
    now, then = pd.read_csv(now), pd.read_csv(then)
    pd.testing.assert_frame_equal(now.iloc[:, : then.shape[1]], then, rtol=2e-3, atol=1e-6)


@pytest.mark.parametrize("name", FLAGS)
def test_select_and_then_predict(name, tmp_path):
    said = command("select", HERE / name / "train.csv", *FLAGS[name], "-o", tmp_path)
    assert said.startswith("36 samples, 40 features")
    new = HERE / name / "new.csv"
    command("predict", tmp_path / "signature.json", new, "-o", tmp_path / "predicted.csv")
    for file in ("ranking.csv", "predictions.csv", "predicted.csv"):
        assert_starts_with_the_same_columns(tmp_path / file, HERE / name / file)
    assert "g0" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("name", "file", "flags"),
    [
        ("logs", "predicted.csv", []),
        ("counts", "predicted.csv", []),
        ("logs", "standardised.csv", ["--standardise"]),
    ],
)
def test_predict_by_a_signature_of_format_1(name, file, flags, tmp_path):
    folder = HERE / name
    command("predict", folder / "signature.json", folder / "new.csv", *flags, "-o", tmp_path / file)
    assert_starts_with_the_same_columns(tmp_path / file, folder / file)


@pytest.mark.parametrize("name", FLAGS)
def test_a_signature_of_format_1_loads_and_saves_in_python(name, tmp_path):
    assert json.loads((HERE / name / "signature.json").read_text())["format_version"] == 1
    mfe.SignatureClassifier.load(HERE / name / "signature.json").save(tmp_path / "again.json")
    model = mfe.SignatureClassifier.load(tmp_path / "again.json")
    new = pd.read_csv(HERE / name / "new.csv", index_col=0).drop(columns="class")
    expected = pd.read_csv(HERE / name / "predicted.csv", index_col=0)
    assert model.predict(new).tolist() == expected["predicted"].tolist()
    np.testing.assert_allclose(model.predict_proba(new), expected.iloc[:, 1:], atol=1e-7)


def test_a_study_of_format_2_gives_its_tables_figures_and_report(tmp_path):
    from mfe.study.report import write_figures, write_report
    from mfe.study.store import load_results
    from mfe.study.tables import write_tables

    assert json.loads((HERE / "study" / "store" / "study.json").read_text())["format"] == 2
    results = load_results(HERE / "study")
    assert [cell.method for cell in results.cells].count("qp1-er") == 2
    write_tables(results, tmp_path / "tables")
    write_figures(results, tmp_path / "figures")
    write_report(results, tmp_path)
    assert "qp1-er" in (tmp_path / "report.html").read_text()
    assert_starts_with_the_same_columns(tmp_path / "tables/curves.csv", HERE / "study/curves.csv")
    for table, columns in json.loads((HERE / "columns.json").read_text()).items():
        header = pd.read_csv(tmp_path / "tables" / f"{table}.csv").columns
        assert [column for column in header if column in columns] == columns
