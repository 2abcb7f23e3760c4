import ast
from pathlib import Path

import mfe
from mfe.study.planning import digests


def test_the_pattern_finds_the_imports_that_python_does():
    for source in Path(mfe.__file__).parent.rglob("*.py"):
        text = source.read_text("utf-8")
        expected = [
            node
            for node in ast.walk(ast.parse(text))
            if isinstance(node, ast.Import | ast.ImportFrom) and "mfe" in packages_of(node)
        ]
        found = ast.parse("\n".join(digests._IMPORT.findall(text))).body
        assert sorted(map(ast.dump, found)) == sorted(map(ast.dump, expected)), source


def packages_of(node):
    names = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
    return [name.partition(".")[0] for name in names]
