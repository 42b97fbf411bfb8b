"""What R and pandas add when they write a table: row names, and names for unnamed columns."""

import numpy as np

from ..cells.numerals import is_number
from ..cells.rows import CellRows


def default_names(names: list[str]) -> bool:
    """Whether these are V1, V2, X1, X2 or 0, 1 and so on, perhaps after an unnamed index."""
    names = names[1:] if names[0] == "" else names
    return len(names) > 1 and any(
        names == [f"{stem}{first + place}" for place in range(len(names))]
        for stem, first in (("V", 1), ("X", 1), ("", 0))
    )


def has_r_row_names(names: list[str], body: CellRows) -> bool:
    """R's write.table numbers the rows in a column that the header leaves out."""
    if not len(body) or (body.widths != len(names) + 1).any() or any(map(is_number, names)):
        return False
    first = body.column(0)
    in_quotes = first.data[first.starts[0] - 1 : first.starts[0]] in (b'"', b"\0")
    if not (in_quotes or default_names(names)):
        return False
    numbers = first.digits()
    return bool(numbers.min() > 0 and len(np.unique(numbers)) == len(numbers))
