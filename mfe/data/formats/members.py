"""The files of a folder or an archive, and which of them are one sample's each."""

import io
import os
import re
import tarfile
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath

from mfe.data.grid.source import DAMAGE, check_members, damaged, is_content, read_bytes
from mfe.data.reading.limits import check_bytes, check_files
from mfe.data.tools.known import TOOLS
from mfe.errors import MFEError

Members = dict[str, Callable[[], bytes]]  # each file's path inside, and what reads it

PACKED = r"(?:\.(?:gz|bz2|xz|zip))?$"
_DEEPEST = 3  # folders below the one that is named
_NO_TABLE = re.compile(
    r"(?i)(^|/)((sample|pheno|clinical|col|meta)[\W_]*(s|sheet|info|data|type|table)?|design|labels?"
    r"|targets|manifest|readme|licen[sc]e|md5sums?|annotations?|filelist)(\.[a-z]+)*$"
    r"|\.(log|summary|json|ya?ml|html?|pdf|png|md|py|r|sh|err|out|ba[mi]|f(ast)?q|h5|cel|idat)"
    + PACKED
)


def folder_members(folder: Path) -> Members:
    found: Members = {}
    for parent, folders, files in os.walk(folder, followlinks=True):
        inside = Path(parent).relative_to(folder)
        folders[:] = [name for name in folders if name[0] != "." and len(inside.parts) < _DEEPEST]
        for name in files:
            path = Path(parent, name)
            if name[0] != "." and (
                path.is_file() or not path.exists()
            ):  # a broken link is an error
                found[(inside / name).as_posix()] = partial(read_bytes, path)
        check_files(str(folder), len(found))
    return found


def archive_members(data: bytes, source: str) -> Members:
    """The files of a zip or tar archive. None is ever written to disk."""
    kind = "zip" if data.startswith(b"PK") else "tar"

    def guarded(read: Callable[[], bytes]) -> bytes:
        try:
            return read()
        except (*DAMAGE, tarfile.TarError) as error:
            raise damaged(source, kind) from error

    try:
        found = _zip_members(data, source) if kind == "zip" else _tar_members(data, source)
    except (*DAMAGE, tarfile.TarError) as error:
        raise damaged(source, kind) from error
    return {name: partial(guarded, read) for name, read in found.items() if is_content(name)}


def _zip_members(data: bytes, source: str) -> Members:
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_files(source, len(archive.infolist()))
    check_members(archive.infolist(), source)
    return {member.filename: partial(archive.read, member) for member in archive.infolist()}


def _tar_members(data: bytes, source: str) -> Members:
    found: Members = {}
    with tarfile.TarFile(fileobj=io.BytesIO(data)) as archive:
        for count, member in enumerate(archive, 1):
            check_files(source, count)
            check_bytes(source, member.size)
            if member.isfile() and not member.issparse():
                span = slice(member.offset_data, member.offset_data + member.size)
                found[member.name.removeprefix("./")] = memoryview(data)[span].tobytes
        if not data[archive.offset :].startswith(bytes(tarfile.BLOCKSIZE)):
            raise damaged(source, "tar")  # it lacks the blank blocks that end it
    return found


def sample_files(names: list[str], source: str) -> list[str]:
    """The files that a known tool writes for each sample, or else the largest set of like ones."""
    endings = [ending for tool in TOOLS.values() for ending in tool.files.split("|") if ending]
    sets = [[name for name in names if re.search(f"(?i){each}{PACKED}", name)] for each in endings]
    if not any(sets):
        tables = [PurePosixPath(name) for name in names if not _NO_TABLE.search(name)]
        repeats, alike = Counter(path.name for path in tables), defaultdict(list)
        for path in tables:
            suffix = PurePosixPath(re.sub(PACKED, "", path.name)).suffix.lower()
            kind = path.name if repeats[path.name] > 1 else suffix
            alike[len(path.parts), kind].append(str(path))
        sets = [alike[kind] for kind in sorted(alike)]
    if not any(sets):
        raise MFEError(
            f"{source}: the folder or archive holds no tables. Name a file, or check the path."
        )
    largest = max(sets, key=len)
    return sorted(largest, key=_in_natural_order)


def _in_natural_order(name: str) -> list[str]:
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def folder_files(folder: Path, labels: str | None) -> dict[str, Path]:
    """Each sample's file, by its path inside the folder. The label sheet may lie among them."""
    sheet = labels and Path(labels).expanduser().resolve()
    names = [name for name in folder_members(folder) if (folder / name).resolve() != sheet]
    return {name: folder / name for name in sample_files(names, str(folder))}
