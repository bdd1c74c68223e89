"""No Python module imports one that imports it, not even inside a function."""

import ast
from graphlib import TopologicalSorter

import pytest

from support import ROOT


def imported_siblings(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from [node.module] if node.module else (alias.name for alias in node.names)


@pytest.mark.parametrize("package", ["python/flexion", "freecad/flexion_workbench"])
def test_imports_form_no_circle(package):
    imports = {path.stem: set(imported_siblings(path)) for path in (ROOT / package).glob("*.py")}
    assert any(imports.values())
    # A circle raises CycleError, which names it.
    assert set(TopologicalSorter(imports).static_order()) == set(imports)
