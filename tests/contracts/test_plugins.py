"""Shipped plugins keep to public names, and document their mathematics."""

import ast
from pathlib import Path

import pytest

import antilimit as al

ROOT = Path(__file__).parents[2]


def imports(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((alias.name, None) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((node.module, alias.name) for alias in node.names)


@pytest.mark.slow
def test_plugins_import_only_public_names_and_the_framework_imports_no_plugin():
    for module, name in imports(ROOT / "plugins"):
        assert not module.startswith("antilimit.")
        assert module != "antilimit" or name in al.__all__
    assert not [m for m, _ in imports(ROOT / "framework") if m.startswith("antilimit_")]
    assert all(hasattr(al, name) for name in al.__all__)


@pytest.mark.parametrize("name", al.methods())
def test_docstrings_give_formula_model_and_weakness(name):
    text = " ".join(al.get(name).__doc__.split())
    assert all(part in text for part in ("Formula", "Model sequence", "poor choice"))
