"""TNTP road networks: '<NAME> value' lines, then one link on each row; '~' starts a comment."""

import re

import numpy as np

from .....graphs.column_names import unnamed
from ...cells.splitting import split
from ...faults import Fault
from ...options import Options
from ...records.draft import Draft
from ...records.numbering import check_count, numbered_nodes, require_node_count
from ...records.weights import weights_and_columns
from ...source import Content

_START = re.compile(rb"(?:\s++|~.*+)*+<(NUMBER OF|FIRST THRU|TOTAL OD) ", re.IGNORECASE)
_METADATA = re.compile(r"^[ \t]*<([A-Z ]+)>[ \t]*([0-9]{0,18})", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"^[ \t]*~(.*)", re.MULTILINE)
_USUAL_NAMES = ["capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"]


def recognised(content: Content) -> bool:
    return _START.match(content.head) is not None


def parse(content: Content, options: Options) -> Draft:
    """Read the links as arcs, with no weight unless one is asked for."""
    head = content.head.decode(errors="ignore")
    metadata = {name.upper(): int(value or 0) for name, value in _METADATA.findall(head)}
    if "TOTAL OD FLOW" in metadata or "NUMBER OF NODES" not in metadata:
        raise Fault("it has no <NUMBER OF NODES>. Of TNTP's files, read the one called _net.tntp.")
    require_node_count(metadata["NUMBER OF NODES"], None)
    rows = split(content.data.replace(b";", b" "), comments=b"~<#")
    n_links = metadata.get("NUMBER OF LINKS", len(rows))
    notes = check_count(n_links, len(rows), "link", content.data, None)
    tails, heads = (rows.column(place).whole_numbers("a node number") for place in (0, 1))
    if len(rows) and rows.widths.min() < rows.width:
        index = np.argmax(rows.widths != rows.widths[0])
        raise Fault(f"{rows.shown(index)} is not as wide as the first link.", rows.lines[index])
    nodes, tails, heads = numbered_nodes(
        metadata["NUMBER OF NODES"], tails, heads, rows.lines, notes
    )
    if (first := metadata.get("FIRST THRU NODE", 1)) > 1:
        notes.append(f"paths may pass through the zones below node {first:,}, though TNTP's do not")
    draft = Draft(
        "TNTP", nodes, tails, heads, rows.lines, directed=True, parallel=True, notes=notes
    )
    cells = {name: rows.column(at) for at, name in enumerate(_names(head, rows.width), 2)}
    draft.weights, draft.edge_columns = weights_and_columns(cells, options)
    return draft


def _names(head: str, width: int) -> list[str]:
    """The columns after the two ends, as a comment names them, or else in their usual order."""
    for comment in _COMMENT.findall(head):
        text = re.sub(r"\([^()]*\)|;", "", comment).lower()
        for cells in (text.split("\t"), text.split()):
            names = ["_".join(cell.split()) for cell in cells if cell.strip()]
            if len(set(names)) == len(names) == width and "capacity" in names[2:]:
                return names[2:]
    further = [unnamed(at) for at in range(2 + len(_USUAL_NAMES), width)]
    return (_USUAL_NAMES + further)[: max(width - 2, 0)]
