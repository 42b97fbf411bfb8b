"""Plain text for a terminal."""

import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rich.cells import cell_len

_AMBIGUOUS = re.compile(r'[,;"]|--|->|^\s|\s$|^$')


def printable(text: object) -> str:
    """Text in which a label's control characters cannot act on the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(text))


def say(sentence: str) -> None:
    """Print prose, which may hold users' names. On a terminal, lines break between words."""
    text, width = printable(sentence), shutil.get_terminal_size().columns
    for joint, plain in ((" – ", " -- "), (" → ", " -> ")):
        if not joint.strip().encode(sys.stdout.encoding or "utf-8", "ignore"):
            text = text.replace(joint, plain)
    print(textwrap.fill(text, width, break_on_hyphens=False) if sys.stdout.isatty() else text)


def quoted(label: object) -> str:
    """A node's name, in quotation marks if it could be taken for several."""
    needs_marks = isinstance(label, str) and _AMBIGUOUS.search(label)
    return json.dumps(label, ensure_ascii=False) if needs_marks else str(label)


def as_typed(label: Any) -> Any:
    """A node as a flag takes it, and so fit for a JSON key: a raster's cell is ROW,COL."""
    return ",".join(map(str, label)) if isinstance(label, tuple) else label


def edge_text(edge: Sequence[Any], directed: bool) -> str:
    """An edge by its ends."""
    return f"{quoted(edge[0])} {'->' if directed else '--'} {quoted(edge[1])}"


def fraction_column(name: str, fractions: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """A column for a table, or none if there are no fractions or some are too long to read."""
    longest = max((max(each.numerator, each.denominator) for each in fractions), default=math.inf)
    return {name: fractions} if longest < 10**15 else {}


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Columns aligned on the left, with floats to six digits."""
    cells = [
        [f"{cell:.6g}" if isinstance(cell, float) else printable(cell) for cell in row]
        for row in [header, *rows]
    ]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        print(f"  {'   '.join(padded)}".rstrip())


def print_columns(*parts: Mapping[str, Sequence[object]]) -> None:
    """A table from its columns by name. A name may come in several parts."""
    names, columns = zip(*(column for part in parts for column in part.items()), strict=True)
    print_table(names, list(zip(*columns, strict=True)))


def print_json(members: dict[str, Any]) -> None:
    """One strict JSON object, which has no infinity: that is written as "inf"."""
    for piece in json_pieces(members):
        sys.stdout.write(piece)
    print()


def json_pieces(value: Any, ensure_ascii: bool = True) -> Iterator[str]:
    """Strict JSON. An iterator, alone or in a dictionary, is a list that is made piece by piece."""
    if not _is_gradual(value):
        options: dict[str, Any] = {"ensure_ascii": ensure_ascii, "default": str}
        try:
            yield json.dumps(value, allow_nan=False, **options)
        except ValueError:  # the rare case, and the slow one
            yield json.dumps(_strict(value), allow_nan=False, **options)
        return
    is_dict = isinstance(value, dict)
    yield "{" if is_dict else "["
    for place, item in enumerate(value):
        yield ", " * bool(place) + (f"{json.dumps(item)}: " if is_dict else "")
        yield from json_pieces(value[item] if is_dict else item, ensure_ascii)
    yield "}" if is_dict else "]"


def _is_gradual(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_is_gradual, value.values()))
    return isinstance(value, Iterator)


def graph_facts(graph: Any) -> dict[str, Any]:
    """The members of the JSON output that describe the graph."""
    return {name: getattr(graph, name) for name in ("n_nodes", "n_edges", "directed", "weighted")}


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _strict(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(member) for member in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
