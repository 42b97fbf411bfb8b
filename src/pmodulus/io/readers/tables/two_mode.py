"""A rectangular table whose rows and columns are different nodes, such as people and events."""

import numpy as np

from ..cells.numerals import is_number, looks_numeric, parse_numbers
from ..cells.rows import CellRows
from ..faults import Fault
from ..options import Options
from ..records.draft import Draft
from ..records.matrices import two_mode_draft
from ..records.repeats import Edges
from .frames import default_names
from .headers import usual_width

_SAMPLE = 200


def two_mode_table_draft(rows: CellRows, options: Options, kind: str, doubt_points: bool) -> Draft:
    """Read the entries, with labels above, at the left, both or neither. A blank is no edge."""
    notes = []
    while len(rows) > 2 and rows.widths[0] == 1 and _is_title(rows):
        notes.append(f"the title {rows.shown(0)} skipped")
        rows = rows[1:]
    above = rows.row(0) if _has_header(rows, options) else None
    body = rows[1:] if above else rows
    if not len(body):
        raise Fault("there is a header, but no rows.")
    beside = None
    lacks_corner = above is not None and usual_width(body) == len(above) + 1
    first = body.column(0)
    if (
        lacks_corner
        or (above and not above[0])
        or not looks_numeric(first)
        or _are_ids(body, above)
    ):
        beside, body = first.texts(), body.without_first_cells()
        above = above if lacks_corner or above is None else above[1:]
    width = body.width if above is None else len(above)
    cells, is_short = body.flat(), body.widths < width
    zero = cells.equals("0")
    # A table that writes out its zeros leaves nothing blank.
    wrong = (body.widths > width) | (is_short & (cells.filled.all() and zero.any()))
    if wrong.any():
        raise Fault(f"this row does not have {width} entries.", body.lines[wrong.argmax()])
    if not all(beside or ()) or not all(above or ()):
        raise Fault("a row or column of the matrix has no label.")
    kept = np.flatnonzero(cells.filled & ~zero)
    values = parse_numbers(cells[kept], "an entry", options.decimal, doubt_points=doubt_points)
    tails = np.repeat(np.arange(len(body)), body.widths)
    entries = Edges(tails[kept], body.places()[kept], cells.lines[kept], values)[values != 0]
    draft = two_mode_draft(kind, (len(body), width), entries, options, beside, above)
    draft.notes += [*notes, "the first row taken as labels" if above else "no header"]
    return draft


def _is_title(rows: CellRows) -> bool:
    """Whether a lone cell stands above the labels or the bare entries, and is not an empty row."""
    below = rows.row(1)
    is_labelled_row = bool(below[0]) and not is_number(below[0]) and all(map(is_number, below[1:]))
    return not is_number(rows.row(0)[0]) and not (is_labelled_row and len(below) > 1)


def _has_header(rows: CellRows, options: Options) -> bool:
    if options.header is not None:
        return options.header
    first = rows.row(0)
    is_text = any(cell and not is_number(cell) for cell in first[1:])
    is_corner = first[0] == "" and bool(rows[1:].column(0).filled.all())
    only_corner_is_text = not is_number(first[0] or "0") and looks_numeric(rows[1:].column(0))
    return is_text or is_corner or only_corner_is_text or (len(first) > 2 and default_names(first))


def _are_ids(body: CellRows, above: list[str] | None) -> bool:
    """Whether distinct numbers under a header label the rows, beside entries that are 0 or 1."""
    first, others = body.column(0).texts(), body[:_SAMPLE].without_first_cells().flat().texts()
    distinct = len(set(first)) == len(first) and not set(first) <= {"0", "1"}
    is_named_so = above is not None and above[0].casefold().endswith("id")
    return above is not None and distinct and (is_named_so or set(others) <= {"0", "1", ""})
