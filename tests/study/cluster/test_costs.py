from click.testing import CliRunner

from mfe.study.cluster.costs import main


def test_costs_grow_with_trials_or_data_sets_as_their_rules_do(tmp_path):
    def record(name, seconds, memory="NA"):
        file = tmp_path / "benchmarks" / f"{name}.tsv"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"s\th:m:s\tmax_rss\n{seconds}\t0:00:00\t{memory}\n")

    record("compile", 3600)
    record("data/a", 36)
    for trial in (1, 2):
        record(f"split/a/trial{trial}", 1)
        record(f"initial/a/svm/trial{trial}", 5)
        record(f"eliminate/a/rfe/trial{trial}", 20 * trial, memory=100.2 * trial)
    (tmp_path / "logs" / "split" / "a").mkdir(parents=True)
    (tmp_path / "logs/split/a/trial1.log").write_text("Peak memory of the process in MB: 77\n")
    (tmp_path / "trial1.npz").write_bytes(bytes(200_000))

    output = CliRunner().invoke(main, [str(tmp_path)]).output
    assert "eliminate 2 30.00 200" in " ".join(output.split())
    assert "split 2 1.00 77" in " ".join(output.split())
    assert "30,101 jobs, 102.0 core-hours, 1.0 GB" in output


def test_a_folder_without_a_study_is_refused(tmp_path):
    result = CliRunner().invoke(main, [str(tmp_path)])
    assert result.exit_code == 1
    assert "no finished study" in result.stderr
