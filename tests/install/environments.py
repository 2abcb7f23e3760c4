"""New environments outside the checkout, which borrow nothing from the one that runs the tests."""

import os
import re
import subprocess
import sys
import venv
from pathlib import Path

from mfe.data.locations import workflow_root

ROOT = workflow_root()
_INHERITED = ("PYTHONPATH", "MAKEFLAGS", "MAKELEVEL", "CC", "CXX", "PYTHONDONTWRITEBYTECODE")
_COMPILER = re.compile(r"(.*-)?(gcc|g\+\+|cc|c\+\+|c89|c99|cpp|clang(\+\+)?|as|ld)([-.].*)?")


def call(*command, cwd, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in _INHERITED}
    environment |= {"PATH": os.defpath, **variables}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def new_environment(folder, *to_install):
    venv.create(folder, symlinks=True, with_pip=True)
    call(folder / "bin/python", "-m", "pip", "install", "--quiet", *to_install, cwd=folder)
    return folder


def path_without_compilers(folder):
    """Fill a folder with links to this Python, and to the system's programs but its compilers."""
    places = map(Path, os.defpath.split(os.pathsep))
    programs = {program.name: program for place in places for program in place.iterdir()}
    for name, program in (programs | {"python3": Path(sys.executable).resolve()}).items():
        if not _COMPILER.fullmatch(name):
            (folder / name).symlink_to(program)
    return str(folder)
