from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of real networks beside the checkout; tests that need it skip without it."""
    if not DATA.is_dir():
        pytest.skip("the real networks in ../shared/data are absent")
    return DATA
