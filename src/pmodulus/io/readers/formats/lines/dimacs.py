"""DIMACS (rows 'a u v w' or 'e u v') and PACE (rows 'u v'), which share the line 'p kind n m'."""

import re

import numpy as np

from ....notes import Note
from ...cells.rows import CellRows
from ...cells.splitting import split
from ...faults import Fault
from ...options import Options
from ...records.draft import Draft
from ...records.numbering import check_count, numbered_nodes, require_node_count
from ...records.weights import weights_and_columns
from ...source import Content

_PROBLEM = re.compile(
    rb"(?:\s++|[#%c].*+)*+p[ \t]+(aux[ \t]+sp[ \t]|[a-z_]+[ \t]+\d+[ \t]+\d+[ \t\d]*$)",
    re.IGNORECASE | re.MULTILINE,
)


def recognised(content: Content) -> bool:
    return _PROBLEM.match(content.data, content.start) is not None


def parse(content: Content, options: Options) -> Draft:
    """Read either format; the rows tell which it is."""
    data = content.data
    rows = split(data, comments=b"cC#%")
    problem, n_nodes, n_edges = _problem_line(rows)
    line, body = rows.lines[0], rows[1:]
    is_pace = not len(body) or body.row(0)[0][0].isdigit()
    one_way = np.zeros(len(body), dtype=bool)
    if not is_pace:
        letters = body.column(0)
        one_way = letters.equals("a") | letters.equals("A")
        is_edge = one_way | letters.equals("e") | letters.equals("E")
        _require_node_lines(body[~is_edge])
        body, one_way = body[is_edge].without_first_cells(), one_way[is_edge]
    _require_width(body, 4 if problem == "min" else 2)
    if n_edges == 2 * len(body) > 0 and not one_way.any() and data.endswith(b"\n"):
        notes = ["the header counts each edge twice"]
    else:
        notes = check_count(n_edges, len(body), "edge", data, line)
    ends = [body.column(place).whole_numbers("a node number") for place in (0, 1)]
    nodes, tails, heads = numbered_nodes(n_nodes, ends[0], ends[1], body.lines, notes)
    names = {"max": ["capacity"], "min": ["lower", "capacity", "cost"]}.get(problem, ["cost"])
    attributes = {name: body.column(at) for at, name in enumerate(names, 2) if at < body.width}
    # A cost is a length, so it is a weight only for someone who asks for resistances.
    default = "cost" if "cost" in attributes and options.weight_as == "resistance" else None
    weights, columns = weights_and_columns(attributes, options, default)
    if "cost" in weights.unused and options.weight is True:
        notes.append(Note("", "--weight-as resistance takes the costs as resistances"))
    kind = "PACE" if is_pace else "DIMACS"
    draft = Draft(kind, nodes, tails, heads, body.lines, weights, parallel=not is_pace, notes=notes)
    draft.edge_columns = columns
    draft.set_directions(one_way)
    return draft


def _problem_line(rows: CellRows) -> tuple[str, int, int]:
    if not len(rows):
        raise Fault("there is no line 'p kind nodes edges'.")
    words, line = rows.row(0), rows.lines[0]
    if len(words) < 4 or words[0].lower() != "p":
        raise Fault(f"expected 'p kind nodes edges', not {rows.shown(0)}.", line)
    if words[1].lower() in ("cnf", "wcnf", "hs", "htd", "aux"):
        raise Fault(f"{rows.shown(0)} announces clauses, sets or coordinates, not a graph.", line)
    n_nodes, n_edges = rows[:1].flat()[2:4].whole_numbers("a count").tolist()
    require_node_count(n_nodes, line)
    return words[1].lower(), n_nodes, n_edges


def _require_node_lines(others: CellRows) -> None:
    """Lines about single nodes ('n', 'v') or parameters ('d', 'x') may be passed over."""
    known = np.any([others.column(0).equals(letter) for letter in "nvdxNVDX"], axis=0)
    if not known.all():
        index = known.argmin()
        raise Fault(f"{others.shown(index)} is not a DIMACS line.", others.lines[index])


def _require_width(body: CellRows, least: int) -> None:
    wrong = (body.widths < least) | (body.widths > least + 1)
    if wrong.any():
        index = wrong.argmax()
        raise Fault(f"{body.shown(index)} is not the two ends of an edge.", body.lines[index])
