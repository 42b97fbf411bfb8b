"""Matrix Market: a banner, a line of sizes, and the entries as coordinates or as an array."""
# SciPy's reader refuses a file whose count of entries is wrong.

import re

import numpy as np

from .....support.arrays import Floats, Ints
from .....support.words import counted
from ...cells.numerals import parse_numbers
from ...cells.rows import CellRows, Column
from ...cells.splitting import split
from ...faults import Fault
from ...options import Options
from ...records.draft import Draft
from ...records.matrices import matrix_draft, not_square, two_mode_draft
from ...records.numbering import check_count, numbered_nodes, require_node_count
from ...records.repeats import Edges
from ...source import Content

_BANNER = re.compile(rb"^[ \t]*%{1,2}[ \t]*MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)


def recognised(content: Content) -> bool:
    """By its banner, or else by its name and a line of sizes."""
    has_sizes = re.fullmatch(rb"(\d+)\s+\1\s+\d+", content.first_line)
    return bool(_BANNER.search(content.comments) or (content.suffix == ".mtx" and has_sizes))


def parse(content: Content, options: Options) -> Draft:
    """Read a square matrix as a graph on the nodes 1 to n."""
    data, banner = content.data, _BANNER.search(content.comments)
    words = banner[1].decode().lower().split() if banner else []
    if "complex" in words and options.weight:
        raise Fault("complex entries cannot be weights. Read the pattern with --unweighted.")
    if "skew-symmetric" in words and options.weight:
        raise Fault(
            "the matrix is skew-symmetric, so its mirrored entries are negative, and cannot be "
            "weights. Read the pattern with --unweighted."
        )
    half = any(word in words for word in ("symmetric", "skew-symmetric", "hermitian"))
    rows, dense = split(data), "array" in words
    height, size, *announced = _sizes(rows, 2 if dense else 3)
    line, body, two_mode = rows.lines[0], rows[1:], options.format == "two-mode"
    if height != size and (half or not two_mode):
        raise not_square((height, size), line)
    if half and two_mode:
        raise Fault("a symmetric matrix has one set of nodes. Leave out --format two-mode.")
    notes, values = [], None
    if dense:
        tails, heads = _array_places(height, size, body, half, "skew-symmetric" in words)
        every_value = _values(body, 0, "complex" in words, options)
        kept = np.flatnonzero(every_value)
        tails, heads, body, values = tails[kept], heads[kept], body[kept], every_value[kept]
    else:
        notes = check_count(announced[0], len(body), "row", data, line)
        tails = body.column(0).whole_numbers("the row number")
        heads = body.column(1).whole_numbers("the column number")
        if body.width > 2:
            values = _values(body, 2, "complex" in words, options)
    if two_mode:
        outside = (np.minimum(tails, heads) < 1) | (tails > height) | (heads > size)
        if outside.any():
            raise Fault("this entry is outside the matrix.", body.lines[outside.argmax()])
        entries = Edges(tails - 1, heads - 1, body.lines, values)
        draft = two_mode_draft("Matrix Market", (height, size), entries, options)
    else:
        nodes, tails, heads = numbered_nodes(size, tails, heads, body.lines, notes)
        entries = Edges(tails, heads, body.lines, values)
        draft = matrix_draft("Matrix Market", nodes, entries, options, half=half)
    draft.notes += notes
    return draft


def _sizes(rows: CellRows, width: int) -> list[int]:
    if not len(rows):
        raise Fault("there is no line of sizes after the banner.")
    line = rows.lines[0]
    if rows.widths[0] != width:
        expected = "rows columns entries" if width == 3 else "rows columns"
        raise Fault(
            f"expected the sizes '{expected}', not {rows.shown(0)}. "
            "If this is a plain list of edges, give --format edgelist.",
            line,
            "format=",
        )
    sizes: list[int] = rows[:1].flat().whole_numbers("a size").tolist()
    require_node_count(max(sizes[:2]), line)
    return sizes


def _array_places(
    height: int, size: int, body: CellRows, half: bool, skew: bool
) -> tuple[Ints, Ints]:
    """The row and column of each value of an array, which is written column by column."""
    expected = size * (size - 1 if skew else size + 1) // 2 if half else height * size
    if len(body) != expected:
        raise Fault(f"the array needs {counted(expected, 'value')} but has {len(body):,}.")
    if half:
        columns, rows = np.triu_indices(size, int(skew))
    else:
        columns, rows = np.divmod(np.arange(expected), max(height, 1))
    return rows + 1, columns + 1


def _values(body: CellRows, place: int, is_complex: bool, options: Options) -> Floats:
    too_wide = body.widths > place + 1 + is_complex
    if too_wide.any():
        index = too_wide.argmax()
        raise Fault(f"{body.shown(index)} has too many values for one entry.", body.lines[index])

    def numbers(column: Column) -> Floats:
        return parse_numbers(column, "the entry's value", options.decimal)

    real = numbers(body.column(place))
    return np.hypot(real, numbers(body.column(place + 1))) if is_complex else real
