"""A table that is an adjacency matrix, with labels above, at the left, both or neither."""

from dataclasses import dataclass, replace

import numpy as np

from ....graphs.column_names import end_columns
from ....graphs.convert import equal_up_to_rounding
from ..cells.numerals import is_number, looks_numeric, parse_numbers
from ..cells.rows import CellRows, Column
from ..cells.values import FALSE, TRUE, among
from ..faults import Fault, listed
from ..options import Options
from ..records.draft import Draft
from ..records.matrices import TWO_MODE_ADVICE, matrix_draft, matrix_nodes
from ..records.repeats import Edges
from .frames import default_names

_LISTS_ADVICE = " If each row is a node and its neighbours, give --format adjacency-list."


@dataclass(frozen=True)
class Matrix:
    """The entries, and the labels of the rows and of the columns where the table has them."""

    entries: CellRows
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None


def find_matrix(rows: CellRows, options: Options) -> Matrix | None:
    """The table as a square matrix, or None if it is more likely a list of edges."""
    insist = options.format == "adjacency"
    if options.format == "edgelist" or ((options.columns or options.time) and not insist):
        return None
    matrix = _labelled_twice(rows, options) if options.header is not False else None
    matrix = matrix or _labelled_once_or_not(rows, options, insist)
    if matrix is None:
        _require_same_labels(rows)
    if matrix is None and insist:
        raise Fault(
            f"an adjacency matrix must be square, but there are {len(rows):,} rows of up to "
            f"{rows.width:,} cells; row and column labels, if it has both, must be the same. "
            + TWO_MODE_ADVICE,
            keyword="format=",
        )
    return matrix


def adjacency_draft(matrix: Matrix, options: Options, kind: str, doubt_points: bool) -> Draft:
    """Read the entries. A blank is no edge, and a triangle left blank mirrors the other."""
    entries, size = matrix.entries, len(matrix.entries)
    cells, heads = entries.flat(), entries.places()
    tails = np.repeat(np.arange(size), entries.widths)
    labels = matrix.row_labels or matrix.column_labels
    notes: list[str] = []
    nodes = matrix_nodes(size, labels, notes)
    if labels:
        heads = np.array([nodes.require(label) for label in matrix.column_labels or labels])[heads]
    given = cells.filled
    for cell in np.flatnonzero(tails == heads):  # people put a dash or NA on the diagonal
        given[cell] = is_number(cells.text(cell))
    half = not (given & (tails < heads)).any() or not (given & (tails > heads)).any()
    zero = cells.equals("0")
    if not half and entries.widths.min() < size and cells.filled.all() and zero.any():
        raise Fault(
            f"this row of the matrix has fewer than {size} entries.",
            entries.lines[entries.widths.argmin()],
        )
    kept = np.flatnonzero(given & ~zero)
    values = parse_numbers(cells[kept], "an entry", options.decimal, doubt_points=doubt_points)
    edges = Edges(tails[kept], heads[kept], cells.lines[kept], values)[values != 0]
    draft = matrix_draft(kind, nodes, edges, options, half=half)
    draft.notes += notes
    return draft


def with_truths_as_numbers(rows: CellRows, options: Options) -> tuple[CellRows, Options]:
    """A table of TRUE and FALSE, labels aside, is a matrix of ones and zeros."""
    last = rows[-1:].flat()
    is_truth = among(last, TRUE + FALSE) | ~last.filled
    if (
        options.columns
        or options.format == "edgelist"
        or is_truth.sum() < 2
        or not is_truth[1:].all()
    ):
        return rows, options
    has_header = not among(rows[:1].flat(), TRUE + FALSE).any()
    cells = Column(rows.data, rows.starts, rows.ends, rows.starts)
    starts, ends = rows.starts.copy(), rows.ends.copy()
    for place, words in enumerate((FALSE, TRUE), len(rows.data)):
        found = among(cells, words)
        starts[found], ends[found] = place, place + 1
    rows = replace(rows, data=rows.data + b"01", starts=starts, ends=ends)
    # So small a square could pass for edges, now that it is numbers.
    is_tiny = len(rows) - has_header == is_truth.sum() <= 3
    return rows, replace(options, format=options.format or ("adjacency" if is_tiny else None))


def _labelled_twice(rows: CellRows, options: Options) -> Matrix | None:
    size = len(rows) - 1
    if size < 2 or rows.widths[0] not in (size, size + 1) or rows.width > size + 1:
        return None
    above, beside = rows.row(0)[-size:], rows[1:].column(0).texts()
    if sorted(above) != sorted(beside):
        folded = [label.casefold() for label in above]
        # R's read.csv turns the column label 7 into X7, and spaces into dots; write.csv, into V7.
        from_r = above in (list(map(_as_r_name, beside)), [f"V{label}" for label in beside])
        if not from_r and folded != list(map(str.casefold, beside)):
            return None
        above = beside
    corner = rows.row(0)[0] if rows.widths[0] > size else None
    entries = rows[1:].without_first_cells()
    if not all(beside):
        return None
    if corner and all(map(is_number, [corner, *beside])) and not options.header:
        # The first row of any symmetric matrix equals its first column, just as labels do.
        numbers = rows[1:].column(0).digits()
        if size > 2 and numbers[0] >= 0 and (np.diff(numbers) > 0).all():
            raise Fault(
                "the first row and column of this matrix may be its labels. "
                "Give --header if they are, or --no-header if they are entries."
                + (_LISTS_ADVICE if rows.widths.min() < rows.width else ""),
                rows.lines[0],
                "header=",
            )
        return None
    if size <= 3:  # so small a table may be edges that happen to fit
        if len(set(beside)) < size or not any(map(is_number, entries.flat().texts())):
            return None
        if corner is None and (entries.width < size or not _has_empty_diagonal(entries)):
            return None
        if size == 3 and beside in (list("012"), list("123")) and options.format != "adjacency":
            return _three_by_three(Matrix(entries, beside, above), rows)  # or a frame's index
    return Matrix(entries, beside, above)


