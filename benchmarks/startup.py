"""How long the command line takes to start."""

import os
import subprocess
import sys
import tempfile

from harness import Row, peak_mb, require, timed, under, within

COMMAND = [sys.executable, "-m", "pmodulus", "trees", "example:routers"]


def start_up() -> list[Row]:
    with tempfile.TemporaryDirectory() as cache:

        def run(command: list[str]) -> subprocess.CompletedProcess:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            return subprocess.run(command, env=environment, capture_output=True, check=True)

        first, done = timed(lambda: run(COMMAND), 1)
        require(b"compiling" in done.stderr, "the first run did not say that it was compiling")
        warm = timed(lambda: run(COMMAND), 7)[0]
        imports = timed(lambda: run([sys.executable, "-c", "import numba, scipy.sparse"]), 7)[0]
    beside = {"peer": "`import numba, scipy.sparse`", "peer_seconds": imports}
    beside["peak_mb"] = peak_mb(of_children=True)
    return [
        within(Row("`pmodulus trees`, warm", "routers", warm, **beside), 3),
        under(Row("`pmodulus trees`, first run", "routers", first, **beside), 20),
    ]


CASES = [start_up]
