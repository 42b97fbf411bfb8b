"""KONECT: '% sym|asym|bip kind', then rows 'u v [weight [time]]'."""

import re

import numpy as np

from .....graphs.labels import ListedLabels
from .....support.arrays import Ints
from ....notes import Note
from ...cells.indexing import index_labels
from ...cells.rows import Column
from ...cells.splitting import split
from ...faults import Fault
from ...options import Options
from ...records.draft import Draft
from ...records.numbering import check_count
from ...records.weights import weights_and_columns
from ...source import Content
from ...text import line_at

_BANNER = re.compile(
    rb"\s*%[ \t]*(sym|asym|bip)[ \t]+\w+[ \t]*\n(?:%[ \t]*(\d{1,18})[ \t]+\d+[ \t]+\d+[ \t]*\n)?",
    re.IGNORECASE,
)


def recognised(content: Content) -> bool:
    return _BANNER.match(content.comments) is not None


def parse(content: Content, options: Options) -> Draft:
    """Read the rows. The two sides of a bipartite network are numbered separately."""
    data = content.data
    banner, rows = _BANNER.match(data), split(data)
    structure = banner[1].lower() if banner else b"sym"
    if not len(rows):
        raise Fault("it holds no edges.")
    wrong = (rows.widths < 2) | (rows.widths > 4)
    if wrong.any():
        index = wrong.argmax()
        raise Fault(f"expected 'u v [weight [time]]', not {rows.shown(index)}.", rows.lines[index])
    notes = []
    if banner and banner[2]:
        notes = check_count(int(banner[2]), len(rows), "edge", data, line_at(data, banner.start(2)))
    names = ["weight", "time"][: rows.width - 2]
    cells = {name: rows.column(at) for at, name in enumerate(names, 2)}
    weights, columns = weights_and_columns(cells, options)
    if rows.width == 4 and options.weight is True and rows.column(2).equals("1").all():
        weights.values = None  # the ones only hold the place before the time
    if weights.origin == "'weight'":
        weights.origin = Note("column 3", plain="the file's numbers")
    if rows.width == 4 and options.time is None:
        notes.append(Note("", "it is a log: --time 4 keeps its rows' times"))
    if structure == b"bip":
        left, tails = _side(rows.column(0), "L")
        right, heads = _side(rows.column(1), "R")
        notes.append("bipartite: the nodes are L1, L2, ... and R1, R2, ...")
        draft = Draft("KONECT", ListedLabels(left + right), tails, heads + len(left), rows.lines)
    else:
        draft = Draft("KONECT", *index_labels(rows.column(0), rows.column(1)), rows.lines)
    draft.weights, draft.edge_columns = weights, columns
    draft.directed, draft.notes = structure == b"asym", notes
    return draft


def _side(column: Column, prefix: str) -> tuple[list[str], Ints]:
    numbers, indices = np.unique(column.whole_numbers("a node number"), return_inverse=True)
    return [f"{prefix}{number}" for number in numbers.tolist()], indices
