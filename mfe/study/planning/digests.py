"""Digests of code. Snakemake does not see an edit to an imported module, but it sees these."""

import ast
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from mfe.engine.svm.libsvm_package import libsvm_package
from mfe.study.store.checksums import checksum

_PACKAGE = Path(__file__).parents[2]
_ASSETS = ("*.yaml", "templates/*")
_IMPORT = re.compile(r"^\s*(from mfe[\w.]* import (?:\([^)]*\)|.*)|import mfe\b.*)", re.MULTILINE)


@cache
def code_digest(module: str, without: tuple[str, ...] = ()) -> str:
    """A digest of `module`, of whatever of mfe it imports, and of their templates.

    Where that includes LIBSVM, the digest ends with the package that supplies it.
    """
    modules = imported_modules(module, without)
    sources = [_source(name) for name in sorted(modules)]
    folders = {source.parent for source in sources} - {_PACKAGE}
    assets = {file for folder in folders for pattern in _ASSETS for file in folder.glob(pattern)}
    digest = checksum(*sources, *sorted(assets))
    return f"{digest} {libsvm_package()}" if "mfe.engine.svm.libsvm" in modules else digest


def package_digest() -> str:
    """A digest of all of mfe's code."""
    return checksum(*sorted(_PACKAGE.rglob("*.py")))


def imported_modules(module: str, without: tuple[str, ...] = ()) -> set[str]:
    """`module` and the modules of mfe that it imports, at any depth and even inside functions.

    The packages named in `without` are left out, with what only they import.
    """
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in found and not name.startswith(without):
            found.add(name)
            waiting += _direct_imports(name)
    return found


@cache
def _direct_imports(module: str) -> list[str]:
    # The top of the package only gives names to what is defined elsewhere.
    return [name for name in _import_targets(_source(module)) if name.startswith("mfe.")]


def _import_targets(source: Path) -> Iterator[str]:
    # Parsing the import statements alone starts a study half a second sooner.
    statements = _IMPORT.findall(source.read_text("utf-8"))
    for node in ast.parse("\n".join(statements), source).body:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == "mfe":
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if _source(submodule).is_file() else str(node.module)


def _source(module: str) -> Path:
    path = _PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
