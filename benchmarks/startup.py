"""How long the command line takes to answer on a small graph."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from harness import Row, peak_mb, timed_in_turn, within


def start_up(command: str, *flags: str, compiled: bool = False) -> list[Row]:
    """A first run has an empty cache of kernels, as after installing."""

    def run(*arguments: str, cache: str | None = None, compiling: str = "") -> None:
        with tempfile.TemporaryDirectory() as empty:
            settings = {"NUMBA_CACHE_DIR": cache or empty, "PMODULUS_COMPILE": compiling}
            subprocess.run(
                [sys.executable, *arguments],
                env=os.environ | settings,
                capture_output=True,
                check=True,
            )

    with tempfile.TemporaryDirectory() as cache:
        arguments = ("-m", "pmodulus", command, "example:routers", *flags)
        if compiled:
            run(*arguments, cache=cache, compiling="1")
        ours = partial(run, *arguments, cache=cache if compiled else None)
        peer = partial(run, "-c", "import numba, scipy.sparse")
        seconds, imports = timed_in_turn(ours, peer, repeats=10)
    shown = " ".join([command, *flags[-1:]])
    task = f"`pmodulus {shown}`, {'kernels cached' if compiled else 'first run'}"
    row = Row(task, "routers", seconds, "`import numba, scipy.sparse`", imports)
    row.peak_mb = peak_mb(of_children=True)
    return [within(row, 3 if compiled else 5)]


CASES = [
    partial(start_up, "paths", "--from", "0", "--to", "14", "--subfamily"),
    partial(start_up, "loops"),
    partial(start_up, "trees"),
    partial(start_up, "trees", compiled=True),
]
