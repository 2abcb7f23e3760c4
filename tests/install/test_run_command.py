"""What `mfe run` asks of Snakemake, as Snakemake's own parser understands it."""

import pytest
from click.testing import CliRunner
from snakemake.cli import parse_args
from snakemake.utils import available_cpu_count

from mfe.cli import main
from mfe.cli.run import STUDIES, snakemake_arguments
from mfe.data.locations import workflow_root
from mfe.errors import MFEError

CONFIGS = workflow_root() / "config"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)


def understood(study, *options):
    return parse_args(snakemake_arguments(study, list(options)))[1]


@pytest.mark.parametrize("study", STUDIES)
def test_shipped_studies_run_on_all_cores_with_the_default_profile(study):
    arguments = understood(study)
    assert [file.is_file() for file in arguments.configfile] == [True]
    assert arguments.cores == available_cpu_count()
    assert arguments.keep_going


def test_a_file_and_a_target(tmp_path):
    (tmp_path / "my étude.yaml").write_text("datasets: colon")
    arguments = understood("my étude.yaml", "some/target")
    assert arguments.configfile == [tmp_path / "my étude.yaml"]
    assert list(arguments.targets) == ["some/target"]


@pytest.mark.parametrize("options", ["--cores 77", "--cores=77", "-c77", "-j 77", "--jobs=77"])
def test_the_user_chooses_the_cores(options):
    arguments = understood("demo", *options.split())
    assert (arguments.cores or arguments.jobs) == 77


@pytest.mark.parametrize("options", ["--profile slurm", "--profile=slurm"])
def test_a_shipped_profile_is_found_by_name_and_keeps_its_cores(options):
    arguments = understood("paper", *options.split())
    assert (arguments.executor, arguments.cores) == ("slurm", 1)


def test_a_profile_of_ones_own_is_found_by_path(tmp_path):
    (tmp_path / "slurm").mkdir()
    (tmp_path / "slurm" / "config.yaml").write_text("cores: 77\n")
    assert understood("paper", "--profile", "./slurm").cores == 77


def test_a_further_config_file_adds_to_the_study():
    files = understood("demo", "--configfile", "more.yaml").configfile
    assert list(map(str, files)) == [str(CONFIGS / "demo.yaml"), "more.yaml"]


def test_an_unknown_study_lists_the_choices():
    result = CliRunner().invoke(main, ["run", "dmeo"])
    assert result.exit_code == 1
    assert "'dmeo'. Choose from: demo, paper" in result.stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("trials: 1\nname: Étude".encode("cp1252"), "line 2: the text is not UTF-8"),
        ("trials: 1".encode("utf-16"), "line 1: the text is not UTF-8"),
        (b"datasets:\n\t- colon", "line 2: this is not valid YAML"),
    ],
)
def test_an_unreadable_study_is_refused_by_file_and_line(content, message, tmp_path):
    (tmp_path / "study.yaml").write_bytes(content)
    with pytest.raises(MFEError, match=f"study.yaml, {message}"):
        snakemake_arguments("study.yaml", [])


@pytest.mark.parametrize(
    ("options", "is_brief"),
    [
        ("", True),
        ("-c2 --forceall", True),
        ("--verbose", False),
        ("-np", False),
        ("--quiet", False),
    ],
)
def test_a_bar_replaces_snakemakes_output_unless_that_is_asked_for(options, is_brief):
    arguments = understood("demo", *options.split())
    assert bool(arguments.logger) == is_brief
    assert not arguments.verbose


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--batches", "at least 1, not ''"),
        ("--batches=0", "at least 1, not '0'"),
        ("--batches many", "at least 1, not 'many'"),
        ("--batches 2 --forceall", "--forceall would compute the same jobs again"),
        ("-R eliminate --batches 2", "-R would compute the same jobs again"),
    ],
)
def test_batches_that_cannot_work_are_refused(options, message):
    result = CliRunner().invoke(main, ["run", "demo", *options.split()])
    assert result.exit_code == 1
    assert message in result.stderr
