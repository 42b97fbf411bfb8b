import pytest
from typer.testing import CliRunner

from pmodulus.cli.app import app


@pytest.fixture
def pmodulus(tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, arguments, catch_exceptions=False)
