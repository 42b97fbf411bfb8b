"""What every benchmark case shares: graphs, timing, and the row that it reports."""

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pmodulus as pm

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@dataclass
class Row:
    """One line of the table. A case is a function without arguments that returns a list of them."""

    task: str
    graph: str
    seconds: float
    peer: str = ""
    peer_seconds: float | None = None
    peer_capped: bool = False  # the peer was stopped, so its time is a lower bound
    goal: str = ""
    met: bool | None = None
    peak_mb: float | None = None  # if left out, the runner gives the case's whole peak


def network(file: str, stand_in: Callable[[], Any]) -> tuple[str, pm.Graph]:
    """A real network where the data is present, else a generated one of about its size."""
    if (DATA / file).exists():
        return file.split(".")[0], pm.read(DATA / file)
    return f"generated, like {file.split('.')[0]}", pm.as_graph(stand_in())


def timed(
    function: Callable[[], Any], repeats: int = 3, patience: float = 5.0
) -> tuple[float, Any]:
    """The best of a few runs, and the answer. Runs stop once `patience` seconds are spent."""
    best, spent = float("inf"), 0.0
    for _ in range(repeats):
        start = time.perf_counter()
        answer = function()
        seconds = time.perf_counter() - start
        best, spent = min(best, seconds), spent + seconds
        if spent > patience:
            break
    return best, answer


def peak_mb() -> float:
    """The most memory that this process has held so far."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
