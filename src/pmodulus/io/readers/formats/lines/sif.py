"""Cytoscape's SIF: rows 'source relation target ...', or a lone node."""

import re

import numpy as np

from .....graphs.columns import Columns
from .....support.words import counted
from ...cells.indexing import index_cells
from ...cells.rows import CellRows
from ...cells.splitting import split
from ...faults import Fault
from ...options import BLANKS, Options, chosen_by_name
from ...records.draft import Draft
from ...records.weights import weight_name
from ...source import Content
from .adjacency_list import fans

_USUAL_RELATION = re.compile(
    rb"p[pdrm]|rc|cr|gl|mp|activates|inhibits|binds|interacts([ _-]with)?|in-complex-with"
    rb"|controls-[a-z-]+|catalysis-precedes"
)


def recognised(content: Content) -> bool:
    """By its name, or by the usual names of relations in the middle of its rows."""
    if content.suffix == ".sif":
        return True
    mark = b"\t" if b"\t" in content.head else None
    rows = [line.strip().split(mark) for line in content.head.split(b"\n", 50)[:50]]
    links = [row for row in rows if len(row) > 1]
    return (
        bool(links)
        and all(len(row) > 2 and _USUAL_RELATION.fullmatch(row[1]) for row in links)
        and {row[0] for row in links}.isdisjoint(row[1] for row in links)
    )


def parse(content: Content, options: Options) -> Draft:
    """A pair has one edge for each relation that joins it, however often that is listed."""
    weight_name([], None, options)
    if options.columns and list(map(str, options.columns)) != ["1", "3"]:
        raise Fault(
            "SIF's ends are in columns 1 and 3. For a table, give --format edgelist.",
            keyword="format=",
        )
    rows = _rows(content, options)
    if (rows.widths == 2).any():
        index = np.argmax(rows.widths == 2)
        raise Fault(
            f"expected 'source relation target', not {rows.shown(index)}. If the rows are plain "
            "edges, give --format edgelist.",
            rows.lines[index],
            "format=",
        )
    nodes, tails, heads, row_of = fans(rows, skipped=1)
    labels, relations = index_cells(rows.column(1)[row_of])
    names, kept = list(labels), np.arange(len(tails))
    if options.relation is not None:
        kept = kept[relations == chosen_by_name(options.relation, names, "--relation")]
    n_listed = len(kept)
    if options.repeats is None:
        ends = np.column_stack([tails, heads])[kept]
        triples = np.column_stack([relations[kept], ends if options.directed else np.sort(ends)])
        kept = kept[np.sort(np.unique(triples, axis=0, return_index=True)[1])]
    draft = Draft("SIF", nodes, tails[kept], heads[kept], rows.lines[row_of[kept]], parallel=True)
    if len(kept) < n_listed:
        draft.notes.append(f"{counted(n_listed - len(kept), 'repeat')} merged")
    relations = relations[kept]
    draft.edge_columns = Columns(lambda: {"relation": np.array(names, dtype=object)[relations]})
    draft.set_relations(relations, names)
    return draft


def _rows(content: Content, options: Options) -> CellRows:
    """In a file with tabs, names may hold spaces."""
    has_tabs = re.compile(rb"\t *+\S").search(content.data, content.start)
    separator = options.separator or ("\t" if has_tabs else BLANKS)
    rows = split(content.data, separator, comments=b"#", quotes=content.head.startswith(b'"'))
    if len(rows) and (options.header or (options.header is None and _is_header(rows.row(0)))):
        return rows[1:]
    return rows


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 2 and bool(re.fullmatch("(?i)interaction.?(type)?|relation", cells[1]))
