"""Imports point down the layers, and the public names are the documented ones."""

import ast
from pathlib import Path

import pytest

import pmodulus as pm

PACKAGE = Path(pm.__file__).parent
LAYERS = [
    {"errors", "columns"},
    {"arrays", "options", "progress", "watch"},
    {"labels", "energy"},
    {"graph"},
    {"convert", "examples"},
    {"kernels"},
    {"families"},
    {"solvers"},
    {"subfamily", "verification"},
    {"result"},
    {"api"},
    {"criteria", "tree_modulus"},
    {"analysis"},
    {"io"},
    {"viz"},
    {"cli"},
    {"__main__"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
MODULES = sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"})
# Their convenience methods (plot, save and the like) import what they call when called.
RESULT_TYPES = {"Result", "ExactTreeModulus", "VaccinationStudy"}


def imports(node):
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node
    elif isinstance(node, ast.ClassDef) and node.name in RESULT_TYPES:
        return
    for child in ast.iter_child_nodes(node):
        yield from imports(child)


def layers_used(path):
    folders = path.relative_to(PACKAGE).parts[:-1]
    for node in imports(ast.parse(path.read_text(encoding="utf-8"))):
        names = [alias.name for alias in node.names]
        if not getattr(node, "level", 0):
            assert not (getattr(node, "module", None) or names[0]).startswith("pmodulus")
        elif node.level > len(folders):
            yield from [node.module.split(".")[0]] if node.module else names


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_point_down(path):
    own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    used = set(layers_used(path)) - {"__version__", own}
    assert {name for name in used if HEIGHT[name] >= HEIGHT[own]} == set()


def test_every_public_name_is_typed_and_documented():
    tree = ast.parse((PACKAGE / "__init__.py").read_text(encoding="utf-8"))
    typed = {alias.asname for node in imports(tree) if node.col_offset for alias in node.names}
    assert typed == set(pm.__all__)
    reference = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    for name in pm.__all__:
        assert getattr(pm, name).__doc__ and f"::: pmodulus.{name}\n" in reference
