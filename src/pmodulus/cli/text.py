"""Plain text for a terminal."""

import json
import math
from collections.abc import Sequence
from typing import Any


def printable(text: object) -> str:
    """Text in which a label's control characters cannot act on the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(text))


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Columns aligned on the left, with floats to six digits."""
    cells = [
        [f"{cell:.6g}" if isinstance(cell, float) else printable(cell) for cell in row]
        for row in [header, *rows]
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print(f"  {'   '.join(padded)}".rstrip())


def print_json(members: dict[str, Any]) -> None:
    """One strict JSON object, which has no infinity: that is written as "inf"."""
    print(json.dumps(_strict(members), allow_nan=False))


def graph_facts(graph: Any) -> dict[str, Any]:
    """The members of the JSON output that describe the graph."""
    return {name: getattr(graph, name) for name in ("n_nodes", "n_edges", "directed", "weighted")}


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _strict(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(member) for member in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
