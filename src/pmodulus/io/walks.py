"""A file with one walk on each line."""

import csv

from ..engine.family import search_for
from ..families.listed import Walks
from ..graphs.graph import Graph
from ..graphs.network import Network
from ..support.errors import InputError, ObjectError
from .lines import numbered_lines
from .readers.source import name_of

_SEPARATORS = "\t,; "


def read_walks(path: str, graph: Graph, encoding: str | None) -> Walks:
    """The walks of a file, checked against the graph. Errors give the line."""
    name = name_of(path)
    walks, numbers = [], []
    for number, line in numbered_lines(path, encoding):
        nodes = _nodes(line, graph)
        if nodes and (nodes[0] in graph.nodes or not line.startswith(("#", "%"))):
            if len(nodes) == 1:
                raise InputError(f"{name}, line {number}: {nodes[0]!r} alone uses no edge.")
            walks.append(nodes)
            numbers.append(number)
    if not walks:
        raise InputError(f"{name}: it lists no walk. Write one walk a line, such as: a b c")
    family = Walks(walks)
    try:
        search_for(family, Network(graph))
    except ObjectError as error:
        raise InputError(f"{name}, line {numbers[error.index]}: {error.fault}") from None
    return family


def _nodes(line: str, graph: Graph) -> list[str]:
    """Labels may hold blanks or commas, so the split that gives the most known nodes wins."""
    splits = []
    for separator in _SEPARATORS:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = line.split(separator)
        splits.append([cell.strip() for cell in cells if cell.strip()])
    splits.append(line.split())
    return max(splits, key=lambda nodes: _fit(nodes, graph))


def _fit(nodes: list[str], graph: Graph) -> tuple[bool, int, int]:
    known = sum(node in graph.nodes for node in nodes)
    return known == len(nodes), known, -len(nodes)