def _require_same_labels(rows: CellRows) -> None:
    """Refuse what is clearly meant for a labelled matrix, naming the labels that do not match."""
    if not 3 < len(rows) <= 2 * rows.widths[0] or end_columns(rows.row(0)):
        return
    above, beside = rows.row(0), rows[1:].column(0).texts()
    if len(above) == 4 and default_names(above):
        return  # a frame's index, two ends and a weight
    named_above = {label for label in above[1:] if above[0] == "" or not is_number(label)}
    if len(named_above & set(beside)) > max(2, len(beside) / 2):
        unmatched = sorted(set(above[1:]) ^ set(beside))
        raise Fault(
            "this looks like an adjacency matrix, but its rows and columns do not have the same "
            f"labels, once each: see {listed(unmatched or beside)}. If it is a list of edges, "
            "give --format edgelist.",
            keyword="format=",
        )


def _as_r_name(label: str) -> str:
    dotted = "".join(letter if letter.isalnum() or letter == "_" else "." for letter in label)
    return dotted if label[:1].isalpha() else "X" + dotted


def _labelled_once_or_not(rows: CellRows, options: Options, insist: bool) -> Matrix | None:
    width = rows.width
    if len(rows) == width and not options.header:
        matrix = Matrix(rows)
    elif len(rows) == width + 1 and rows.widths[0] == width and options.header is not False:
        matrix = Matrix(rows[1:], column_labels=rows.row(0))
    elif len(rows) == width - 1 and not options.header:
        matrix = Matrix(rows.without_first_cells(), row_labels=rows.column(0).texts())
    else:
        return None
    if insist:
        return matrix
    entries, size = matrix.entries, len(matrix.entries)
    if size < 2 or end_columns(rows.row(0)) or not looks_numeric(entries[:200].flat()):
        return None
    if size <= 3 and entries is rows and _is_matrix_of_fractions(rows):
        return matrix
    if size == 2:
        return None
    if not all(is_number(cell) or not cell for cell in entries.row(0)[1:]):
        return None
    labels = matrix.row_labels or matrix.column_labels
    if labels and any(map(is_number, labels)):
        # Numbers in the margin are labels only if they count; else a row or column is missing.
        counting = [[str(first + at) for at in range(size)] for first in (0, 1)]
        if labels not in counting or not _has_empty_diagonal(entries):
            return None
    if size > 3:
        if _has_empty_diagonal(entries) or _is_mirrored(entries):
            return matrix
        # With neither sign, a few edges with several values each are as likely as a matrix.
        cells = entries[:200].flat().texts()
        n_zeros = sum(not cell.strip("0.,e+") for cell in cells)
        return matrix if size > 10 or n_zeros > len(cells) / 3 or set(cells) <= {"0", "1"} else None
    return _three_by_three(matrix, rows)


def _three_by_three(matrix: Matrix, rows: CellRows) -> Matrix | None:
    """Three weighted edges are a square of numbers too."""
    entries = matrix.entries
    if _has_empty_diagonal(entries) and (_is_mirrored(entries) or matrix.row_labels):
        return matrix
    if entries.widths.min() == 3 and (
        _has_empty_diagonal(entries)
        or set(entries.flat().texts()) <= {"0", "1"}
        or (matrix.row_labels and matrix.column_labels)
    ):
        raise Fault(
            "this may be a 3 by 3 matrix or three weighted edges. "
            "Give --format adjacency or --format edgelist.",
            rows.lines[0],
            "format=",
        )
    return None


def _has_empty_diagonal(entries: CellRows) -> bool:
    diagonal = (entries[at : at + 1].column(at).text(0) for at in range(len(entries)))
    return not any(text.strip("0.,-e+") and text != "NA" for text in diagonal)


def _is_mirrored(entries: CellRows) -> bool:
    """Whether the first rows equal the first columns, up to rounding."""
    for at in range(min(len(entries), 3)):
        row, column = entries.row(at), entries.column(at).texts()
        if row != column:
            try:
                if not equal_up_to_rounding(*np.array([row, column], dtype=float)).all():
                    return False
            except ValueError:
                return False
    return True


def _is_matrix_of_fractions(rows: CellRows) -> bool:
    """Whether a tiny square has a matrix's signs, and numbers such as 0.3 where nodes would be."""
    try:
        square = np.array([rows.row(at) for at in range(len(rows))], dtype=float)
    except ValueError:
        return False
    is_like_correlations = np.allclose(square.diagonal(), 1) and _is_mirrored(rows)
    has_fractions = (square[:, :2] != square[:, :2].round()).any()
    return bool(has_fractions and (is_like_correlations or _has_empty_diagonal(rows)))
