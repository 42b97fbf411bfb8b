"""A file of walks."""

from pathlib import Path

import pytest

import pmodulus as pm
from pmodulus.io.walks import read_walks


@pytest.mark.parametrize("walk", ["a c", "a z", "z", "a"])
def test_a_wrong_walk_is_named_by_its_line(walk):
    Path("walks.txt").write_text(f"# two walks\na b c\n\n{walk}\n")
    with pytest.raises(pm.InputError, match=r"^walks\.txt, line 4: "):
        read_walks("walks.txt", pm.Graph.from_arrays([0, 1], [1, 2], nodes="abc"), None)
