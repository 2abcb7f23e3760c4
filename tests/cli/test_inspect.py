import shlex

import numpy as np
import pytest


@pytest.fixture
def inspect(invoke):
    """The output, with the `command` that it ends with."""

    def run(arguments):
        result = invoke(f"inspect {arguments}")
        assert result.exit_code == 0, result.stderr
        result.command = shlex.split(result.stdout.splitlines()[-1])
        return result

    return run


def test_it_shows_the_shape_the_scale_the_labels_and_what_was_left_out(table, inspect):
    table.assign(sex=list("FMM" * 10), Total=7).to_csv("data.csv")
    said = inspect("data.csv").stdout
    assert said.startswith("30 samples, 12 features\n")
    for words in (
        f"S0  {table.g0.iloc[0]}",
        "Scale: none.",
        "'diagnosis': normal (18), tumour (12)\n  'sex': M (20), F (10)",
        "(named like a summary): Total",
    ):
        assert words in said


def test_its_command_runs_as_it_is_printed(table, inspect, invoke, tmp_path):
    name, label = "it's $(mine); 1.csv", 'kind; `of` "tissue"'
    table = table.rename(columns={"diagnosis": label}).assign(site=list("abc" * 10))
    table.loc["S0", label], table.loc["S3", "g5"] = "odd, one", np.nan
    table.loc["S1":"S9", label] = table[label].replace("normal", "normal, adjacent")
    table["patient"] = [f"p{row // 2}" for row in range(30)]
    table.to_csv(name, sep="|")
    command = inspect(shlex.join([name, "--delimiter", "|", "--drop", "g11"])).command
    assert command[:5] == ["mfe", "select", name, "--label", label]
    flags = dict(zip(command[3::2], command[4::2], strict=True))
    assert (flags["--impute"], flags["--groups"], flags["--drop"]) == ("median", "patient", "g11")
    result = invoke(shlex.join([*command[1:], "-n", "2", "-j", "1", "--folds", "3"]))
    assert result.stderr.startswith("29 samples, 11 features")
    assert (tmp_path / "signature" / "signature.json").is_file()


def test_genes_in_rows_need_no_labels(table, inspect):
    table.drop(columns="diagnosis").head(6).T.to_csv("data.csv")
    result = inspect("data.csv")
    assert result.stdout.startswith("6 samples, 12 features")
    assert result.command[3:5] == ["--labels", "samples.csv"]


def test_values_below_detection_ask_for_low(table, inspect):
    table.assign(g3=["< LOD", *table.g3[1:]]).to_csv("data.csv")
    assert "--impute low" in " ".join(inspect("data.csv").command)


def test_a_bad_file_is_refused_below_its_corner(table, refusal, invoke):
    assert "--label 'tissue' was not found" in refusal("data.csv --label tissue", "inspect")
    table.drop(columns="diagnosis").to_csv("data.csv")
    heading, header, first, *_, remedy = invoke("rank data.csv").stderr.splitlines()
    assert heading == "Error: data.csv was understood as 30 rows of 13 columns:"
    assert (header.split()[:2], first.split()[0]) == (["sample", "g0"], "S0")
    assert "Name their column with --label" in remedy


def test_a_column_of_words_is_a_likelier_label_than_a_year(table, invoke):
    table.drop(columns="diagnosis").assign(
        year=[2008, 2009] * 15, antibiotics=["no", "yes", "once"] * 10
    ).to_csv("data.csv")
    assert "--label antibiotics" in invoke("inspect data.csv").stdout.splitlines()[-1]
