"""Families that are written out: as walks, as edge sets, or as a usage matrix."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ..engine.chain import Chain
from ..engine.exact.listed import ExactListed
from ..engine.exact.search import ExactSearch
from ..engine.family import Family
from ..engine.listed import ListedSearch, row_of_entry
from ..engine.objects import Objects
from ..graphs.graph import Graph, pair_keys
from ..graphs.labels import EdgeLabels
from ..graphs.network import Network
from ..support.archive import COUNT, INDEX, Reader, Writer, require
from ..support.arrays import Floats
from ..support.errors import InputError, ObjectError


class _Listed(Family):
    def _exact(self, search: ListedSearch) -> ExactSearch:
        return ExactListed(search)


class _ListedWalks(ListedSearch):
    of_walks = True

    def chain(self, objects: Objects, probabilities: Floats) -> Chain:
        moves = objects.sizes > 0
        walks, index = self.labels(objects.take(moves)), cache(self.network.graph.nodes.require)
        nodes = np.array([index(node) for walk in walks for node in walk], dtype=np.int32)
        return Chain.of_walks(nodes, np.cumsum([0, *map(len, walks)]), probabilities[moves])


@dataclass(frozen=True, repr=False)
class Walks(_Listed):
    """A list of walks, each a list of nodes. An edge walked twice counts twice.

    Examples:
        >>> import pmodulus as pm
        >>> walks = pm.Walks([["a", "c", "b"], ["a", "c", "d", "b"]])
        >>> pm.modulus(pm.examples.kite(), walks).value
        0.6
    """

    _kind, _objects_name = "walks", "walks"
    walks: Iterable[Iterable[Any]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "walks", _nested(self.walks, "walk", "nodes"))

    def __repr__(self) -> str:
        return f"Walks({len(list(self.walks)):,} listed)"

    def _words(self, name: Callable[[Any], str]) -> str:
        return "listed walks"

    def _search(self, network: Network) -> "ListedSearch":
        walks = [list(walk) for walk in self.walks]
        steps = [list(pairwise(walk)) for walk in walks]
        objects = _find_edges(network, steps, "walk")
        return _ListedWalks(network, objects, "walk", lambda index: list(walks[index]))

    def _save(self, writer: Writer, graph: Graph, at: str) -> dict[str, Any]:
        index = cache(graph.nodes.require)
        _save_lists(writer, at, "nodes", [[*map(index, walk)] for walk in self.walks], (-1,))
        return {}

    @classmethod
    def _load(cls, reader: Reader, entry: Any, graph: Graph, at: str) -> Family:
        starts = _load_starts(reader, at)
        nodes = graph.nodes.take(reader.indices(f"{at}/nodes", graph.n_nodes, starts[-1]))
        return cls(nodes[begin:end] for begin, end in pairwise(starts))


@dataclass(frozen=True, repr=False)
class EdgeSets(_Listed):
    """A list of edge sets, each a collection of (node, node) pairs.

    Examples:
        >>> import pmodulus as pm
        >>> sets = pm.EdgeSets([[("a", "c")], [("c", "b"), ("c", "d")]])
        >>> pm.modulus(pm.examples.kite(), sets).value
        1.5
    """

    _kind = "edge-sets"
    sets: Iterable[Iterable[Any]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "sets", _nested(self.sets, "edge set", "edges"))

    def __repr__(self) -> str:
        return f"EdgeSets({len(list(self.sets)):,} listed)"

    def _search(self, network: Network) -> "ListedSearch":
        sets = [list(edges) for edges in self.sets]
        listed = _find_edges(network, sets, "edge set")
        objects = Objects.listed([np.unique(row) for row in listed.split(listed.rows.edges)])
        return ListedSearch(network, objects, "edge set", lambda index: list(sets[index]))

    def _save(self, writer: Writer, graph: Graph, at: str) -> dict[str, Any]:
        index = cache(graph.nodes.require)
        sets = [[(index(tail), index(head)) for tail, head in edges] for edges in self.sets]
        _save_lists(writer, at, "pairs", sets, (-1, 2))
        return {}

    @classmethod
    def _load(cls, reader: Reader, entry: Any, graph: Graph, at: str) -> Family:
        starts = _load_starts(reader, at)
        pairs = reader.indices(f"{at}/pairs", graph.n_nodes, starts[-1], 2)
        edges = EdgeLabels(graph.nodes, *pairs.T)
        return cls(edges[begin:end] for begin, end in pairwise(starts))


@dataclass(frozen=True, eq=False, repr=False)
class UsageMatrix(Family):
    """A family as its usage matrix N: a row for each object, a column for each edge.

    The matrix is dense or sparse, and its entries are zero or more and may be fractional. Columns
    follow `as_graph(graph).edges`. An object appears in results as its row index.

    Examples:
        >>> import pmodulus as pm
        >>> rows = pm.UsageMatrix([[1, 1, 0, 0], [1, 0, 1, 1]])
        >>> pm.modulus(pm.examples.kite(), rows).value
        0.6
    """

    _kind = "usage-matrix"
    N: Any
    _amounts: Any = field(init=False)  # the entries of N as they were given, perhaps as fractions

    def __post_init__(self) -> None:
        given, rows = self.N, usage_rows(self.N)
        object.__setattr__(self, "N", rows)
        object.__setattr__(self, "_amounts", _given_entries(given, rows))

    def __repr__(self) -> str:
        return f"UsageMatrix({self.N.shape[0]:,} by {self.N.shape[1]:,})"

    def _search(self, network: Network) -> "ListedSearch":
        n_rows, n_columns = self.N.shape
        if n_columns != network.n_edges:
            raise InputError(
                f"the usage matrix has {n_columns} columns, but the graph has "
                f"{network.n_edges} edges. It needs one column for each edge."
            )
        objects = Objects.of(self.N.indptr, self.N.indices, np.arange(n_rows), self.N.data)
        return ListedSearch(network, objects, "row", int)

    def _exact(self, search: ListedSearch) -> ExactSearch:
        return ExactListed(search, self._amounts)

    def _save(self, writer: Writer, graph: Graph, at: str) -> dict[str, Any]:
        writer.rows(at, self.N.indptr, self.N.indices, self._amounts)
        return {}

    @classmethod
    def _load(cls, reader: Reader, entry: Any, graph: Graph, at: str) -> Family:
        from scipy.sparse import csr_array

        starts = _load_starts(reader, at)
        edges = reader.indices(f"{at}/edges", graph.n_edges, starts[-1])
        amounts = reader.amounts(f"{at}/amounts", starts[-1])
        shape = (len(starts) - 1, graph.n_edges)
        family = cls(csr_array((amounts.astype(np.float64), edges, starts), shape=shape))
        if amounts.dtype == object:
            require(np.array_equal(family.N.indices, edges), "its usage matrix is out of order")
            object.__setattr__(family, "_amounts", amounts)
        return family


def _load_starts(reader: Reader, at: str) -> list[int]:
    """Where each object begins, and the last one ends. In a part of a sum, some may be empty."""
    starts = reader.array(f"{at}/starts", COUNT, None).tolist()
    rising = starts[:1] == [0] and starts == sorted(starts)
    require(rising, f"{at}/starts has entries that do not rise from 0")
    return starts


def _save_lists(writer: Writer, at: str, name: str, lists: list[Any], shape: Any) -> None:
    writer.array(f"{at}/starts", np.cumsum([0, *map(len, lists)]), COUNT)
    writer.array(f"{at}/{name}", np.reshape([item for row in lists for item in row], shape), INDEX)


def usage_rows(matrix: Any) -> Any:
    """A checked private copy of a usage matrix, in compressed sparse rows."""
    from scipy.sparse import csr_array, issparse

    try:
        given = matrix if issparse(matrix) else np.asarray(matrix, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("a usage matrix must be a rectangular table of numbers.") from None
    if given.ndim != 2:
        raise InputError(f"a usage matrix needs rows and columns, not the shape {given.shape}.")
    rows = csr_array(given.astype(np.float64), copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    bad = np.flatnonzero(~(np.isfinite(rows.data) & (rows.data > 0)))
    if len(bad):
        row = row_of_entry(rows.indptr, bad[0])
        raise InputError(
            f"the usage matrix has {rows.data[bad[0]]:g} in row {row}, column "
            f"{rows.indices[bad[0]]}; usage must be a finite number, zero or more."
        )
    return rows


def _given_entries(matrix: Any, rows: Any) -> Any:
    """The entries of `usage_rows(matrix)`, unrounded where they were fractions or long integers."""
    if hasattr(matrix, "tocsr") or (table := np.asarray(matrix)).dtype.kind not in "Oiu":
        return rows.data
    return table[rows.nonzero()]


def _nested(lists: Any, noun: str, items: str) -> tuple[tuple[Any, ...], ...]:
    try:
        return tuple(tuple(inner) for inner in lists)
    except TypeError:
        raise InputError(f"give a list in which each {noun} is a list of {items}.") from None


def _find_edges(network: Network, pair_lists: Sequence[Sequence[Any]], noun: str) -> Objects:
    """The edge index of each pair of labels."""
    graph = network.graph
    starts = np.cumsum([0, *map(len, pair_lists)])
    pairs = [pair for listed in pair_lists for pair in listed]

    def error_at(entry: Any, fault: object) -> ObjectError:
        row = row_of_entry(starts, entry)
        return ObjectError(f"{noun} {row} (counting from 0)", str(fault), row)

    index: dict[Any, int] = {}
    ends = np.empty((len(pairs), 2), dtype=np.int64)
    for entry, pair in enumerate(pairs):
        try:
            tail, head = pair
            for node in {tail, head} - index.keys():
                index[node] = graph.nodes.require(node)
        except InputError as error:
            raise error_at(entry, error) from None
        except (TypeError, ValueError):
            raise error_at(entry, f"{pair!r} is not a pair of nodes.") from None
        ends[entry] = index[tail], index[head]
    keys = pair_keys(graph, graph.tails, graph.heads)
    order = np.argsort(keys)
    wanted = pair_keys(graph, ends[:, 0], ends[:, 1])
    first = np.searchsorted(keys[order], wanted)
    counts = np.searchsorted(keys[order], wanted, side="right") - first
    for entry in np.flatnonzero(counts != 1)[:1].tolist():
        if counts[entry] == 0:
            raise error_at(entry, f"the graph has no edge {tuple(pairs[entry])!r}.")
        raise error_at(
            entry,
            f"the graph has {counts[entry]} parallel edges {tuple(pairs[entry])!r}."
            " To say which is meant, write the family as a pm.UsageMatrix.",
        )
    return Objects.of(starts, order[first], np.arange(len(pair_lists)))
