"""Rows 'node neighbour neighbour ...', as NetworkX writes them."""

import re

import numpy as np

from .....graphs.labels import NodeLabels
from .....support.arrays import Ints
from ...cells.indexing import index_cells
from ...cells.look_alikes import look_alike_doubts
from ...cells.rows import CellRows
from ...cells.splitting import split
from ...faults import Fault
from ...options import BLANKS, Options
from ...records.draft import Draft
from ...records.weights import weight_name
from ...source import Content

_NETWORKX_STAMP = re.compile(rb"#.*\n# GMT \w{3} \w{3} ")
_COLON_AFTER_NODE = re.compile(rb"^([^:\n]++):(?=\s|\Z)", re.MULTILINE)


def recognised(content: Content) -> bool:
    return content.suffix == ".adjlist" or _NETWORKX_STAMP.match(content.comments) is not None


def parse(content: Content, options: Options) -> Draft:
    """Read the lists, which may name each edge from one end or from both."""
    weight_name([], None, options)
    data = content.data
    separator = options.separator or _separator(content.head)
    if _COLON_AFTER_NODE.match(content.head):
        data = _COLON_AFTER_NODE.sub(lambda node: node[1] + separator.encode(), data)
    rows = split(data, separator, quotes=True)[int(bool(options.header)) :]
    nodes, tails, heads, row_of = fans(rows)
    draft = Draft("adjacency list", nodes, tails, heads, rows.lines[row_of])
    draft.doubts += look_alike_doubts(nodes)
    return draft


def fans(rows: CellRows, skipped: int = 0) -> tuple[NodeLabels, Ints, Ints, Ints]:
    """Join each row's first cell to its others, after `skipped`. Also gives each edge's row."""
    cells, places = rows.flat(), rows.places()
    row_of = np.repeat(np.arange(len(rows)), rows.widths)
    is_node = (places == 0) | ((places > skipped) & cells.filled)
    cells, is_first, row_of = cells[is_node], places[is_node] == 0, row_of[is_node]
    if not cells.filled.all():
        raise Fault("this row does not start with a node.", cells.lines[cells.filled.argmin()])
    nodes, indices = index_cells(cells)
    tails = indices[is_first][np.cumsum(is_first)[~is_first] - 1]
    return nodes, tails, indices[~is_first], row_of[~is_first]


def _separator(head: bytes) -> str:
    """A mark that parts more lines than blanks alone do; else blanks."""
    lines = re.sub(rb'"[^"]*"|^[^:\n]*:\s|^[#%].*', b"q", head, flags=re.MULTILINE).split(b"\n")
    for mark in "\t;,|":
        marked = sum(mark.encode() in line for line in lines)
        if marked > sum(mark.encode() not in line and b" " in line.strip() for line in lines):
            return mark
    return BLANKS
