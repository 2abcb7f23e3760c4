"""New environments outside the checkout, which borrow nothing from the one that runs the tests."""

import os
import subprocess
import venv

from mfe.data.locations import workflow_root

ROOT = workflow_root()


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = os.defpath
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def new_environment(folder, *to_install):
    venv.create(folder, symlinks=True, with_pip=True)
    call(folder / "bin/python", "-m", "pip", "install", "--quiet", *to_install, cwd=folder)
    return folder
