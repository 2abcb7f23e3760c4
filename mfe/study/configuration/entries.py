"""The entries of a config's `datasets` and `methods`, and their names, which end up in paths."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from mfe.data.reading import ReadOptions, input_files
from mfe.data.sources.catalogue import Entry
from mfe.engine.methods import METHODS
from mfe.errors import MFEError
from mfe.study.configuration.schema import choices
from mfe.study.configuration.spec import OwnFile, check_options_apply, settings_in
from mfe.study.results import MethodInfo
from mfe.study.store.records import with_tuples

_OTHERS = r"\w .,+()=^-"
_LONGEST = 60
READ_KEYS = tuple(field.name for field in fields(ReadOptions))


def check_name(name: str) -> str:
    """The name in Unicode's composed form, if it can be a part of a file's name."""
    name = unicodedata.normalize("NFC", name)
    if not re.fullmatch(rf"\w[{_OTHERS}]*(?<![ .])", name) or len(name) > _LONGEST:
        raise MFEError(
            f"{name!r} cannot be a name. A name starts with a letter or digit, has at most "
            f"{_LONGEST} letters, digits, spaces and _ - + . , ( ) = ^, "
            "and ends in no dot or space."
        )
    return name


def name_of_file(path: Path) -> str:
    """A valid name like the file's, without its endings."""
    stem = Path(re.sub(r"(?i)\.(gz|bz2|xz|zip)$", "", path.name)).stem
    name = re.sub(rf"^\W|[^{_OTHERS}]", "_", unicodedata.normalize("NFC", stem))
    return name[:_LONGEST].rstrip(" .")


def check_distinct(names: Iterable[str]) -> None:
    """Refuse names that are equal, or differ only in letter case, as many file systems do."""
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise MFEError(f"{name!r} occurs twice. Give each entry a `name` of its own.")
        seen.add(name.casefold())


def dataset_entry(entry: str | dict[str, Any], catalogue: Mapping[str, Entry]) -> dict[str, Any]:
    """The entry with a `name`, and with either a `source` or a `path`."""
    if isinstance(entry, str):
        is_path = entry not in catalogue and (Path(entry).suffix or "/" in entry)
        entry = {"path" if is_path else "source": entry}
    if "path" in entry:
        if "source" in entry:
            raise MFEError("give either `source` or `path`, not both.")
        return entry | {"name": check_name(entry.get("name", name_of_file(Path(entry["path"]))))}
    source = entry.get("source", entry.get("name"))
    if source is None:
        raise MFEError(f"give a `path`, or a `name` from: {', '.join(catalogue)}.")
    if source not in catalogue:
        raise MFEError(
            f"There is no data set {source!r}. {choices(source, catalogue)} "
            "For a file of your own, give its `path`."
        )
    if misplaced := [key for key in entry if key in READ_KEYS]:
        raise MFEError(f"{misplaced[0]} applies only to a file of your own, given by `path`.")
    return entry | {"name": check_name(entry.get("name", source)), "source": source}


def method_entry(entry: str | dict[str, Any]) -> dict[str, Any]:
    """The entry with a `name` and a `method`."""
    entry = {"method": entry} if isinstance(entry, str) else entry
    base = entry.get("method", entry.get("name"))
    if base is None:
        raise MFEError(f"give a `method` from: {', '.join(METHODS)}.")
    if base not in METHODS:
        raise MFEError(f"There is no method {base!r}. {choices(base, METHODS)}")
    name = check_name(entry.get("name", base))
    if name in METHODS and name != base:
        raise MFEError(f"{name!r} is the name of another method than {base}. Choose a new name.")
    return entry | {"name": name, "method": base}


def method_info(entry: dict[str, Any]) -> MethodInfo:
    method = MethodInfo(entry["name"], entry["method"], settings_in(entry))
    check_options_apply(method)
    return method


def own_file(entry: dict[str, Any], keep: Sequence[str], folders: Sequence[Path]) -> OwnFile:
    """A data set's entry with a `path`, with its files found and its reading options typed."""
    given = with_tuples({key: entry[key] for key in READ_KEYS if key in entry})
    if "labels" in given:
        given["labels"] = str(_find(given["labels"], folders, os.path.isfile))
    path, options = _find(entry["path"], folders, os.path.exists), ReadOptions(**given)
    files = input_files(path, options)
    for file in files:
        if not os.path.isfile(file):
            raise MFEError(f"There is no file {file.absolute()}.")
        if not os.access(file, os.R_OK):
            raise MFEError(f"{file}: there is no permission to read it.")
    return OwnFile(path, options, files, sorted(set(keep)))


def candidates(written: str, folders: Sequence[Path]) -> list[Path]:
    """What a path in the config may mean, the preferred first.

    Paths inside the working folder are relative to it, so that moving it reruns nothing.
    """
    here = Path.cwd()
    paths = [folder / os.path.expanduser(written) for folder in (*folders, here)]
    paths = [path.relative_to(here) if path.is_relative_to(here) else path for path in paths]
    return list(dict.fromkeys(paths))


def _find(written: str, folders: Sequence[Path], exists: Callable[[Path], bool]) -> Path:
    """The first candidate that exists. A file goes before a folder of the same name."""
    paths = candidates(written, folders)
    if found := list(filter(exists, paths)):
        return min(found, key=os.path.isdir)
    raise MFEError(f"There is no file {' or '.join(str(path.absolute()) for path in paths)}.")
