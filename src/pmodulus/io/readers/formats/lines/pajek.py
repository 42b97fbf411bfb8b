"""Pajek: '*Vertices n', then any sections of arcs, edges, neighbour lists or a matrix."""
# NetworkX's reader fails on '*Vertices' without vertex lines.

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .....graphs.columns import Columns
from .....support.arrays import Floats, Ints
from .....support.words import counted
from ...cells.numerals import parse_numbers
from ...cells.rows import CellRows, Column
from ...cells.splitting import split
from ...cells.values import among
from ...faults import Fault, quoted
from ...options import Options, chosen_by_name
from ...records.draft import Draft
from ...records.matrices import is_symmetric
from ...records.numbering import numbered_nodes, require_node_count
from ...records.repeats import Edges
from ...records.weights import IGNORE_ADVICE, Weights, weight_name
from ...source import Content
from .pajek_details import Section, describe_nodes, link_columns

_START = re.compile(rb"^[ \t]*+\*[ \t]*+(vertices[ \t]|network\b)", re.IGNORECASE | re.MULTILINE)
_HEADING = re.compile(rb"\*[ \t]*(\w*)(.*)")
_RELATION = re.compile(r':\s*([0-9]{1,9})\s*"?([^"]*)')
_TIMES = re.compile(rb"[ \t]\[[\d \t,*-]*+\]")
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_ABOUT_NODES = ("partition", "vector", "permutation", "cluster", "hierarchy")
_DRAWING_WORDS = ("c", "p", "w", "l", "s", "a", "ap", "lp", "lc", "lr", "la", "fos", "font")


@dataclass(frozen=True)
class _Links:
    """The records of one section, each with the number of its relation."""

    edges: Edges
    relations: Ints
    one_way: bool


def recognised(content: Content) -> bool:
    return _START.search(content.head) is not None


def parse(content: Content, options: Options) -> Draft:
    """Read the one network of a .net or .paj file, with all its relations or the one asked for."""
    vertices, sections, about_nodes = _network(content.data)
    size, *modes = _sizes(vertices)
    notes: list[str] = []
    parts = [_links(section, size, modes, options, notes) for section in sections]
    tails, heads, lines = (
        _joined([getattr(part.edges, name) for part in parts])
        for name in ("tails", "heads", "lines")
    )
    numbered, tails, heads = numbered_nodes(size, tails, heads, lines, notes)
    names, relations = _relations(sections, _joined([part.relations for part in parts]))
    kept: slice | Ints = slice(None)
    if options.relation is not None:
        kept = relations == _chosen(options.relation, names)
    draft = Draft("Pajek", numbered, tails[kept], heads[kept], lines[kept], parallel=True)
    values = _values([part.edges for part in parts])
    values = None if values is None else values[kept]
    own = None if values is None else "value"
    if weight_name([own] if own else [], own, options):
        draft.weights = Weights(values, "the line values")
    lengths = [len(part.edges) for part in parts]
    draft.set_directions(np.repeat(np.array([p.one_way for p in parts], bool), lengths)[kept])
    links, decimal = [s for s in sections if s.name in ("arcs", "edges")], options.decimal
    own_column = {} if values is None else {"weight": values}
    draft.edge_columns = Columns(lambda: own_column | link_columns(links, lines[kept], decimal))
    draft.notes = list(dict.fromkeys(notes))
    draft.set_relations(relations[kept], list(names.values()))
    if [section.name for section in sections] == ["matrix"] and not modes:
        draft.parallel = False
    describe_nodes(draft, vertices, about_nodes, numbered.numbers, decimal)
    return draft


def _joined(arrays: list[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, dtype=np.int64), *arrays])


def _values(parts: list[Edges]) -> Floats | None:
    if all(part.values is None for part in parts):
        return None
    return np.concatenate([np.ones(len(p)) if p.values is None else p.values for p in parts])


def _sections(data: bytes) -> Iterator[Section]:
    headings = [
        found
        for found in _HEADING.finditer(data)
        if not data[data.rfind(b"\n", 0, found.start()) + 1 : found.start()].strip()
    ]
    ends, line, counted_to = [heading.start() for heading in headings[1:]] + [len(data)], 1, 0
    for heading, end in zip(headings, ends, strict=False):
        line, counted_to = line + data.count(b"\n", counted_to, heading.start()), heading.start()
        name, title = heading[1].decode().lower(), heading[2].decode().strip()
        yield Section(name, title, line, data[heading.end() : end])


def _network(data: bytes) -> tuple[Section, list[Section], list[Section]]:
    """The vertices, the sections of links, and the partitions and vectors with their values."""
    vertices, links, about_nodes, previous = None, [], [], None
    for section in _sections(data):
        if section.name == "vertices":
            if vertices is None:
                vertices = section
            elif previous is None or previous.name not in _ABOUT_NODES:
                raise Fault("a second network starts here. Put each in its own file.", section.line)
            elif previous.name in _ABOUT_NODES[:2]:
                about_nodes.append(replace(previous, body=section.body))
        elif section.name in _LINKS:
            links.append(section)
        elif section.name not in ("network", *_ABOUT_NODES):
            raise Fault(f"{quoted('*' + section.name)} is not a Pajek section.", section.line)
        previous = section
    if vertices is None:
        raise Fault("there is no line '*Vertices n'.")
    return vertices, links, about_nodes


