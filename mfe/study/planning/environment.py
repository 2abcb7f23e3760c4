"""What a job inherits from the Snakemake process that starts it."""

import atexit
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from mfe.data.locations import workflow_root
from mfe.study.configuration.spec import Study
from mfe.study.jobs.reuse import FOLDER_VARIABLE
from mfe.study.store.checksums import text_checksum


def job_environment(study: Study, uses_conda: bool) -> dict[str, str]:
    """The environment variables of every job.

    They stay out of the jobs' commands, which Snakemake prints, records and compares.
    """
    variables = {
        "MFE_PYTHON": "python" if uses_conda else sys.executable,
        "MFE_HOST_PYTHON": sys.executable,
        "MFE_SCRIPTS": str(workflow_root() / "workflow" / "scripts"),
        FOLDER_VARIABLE: _socket_folder(),
    }
    if study.mirror:
        variables["MFE_DATA_MIRROR"] = study.mirror
    # Jobs must run the code whose digests were taken, whatever their Python has installed.
    search_path = os.environ.get("PYTHONPATH", "")
    is_checkout = (workflow_root() / "mfe").is_dir()
    if is_checkout:
        search_path = os.pathsep.join(filter(None, [str(workflow_root()), search_path]))
        variables["PYTHONPATH"] = search_path
    if uses_conda:
        search_path = str(workflow_root() if is_checkout else _folder_with_package())
    # Under another name, as Snakemake unsets the usual one for a job in a conda environment.
    variables["MFE_PYTHONPATH"] = search_path
    return variables


def _folder_with_package() -> Path:
    """A folder that holds only a link to mfe. site-packages would hide a conda environment."""
    package = workflow_root().parent
    folder = Path(".snakemake", "mfe", text_checksum(str(package))).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        (folder / "mfe").symlink_to(package)
    return folder


def _socket_folder() -> str:
    """A private folder for the workers' sockets, or nothing if each job keeps its own process."""
    # Elsewhere, a process that has used BLAS cannot safely be forked.
    if sys.platform != "linux" or os.environ.get("MFE_REUSE_PROCESSES") == "0":
        return ""
    folder = tempfile.mkdtemp(prefix="mfe-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
