"""The examples in the manual, the README and the docstrings run, and the manual is current."""

import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from typer.testing import CliRunner

import pmodulus as pm
from pmodulus.cli.app import app

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PUBLISHED_FILES = ["workplace_InVS15_tij.dat.gz"]


def text_of(path):
    return Path(path).read_text(encoding="utf-8")


def modules_with_examples():
    found = pkgutil.walk_packages(pm.__path__, "pmodulus.")
    names = [module.name for module in found if not module.name.endswith("__main__")]
    return [name for name in names if ">>>" in text_of(importlib.util.find_spec(name).origin)]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("Agg")
    yield tmp_path
    plt.close("all")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_examples_in_a_page_run(page, scratch, request):
    """Blocks marked python or sh run in order; one that cannot run here is marked text."""
    blocks, namespace = BLOCK.findall(text_of(page)), {"__name__": "example"}
    for name in PUBLISHED_FILES:
        if any(name in code for _, code in blocks):
            (scratch / name).symlink_to(request.getfixturevalue("data") / name)
    for language, code in blocks:
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            continue
        for line in code.replace("\\\n", " ").splitlines():
            program, *arguments = shlex.split(line, comments=True)
            outcome = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert (program, outcome.exit_code) == ("pmodulus", 0), outcome.output


@pytest.mark.parametrize("name", modules_with_examples())
def test_examples_in_docstrings_run(name):
    outcome = doctest.testmod(importlib.import_module(name))
    assert outcome.attempted and not outcome.failed


def test_the_table_of_the_paper_names_real_tests():
    sources = "".join(map(text_of, ROOT.glob("tests/**/test_*.py")))
    named = re.findall(r"`(test_\w+)`", text_of(ROOT / "docs" / "paper.md"))
    assert len(named) > 20 and [name for name in named if f"def {name}(" not in sources] == []