def _sizes(vertices: Section) -> list[int]:
    """The number of nodes and, in a two-mode network, of those in the first mode."""
    sizes = [int(word) for word in vertices.title.split()[:2] if re.fullmatch("[0-9]{1,18}", word)]
    if not sizes or sizes[-1] > sizes[0]:
        raise Fault("expected the number of nodes after *Vertices.", vertices.line)
    require_node_count(sizes[0], vertices.line)
    return sizes


def _relations(sections: list[Section], numbers: Ints) -> tuple[dict[int, str], Ints]:
    """The names of the relations by their numbers, and each record's place among them."""
    headed = (_RELATION.match(section.title) for section in sections)
    titles = {int(found[1]): found[2].strip() for found in headed if found and found[2].strip()}
    starts_of_runs = numbers[np.diff(numbers, prepend=-1) != 0]
    used = np.unique(np.append(starts_of_runs, list(titles)).astype(np.int64))
    names = {number: titles.get(number, str(number)) for number in used.tolist()}
    return names, np.searchsorted(used, numbers)


def _chosen(asked: str | int, names: dict[int, str]) -> int:
    by_number = {str(number): name for number, name in names.items()}
    return chosen_by_name(by_number.get(str(asked), asked), list(names.values()), "--relation")


def _links(
    section: Section, size: int, modes: list[int], options: Options, notes: list[str]
) -> _Links:
    body, n_timed = _TIMES.subn(b"", section.body) if b"[" in section.body else (section.body, 0)
    if n_timed:
        notes.append("times are ignored")
    rows, headed = split(body, first_line=section.line), _RELATION.match(section.title)
    relations = np.full(len(rows), int(headed[1]) if headed else 1)
    one_way = section.name.startswith("arcs")
    if not len(rows):
        return _Links(Edges(rows.lines, rows.lines, rows.lines), relations, one_way)
    if section.name == "matrix":
        edges, one_way = _matrix(rows, size, modes, options)
        return _Links(edges, np.full(len(edges), relations[0]), one_way)
    if b":" in body:
        rows = _without_relation_numbers(rows, relations)
    tails = rows.column(0).whole_numbers("a node number")
    if section.name.endswith("list"):
        others = rows.without_first_cells()
        cells = others.flat()
        heads = cells.whole_numbers("a neighbour")
        edges = Edges(np.repeat(tails, others.widths), heads, cells.lines)
        return _Links(edges, np.repeat(relations, others.widths), one_way)
    heads = rows.column(1).whole_numbers("the second node number")
    return _Links(Edges(tails, heads, rows.lines, _line_values(rows, options)), relations, one_way)


def _without_relation_numbers(rows: CellRows, relations: Ints) -> CellRows:
    """A line such as '2: 1 3' names its own relation, which is written into `relations`."""
    first = rows.column(0)
    marked = np.frombuffer(rows.data, np.uint8)[first.ends - 1] == ord(":")
    numbers = Column(first.data, first.starts, first.ends - 1, first.lines)[marked]
    relations[marked] = numbers.whole_numbers("a relation's number")
    return replace(rows, firsts=rows.firsts + marked, widths=rows.widths - marked)


def _line_values(rows: CellRows, options: Options) -> Floats | None:
    """The third cells; 1 where a line ends before them or goes straight on to how it is drawn."""
    cells = rows.column(2)
    given = cells.filled
    if rows.width > 3:
        given &= ~among(cells, _DRAWING_WORDS)
    if not given.any():
        return None
    values = np.ones(len(rows))
    try:
        values[given] = parse_numbers(cells[given], "the weight", options.decimal, IGNORE_ADVICE)
    except Fault:
        if options.weight:
            raise
        return None
    return values


def _matrix(rows: CellRows, size: int, modes: list[int], options: Options) -> tuple[Edges, bool]:
    """The entries, and whether they are arcs: those of a symmetric matrix are edges."""
    height, offset = (modes[0], modes[0]) if modes else (size, 0)
    cells, expected = rows.flat(), height * (size - offset)
    if len(cells) != expected:
        raise Fault(f"the matrix needs {counted(expected, 'value')} but has {len(cells):,}.")
    values = parse_numbers(cells, "an entry", options.decimal)
    places = np.flatnonzero(values)
    tails, heads = np.divmod(places, size - offset)
    kept = None if (values[places] == 1).all() else values[places]
    entries = Edges(tails + 1, heads + offset + 1, cells.lines[places], kept)
    if modes or options.directed or not is_symmetric(entries):
        return entries, not modes
    return entries[entries.tails <= entries.heads], False
