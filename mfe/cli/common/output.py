"""Where results go: checked before the work, and written whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from mfe.errors import MFEError
from mfe.output.files import atomic_writer


def output_path(given: str | None) -> Path | None:
    """The path that an option names; None, for stdout, if it is absent or a dash."""
    return None if given in (None, "-") else Path(str(given)).expanduser()


def check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    for position, path in enumerate(outputs):
        try:
            if any(_is_same_file(path, source) for source in inputs):
                raise MFEError(f"{path}: this is an input file. Choose another name to write to.")
            if any(_is_same_file(path, other) for other in outputs[:position]):
                raise MFEError(f"{path}: two results need different files.")
            _check_writable(path)
        except OSError as error:
            raise _unwritable(path, error.strerror) from error


def write_outputs(contents: dict[Path | None, bytes]) -> None:
    """Write the files, which take their places once all are written. None stands for stdout."""
    with ExitStack() as stack:
        for path, content in contents.items():
            if path and not _is_stream(path):
                file = stack.enter_context(atomic_writer(path.resolve()))
                file.write(content)
                file.flush()
    for path, content in contents.items():
        if path is None or _is_stream(path):
            _write_stream(path, content)


def _write_stream(path: Path | None, content: bytes) -> None:
    try:
        if path:
            path.write_bytes(content)
        else:
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise  # the reader has had enough, and click ends quietly
    except OSError as error:
        if path is None:  # or Python would try again on exit, and complain
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise _unwritable(path or "stdout", error.strerror) from error


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and not replaced."""
    return path.is_char_device() or path.is_fifo()


def _is_same_file(path: Path, other: Path) -> bool:
    if os.path.exists(path) and os.path.exists(other):
        return path.samefile(other)
    return os.path.realpath(path) == os.path.realpath(other)


def _check_writable(path: Path) -> None:
    if path.is_dir():
        raise _unwritable(path, "it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise _unwritable(path, "it is read-only")
    if not _is_stream(path):
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
            raise _unwritable(path, f"{folder} is not a folder that you can write to")


def _unwritable(path: Path | str, reason: str | None) -> MFEError:
    return MFEError(f"{path}: cannot write it: {reason}.")


def check_folder(folder: Path, names: Iterable[str], inputs: list[Path]) -> None:
    check_outputs([folder / name for name in names], inputs)


def write_folder(folder: Path, contents: dict[str, bytes], own_names: Iterable[str]) -> None:
    """Write a folder. In one that exists, only the files of `own_names` are replaced or removed."""
    try:
        if not folder.is_dir():
            _create(folder.resolve(), contents)
            return
        write_outputs({folder / name: content for name, content in contents.items()})
        for name in set(own_names) - set(contents):
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise MFEError(f"{folder}: cannot write it: {error.strerror or error}.") from error


def _create(folder: Path, contents: dict[str, bytes]) -> None:
    partial = folder.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        for name, content in contents.items():
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            (partial / name).write_bytes(content)
        partial.rename(folder)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
