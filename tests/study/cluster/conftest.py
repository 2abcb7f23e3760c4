import subprocess

import pytest

from tests.study.cluster.real import smoke_study, tables


@pytest.fixture(scope="module")
def local_tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local") / "study"
    subprocess.check_call(smoke_study(folder, "--until", "aggregate"), cwd=folder)
    assert "curves.csv" in tables(folder)
    return tables(folder)
