"""Modulus as it is usually computed: one object a round, a NetworkX oracle, a CVXPY re-solve."""

import itertools
import time
from collections.abc import Callable

import cvxpy as cp
import networkx as nx
import numpy as np
from scipy.sparse import csr_array

import pmodulus as pm

Shortest = Callable[[np.ndarray], list[int]]


class _OutOfTime(Exception):
    pass


def baseline(
    graph: pm.Graph, family: pm.Family, tol: float, cap: float
) -> tuple[float, float | None]:
    """The seconds taken, and the 2-modulus of an unweighted graph; None if `cap` ran out."""
    start = time.perf_counter()

    def check_time() -> None:
        if time.perf_counter() - start > cap:
            raise _OutOfTime

    shortest = python_oracle(graph, family, check_time)
    density, objects = np.zeros(graph.n_edges), []
    try:
        # Scaling by the shortest length makes the density admissible, so this is the same gap.
        while density[edges := shortest(density)].sum() ** 2 < 1 - tol:
            check_time()
            objects.append(edges)
            columns, starts = np.concatenate(objects), np.cumsum([0, *map(len, objects)])
            usage = csr_array(
                (np.ones(len(columns)), columns, starts), (len(objects), graph.n_edges)
            )
            usage.sum_duplicates()
            rho = cp.Variable(graph.n_edges, nonneg=True)
            cp.Problem(cp.Minimize(cp.sum_squares(rho)), [usage @ rho >= 1]).solve(cp.CLARABEL)
            density = np.maximum(rho.value, 0)
    except _OutOfTime:
        return time.perf_counter() - start, None
    return time.perf_counter() - start, float(density @ density)


def python_oracle(
    graph: pm.Graph, family: pm.Family, check_time: Callable[[], None] = lambda: None
) -> Shortest:
    """A function from a density to the edge indices of a shortest object."""
    plain = nx.Graph()
    plain.add_edges_from((*edge, {"index": index}) for index, edge in enumerate(graph.edges))

    def edges_of(nodes: list) -> list[int]:
        return [plain.edges[step]["index"] for step in itertools.pairwise(nodes)]

    def path(lengths: list[float], source: object, target: object, without: int = -1) -> list[int]:
        def length(_u: object, _v: object, data: dict) -> float | None:
            return None if data["index"] == without else lengths[data["index"]]

        return edges_of(nx.shortest_path(plain, source, target, weight=length))

    def candidates(lengths: list[float]):
        if isinstance(family, pm.Paths):
            yield path(lengths, family.source, family.target)
        elif isinstance(family, pm.Via):
            middle = family.through
            yield path(lengths, family.source, middle) + path(lengths, middle, family.target)
        elif isinstance(family, pm.SpanningTrees):
            nx.set_edge_attributes(plain, dict(zip(graph.edges, lengths, strict=True)), "rho")
            yield [data["index"] for *_, data in nx.minimum_spanning_edges(plain, weight="rho")]
        elif isinstance(family, pm.Loops):
            bridges = {plain.edges[bridge]["index"] for bridge in nx.bridges(plain)}
            for index, (tail, head) in enumerate(graph.edges):
                if index not in bridges:
                    yield [index, *path(lengths, tail, head, without=index)]
        else:
            stack = [[node] for node in plain]
            while stack:
                nodes = stack.pop()
                if len(nodes) > family.min_hops:
                    yield edges_of(nodes)
                else:
                    stack += [[*nodes, node] for node in plain[nodes[-1]] if node not in nodes]

    def shortest(density: np.ndarray) -> list[int]:
        lengths = density.tolist()

        def length(edges: list[int]) -> float:
            check_time()
            return sum(lengths[edge] for edge in edges)

        return min(candidates(lengths), key=length)

    return shortest
