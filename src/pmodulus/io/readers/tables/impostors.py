"""Tables that would pass for a list of edges, but hold something else."""

import re

import numpy as np

from ....graphs.column_names import end_columns, names_a_node, plain_name
from ..cells.numerals import is_number, looks_numeric
from ..cells.rows import CellRows
from ..cells.values import coordinate_names
from ..faults import Fault
from ..options import Options
from .ends import named_ends
from .headers import HeadedRows

_SAMPLE = 200
_ZERO, _ZERO_OR_ONE = re.compile(r"(0([.,]0*)?(e\+00)?)?"), re.compile(r"([01]([.,]0*)?(e\+00)?)?")


def refuse_node_table(rows: CellRows, options: Options) -> None:
    """Refuse a header such as Gephi's 'Id,Label' above one row for each node."""
    names = rows.row(0)
    if _is_settled(options) or options.header is False or not names_a_node(names[0]):
        return
    described = {"label", "name"} & set(map(plain_name, names[1:])) or coordinate_names(names[1:])
    if not described or named_ends(names):
        return
    columns = [rows[1:_SAMPLE].column(place).texts() for place in range(min(len(names), 8))]
    plain = [at for at in range(1, len(columns)) if not looks_numeric(rows[1:_SAMPLE].column(at))]
    others = [set(columns[at]) - {""} for at in plain if plain_name(names[at]) not in described]
    has_ends = len(others) == 2 and bool(others[0] & others[1])
    if len(set(columns[0])) == len(columns[0]) and not has_ends:
        raise Fault(
            f"{rows.shown(0)} heads a table of nodes, not of edges. Name the file of edges, and "
            "give this one with --nodes. If it does list edges, name their ends with --columns.",
            rows.lines[0],
            "nodes=",
        )


def refuse_other_layouts(table: HeadedRows, options: Options) -> None:
    """Refuse what is more likely a two-mode matrix, lists of neighbours, or SIF."""
    if _is_settled(options) or end_columns(table.names or []):
        return
    rows = table.body[:_SAMPLE]
    if _is_two_mode(rows, table.names):
        what, name = "a two-mode matrix, whose rows and columns are different nodes", "two-mode"
    elif not table.names and _has_relations(rows):
        what, name = "SIF, with a relation between the ends of each edge", "sif"
    elif not table.names and (options.weight or rows.width > 3) and _lists_neighbours(rows):
        what, name = (
            "an adjacency list, with a node and its neighbours in each row",
            "adjacency-list",
        )
    else:
        return
    raise Fault(
        f"this looks like {what}. If so, give --format {name}. If each row is one edge, name its "
        "ends with --columns, as in --columns 1,2.",
        keyword="format=",
    )


def _is_settled(options: Options) -> bool:
    return bool(options.columns) or options.format == "edgelist" or options.time is not None


def _is_two_mode(rows: CellRows, names: list[str] | None) -> bool:
    first = rows.column(0)
    texts = first.texts()
    is_distinct = len(set(texts)) == len(texts)
    labelled = is_distinct and (not looks_numeric(first) or (names is not None and not names[0]))
    entries = rows.without_first_cells(int(labelled))
    cells = entries.flat()[: 50 * _SAMPLE].texts()
    if entries.width < 2 or len(rows) < 2 or not all(is_number(cell or "0") for cell in cells):
        return False
    is_mostly_zero = sum(_ZERO.fullmatch(cell) is not None for cell in cells) > len(cells) / 3
    if names is None and entries.width > 3:
        is_even = entries.widths.min() == entries.width
        return is_even and (is_mostly_zero or all(map(_ZERO_OR_ONE.fullmatch, cells)))
    if (
        names
        and not names[0]
        and not named_ends(names)
        and not looks_numeric(first)
        and is_mostly_zero
    ):
        return True
    has_loop = any(map(str.__eq__, *(entries.column(place).texts() for place in (0, 1))))
    return len(rows) > 2 and (has_loop or labelled) and all(map(_ZERO_OR_ONE.fullmatch, cells))


def _has_relations(rows: CellRows) -> bool:
    """Whether a few words stand between cells that share nodes."""
    links = rows[rows.widths > 1]
    if len(links) < 2 or links.widths.min() < 3:
        return False
    sources, middles = (set(links.column(place).texts()) for place in (0, 1))
    targets = set(links.without_first_cells(2).flat().texts())
    if any(map(is_number, middles)) or middles & (sources | targets) or not sources & targets:
        return False
    # Ratings 'user item score' have many items, and scores that may equal users' numbers.
    return len(middles) == 1 or (len(middles) < len(targets) and not all(map(is_number, targets)))


def _lists_neighbours(rows: CellRows) -> bool:
    """Whether rows of several widths start with distinct nodes, which their later cells name."""
    firsts = rows.column(0).texts()
    later = set(rows.without_first_cells(2).flat().texts())
    n_odd = len(rows) - np.bincount(rows.widths).max()
    is_ragged = n_odd > 1 or (n_odd > 0 and rows.width > 2 and len(rows) < 10)
    nodes = {text.removesuffix(":") for text in firsts} | set(rows.column(1).texts())
    return bool(is_ragged and len(set(firsts)) == len(firsts) and later & nodes)
