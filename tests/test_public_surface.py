"""The public names are the documented ones, and what was released stays."""

from pathlib import Path

import surface

import pmodulus as pm


def test_every_public_name_is_documented():
    reference = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    for name in pm.__all__:
        assert getattr(pm, name).__doc__ and f"\n| `{name}` | " in reference


def test_nothing_that_was_released_has_gone():
    assert len(surface.recorded()) > 800
    assert sorted(surface.recorded() - surface.current()) == []
